// SPDX-License-Identifier: GPL-2.0-only
/*
 * A stream's regime follows from its index of dispersion (series.c).
 *
 * Five aspects of the stream each have their own window and index, and the
 * stream's index is their weighted mean.  Blending indices, rather than samples,
 * spares the weights from having to convert between bytes and shares.
 *
 * The worker is never exactly on time, and a steady stream would look uneven if
 * each visit made one sample.  So a sample is a rate, scaled to one tick from
 * the time that really passed, and is entered once for each tick in that time.
 *
 * The index alone errs in two ways.  A few requests among silence score very
 * high, yet can overload nothing: below min_rate a stream is calm whatever it
 * scores.  And it is slow to see a step, and blind to pulses that recur within
 * the window.  So a tick far above the baseline, which is the window's mean,
 * is a surge, and lifts the score to surge_index for a while.  The thresholds
 * then decide as usual.
 */
#include "dispersion.h"
#include "smooth.h"

/* Counts are in 256ths, as scaling them to a tick leaves fractions. */
#define COUNT_SHIFT		8

/* Beyond anything real; they keep the arithmetic within 64 bits. */
#define MAX_BYTES		BIT_ULL(48)
#define MAX_REQUESTS		BIT_ULL(40)
#define MAX_REQUEST_BYTES	BIT_ULL(30)
#define MAX_ELAPSED_NS		(3600ULL * NSEC_PER_SEC)

/* Assumed of a stream that has shown none. */
#define USUAL_REQUEST_BYTES	4096

/* How many ticks the short averages remember. */
#define RECENT_TICKS		8

static u64 window_requests(const struct aclb_dispersion *disp)
{
	return disp->series[ACLB_ASPECT_REQUESTS].total >> COUNT_SHIFT;
}

/* The requests that the window holds at min_rate. */
static u64 min_requests(const struct aclb_dispersion *disp,
			const struct aclb_params *params)
{
	u64 window_ms = (u64)disp->series[ACLB_ASPECT_REQUESTS].window * params->burst.tick;

	return div_u64(window_ms * params->burst.min_rate, MSEC_PER_SEC);
}

/* The baseline times surge_factor, in bytes a tick. */
static u64 surge_rate(const struct aclb_dispersion *disp,
		      const struct aclb_params *params)
{
	const struct aclb_series *bytes = &disp->series[ACLB_ASPECT_BYTES];

	return mul_u64_u32_div(bytes->total, params->burst.surge_factor,
			       bytes->window * ACLB_MILLI);
}

static u64 surge_bytes(const struct aclb_dispersion *disp,
		       const struct aclb_params *params)
{
	u64 requests = window_requests(disp), needed = min_requests(disp, params);
	u64 allowance = params->burst.surge_requests;
	u64 request_bytes = USUAL_REQUEST_BYTES;

	if (!params->burst.surge_index)
		return U64_MAX;

	if (requests)
		request_bytes = div64_u64(disp->series[ACLB_ASPECT_BYTES].total, requests);

	/* A surge must at least bring the stream up to min_rate. */
	if (needed > requests + allowance)
		allowance = needed - requests;

	return surge_rate(disp, params) +
	       allowance * min(request_bytes, MAX_REQUEST_BYTES);
}

static bool is_surge(const struct aclb_dispersion *disp,
		     const struct aclb_params *params, const u64 *tick)
{
	/* One large request is not a crowd. */
	if (tick[ACLB_ASPECT_REQUESTS] >> COUNT_SHIFT < params->burst.surge_requests)
		return false;

	/* A steady stream that stalled and is catching up adds nothing new. */
	if (disp->recent_bytes <= surge_rate(disp, params) / 2)
		return false;

	return tick[ACLB_ASPECT_BYTES] > surge_bytes(disp, params);
}

static bool is_followed(const struct aclb_dispersion *disp, enum aclb_aspect aspect)
{
	return disp->followed & BIT(aspect);
}

static u32 blended_index(const struct aclb_dispersion *disp,
			 const struct aclb_params *params)
{
	u32 total = 0, i;
	u64 sum = 0;

	if (disp->weighted <= BIT(ACLB_ASPECT_BYTES))
		return aclb_series_index(&disp->series[ACLB_ASPECT_BYTES], params->burst.alpha);
	aclb_for_each_id(i, disp->weighted) {
		sum += (u64)disp->shape.weights[i] *
		       aclb_series_index(&disp->series[i], params->burst.alpha);
		total += disp->shape.weights[i];
	}
	return div_u64(sum, total);
}

/* A threshold that has been passed is lowered by the hysteresis. */
static bool reaches(const struct aclb_params *params, u64 value, u64 threshold,
		    bool passed)
{
	return value * 100 >= threshold * (passed ? 100 - params->burst.hysteresis : 100);
}

static enum aclb_regime classify(const struct aclb_params *params, u32 index,
				 enum aclb_regime was)
{
	if (reaches(params, index, (u64)params->burst.strong_threshold * ACLB_MILLI,
		    was == ACLB_STRONG))
		return ACLB_STRONG;
	if (reaches(params, index, (u64)params->burst.weak_threshold * ACLB_MILLI,
		    was != ACLB_CALM))
		return ACLB_WEAK;
	return ACLB_CALM;
}

static bool too_slow(const struct aclb_dispersion *disp, const struct aclb_params *params)
{
	return !reaches(params, window_requests(disp), min_requests(disp, params),
			disp->verdict.regime != ACLB_CALM);
}

bool aclb_dispersion_slow(const struct aclb_dispersion *disp, const struct aclb_params *params)
{
	return disp->verdict.regime == ACLB_CALM && too_slow(disp, params);
}

static void judge(struct aclb_dispersion *disp, const struct aclb_params *params)
{
	struct aclb_verdict *verdict = &disp->verdict;
	enum aclb_regime was = verdict->regime;
	u32 surge_index = params->burst.surge_index * ACLB_MILLI;

	verdict->index = blended_index(disp, params);
	verdict->surge_bytes = surge_bytes(disp, params);
	verdict->surge_regime = classify(params, max(verdict->index, surge_index), was);

	if (disp->quiet || too_slow(disp, params))
		verdict->regime = ACLB_CALM;
	else if (disp->hold_ms)
		verdict->regime = verdict->surge_regime;
	else
		verdict->regime = classify(params, verdict->index, was);
}

/*
 * Bytes and requests are always followed.  Another aspect is only while it has a weight, and
 * starts from silence when it gets one.
 */
static void reshape(struct aclb_dispersion *disp, const struct aclb_params *params)
{
	const struct aclb_burst_params *burst = &params->burst;
	const struct aclb_window_shape shape = {
		READ_ONCE(burst->window), READ_ONCE(burst->lags), {
			[ACLB_ASPECT_BYTES] = READ_ONCE(burst->aspect_bytes),
			[ACLB_ASPECT_REQUESTS] = READ_ONCE(burst->aspect_requests),
			[ACLB_ASPECT_WORKING_SET] = READ_ONCE(burst->aspect_working_set),
			[ACLB_ASPECT_WRITES] = READ_ONCE(burst->aspect_writes),
			[ACLB_ASPECT_SEQUENTIAL] = READ_ONCE(burst->aspect_sequential),
		},
	};
	u32 i;

	disp->shape = shape;
	disp->weighted = 0;
	for (i = 0; i < ACLB_NR_ASPECTS; i++)
		disp->weighted |= shape.weights[i] ? BIT(i) : 0;
	disp->followed = disp->weighted | BIT(ACLB_ASPECT_BYTES) | BIT(ACLB_ASPECT_REQUESTS);
	for (i = 0; i < ACLB_NR_ASPECTS; i++) {
		if (is_followed(disp, i))
			aclb_series_resize(&disp->series[i], shape.window, shape.lags,
					   i == ACLB_ASPECT_BYTES || shape.weights[i]);
		else if (disp->series[i].window)
			memset(&disp->series[i], 0, sizeof(disp->series[i]));
	}
}

static bool has_shape(const struct aclb_window_shape *shape, const struct aclb_burst_params *burst)
{
	return shape->window == burst->window && shape->lags == burst->lags &&
	       shape->weights[ACLB_ASPECT_BYTES] == burst->aspect_bytes &&
	       shape->weights[ACLB_ASPECT_REQUESTS] == burst->aspect_requests &&
	       shape->weights[ACLB_ASPECT_WORKING_SET] == burst->aspect_working_set &&
	       shape->weights[ACLB_ASPECT_WRITES] == burst->aspect_writes &&
	       shape->weights[ACLB_ASPECT_SEQUENTIAL] == burst->aspect_sequential;
}

static u64 add_up_to(u64 sum, u64 more, u64 limit)
{
	return min(sum + min(more, limit), limit);
}

static void add_pending(struct aclb_dispersion *disp,
			const struct aclb_stream_sample *sample, u64 elapsed_ns)
{
	struct aclb_stream_sample *sum = &disp->pending;

	sum->bytes = add_up_to(sum->bytes, sample->bytes, MAX_BYTES);
	sum->requests = add_up_to(sum->requests, sample->requests, MAX_REQUESTS);

	/* Counters read while they change can show more parts than wholes. */
	sum->writes = add_up_to(sum->writes, sample->writes, sum->requests);
	sum->sequential = add_up_to(sum->sequential, sample->sequential, sum->requests);

	if (is_followed(disp, ACLB_ASPECT_WORKING_SET))
		aclb_sketch_merge(&sum->blocks, &sample->blocks);
	disp->pending_ns = add_up_to(disp->pending_ns, elapsed_ns, MAX_ELAPSED_NS);
}

/* How many ticks the pending time makes.  What is left over carries forward. */
static u32 take_ticks(struct aclb_dispersion *disp, u32 tick_ms)
{
	s64 tick_ns = (s64)tick_ms * NSEC_PER_MSEC, half_ns = tick_ns / 2;
	s64 due_ns = (s64)disp->pending_ns + clamp(disp->drift_ns, -half_ns, half_ns);
	u32 ticks;

	/* A rate taken over a moment would be mostly noise. */
	if (disp->pending_ns < (u64)half_ns || due_ns < half_ns)
		return 0;

	ticks = div_u64(due_ns + half_ns, tick_ns);
	disp->drift_ns = due_ns - ticks * tick_ns;
	return ticks;
}

/* Turn what is pending into one tick's sample of each aspect. */
static void take_pending(struct aclb_dispersion *disp, u32 tick_ms, u64 *tick)
{
	struct aclb_stream_sample *sum = &disp->pending;
	u32 pending_us = div_u64(disp->pending_ns, NSEC_PER_USEC);
	u32 tick_us = tick_ms * USEC_PER_MSEC;
	u64 requests = max(sum->requests, 1ULL);
	u64 blocks = 0;

	if (is_followed(disp, ACLB_ASPECT_WORKING_SET))
		blocks = aclb_sketch_count(&sum->blocks);

	tick[ACLB_ASPECT_BYTES] = mul_u64_u32_div(sum->bytes, tick_us, pending_us);
	tick[ACLB_ASPECT_REQUESTS] =
		mul_u64_u32_div(sum->requests << COUNT_SHIFT, tick_us, pending_us);
	tick[ACLB_ASPECT_WORKING_SET] =
		mul_u64_u32_div(blocks << COUNT_SHIFT, tick_us, pending_us);
	tick[ACLB_ASPECT_WRITES] = div64_u64(sum->writes * ACLB_MILLI, requests);
	tick[ACLB_ASPECT_SEQUENTIAL] = div64_u64(sum->sequential * ACLB_MILLI, requests);

	if (sum->requests)
		disp->verdict.random_share =
			aclb_smooth(disp->verdict.random_share, RECENT_TICKS - 1,
				    ACLB_MILLI - tick[ACLB_ASPECT_SEQUENTIAL], 1);

	memset(sum, 0, sizeof(*sum));
	disp->pending_ns = 0;
}

static void run_ticks(struct aclb_dispersion *disp, const struct aclb_params *params,
		      u32 ticks, u32 tick_ms)
{
	u32 longest_hold_ms = params->burst.surge_hold + tick_ms;
	u64 tick[ACLB_NR_ASPECTS];
	u32 i;

	take_pending(disp, tick_ms, tick);

	/* Only the last ticks can stay in the ring; the rest just pass time. */
	if (ticks > ACLB_MAX_WINDOW) {
		disp->hold_ms -= min(disp->hold_ms, (ticks - ACLB_MAX_WINDOW) * tick_ms);
		ticks = ACLB_MAX_WINDOW;
	}

	while (ticks--) {
		disp->recent_bytes = aclb_smooth(disp->recent_bytes, RECENT_TICKS - 1,
						 tick[ACLB_ASPECT_BYTES], 1);
		if (is_surge(disp, params, tick))
			disp->hold_ms = longest_hold_ms;
		else
			disp->hold_ms = clamp(disp->hold_ms, tick_ms, longest_hold_ms) - tick_ms;

		aclb_for_each_id(i, disp->followed)
			aclb_series_push(&disp->series[i], tick[i]);
	}
}

/* Forget all history: no ticks will age it, and a wider window would find it. */
static void fall_quiet(struct aclb_dispersion *disp, const struct aclb_params *params)
{
	u32 random_share = disp->verdict.random_share;

	aclb_dispersion_init(disp, params);
	disp->verdict.random_share = random_share;
}

void aclb_dispersion_init(struct aclb_dispersion *disp,
			  const struct aclb_params *params)
{
	memset(disp, 0, sizeof(*disp));
	disp->quiet = true;
	disp->verdict.random_share = ACLB_MILLI;
	reshape(disp, params);
	judge(disp, params);
}

void aclb_dispersion_feed(struct aclb_dispersion *disp,
			  const struct aclb_params *params,
			  const struct aclb_stream_sample *sample,
			  u64 elapsed_ns)
{
	u32 tick_ms = READ_ONCE(params->burst.tick), ticks;
	bool silent;

	if (!has_shape(&disp->shape, &params->burst))
		reshape(disp, params);
	if (sample->requests || sample->bytes)
		disp->quiet = false;

	if (!disp->quiet) {
		add_pending(disp, sample, elapsed_ns);
		ticks = take_ticks(disp, tick_ms);
		if (!ticks)
			return;

		silent = ticks >= disp->series[ACLB_ASPECT_BYTES].window &&
			 !disp->pending.requests && !disp->pending.bytes;
		if (!silent)
			run_ticks(disp, params, ticks, tick_ms);
		if (silent || (!disp->series[ACLB_ASPECT_BYTES].total &&
			       !disp->series[ACLB_ASPECT_REQUESTS].total))
			fall_quiet(disp, params);
	}
	judge(disp, params);
}
