// SPDX-License-Identifier: GPL-2.0-only
/*
 * A member is modelled as a queue in front of c identical servers, each of which
 * takes s over a request.  A request that makes the depth d, itself included,
 * has a latency of s while d is at most c, and of d * s / c beyond that.  So
 *
 *	service time = s / c = latency / max(d, c)
 *
 * which is the time between completions at full stretch, and the inverse of the
 * capacity.  Latency alone would make a fast member with a long queue look slow.
 * Completion rate alone would make an idle one look slow.
 *
 * Under a deep queue the formula needs nothing else.  Under a shallow one it
 * needs c, the parallelism, which is d * s / latency whenever requests visibly
 * queue; s is seen when they arrive one at a time.  A member that has never
 * queued is assumed to be like those that have, so that being spared the load
 * does not count against it.
 *
 * A member that turns slow is avoided, and so gives no sign of recovering.  The
 * estimate of s therefore rises only slowly, and while a member is unused its
 * service time drifts back to s / c, until it is tried again.
 *
 * The service time is noisy, and a pause for garbage collection multiplies it for a
 * moment, mostly when the pause is already over.  The usual service time is an average
 * that such a moment can raise only a little.  It jumps to a change that lasts.
 *
 * Capacity in requests is for the sizes that the member is getting.  Capacity in
 * bytes is the most that those have implied lately.
 */
#include "load.h"
#include "smooth.h"

/* Until some member has queued. */
#define ASSUMED_PARALLELISM	(4 * ACLB_DEPTH_ONE)

/* Below this mean depth, requests came one at a time. */
#define UNLOADED_DEPTH		(ACLB_DEPTH_ONE * 5 / 4)

/* An estimate weighs as much as this many timings; an epoch never weighs more. */
#define ESTIMATE_WEIGHT		8U

/*
 * A service time is unusual if it is a part in so many above the usual one, or so many times
 * below.  It is believed when it has lasted.
 */
#define RISE_SHARE		4
#define FALL_FACTOR		2
#define LASTING_US		(400 * USEC_PER_MSEC)

/* Time constants. */
#define USUAL_US		(500 * USEC_PER_MSEC)
#define UNLOADED_RISE_US	(10 * USEC_PER_SEC)
#define FORGIVE_US		(2 * USEC_PER_SEC)
#define BANDWIDTH_FALL_US	USEC_PER_SEC

/* Beyond anything real; they keep the arithmetic within its types. */
#define MAX_ELAPSED_NS		(1800ULL * NSEC_PER_SEC)
#define MAX_REQUESTS		BIT_ULL(32)
#define MAX_BYTES		BIT_ULL(43)
#define MAX_DEPTH		BIT_ULL(20)
#define MAX_REQUEST_BYTES	BIT_ULL(30)

/* A typical request of one epoch. */
struct timing {
	u32 latency_ns;
	u32 depth;		/* itself included */
	u32 weight;
};

/* The first timing is believed outright. */
static u32 revise(u32 estimate, u32 seen, const struct timing *timing)
{
	if (!estimate)
		return seen;
	return aclb_smooth(estimate, ESTIMATE_WEIGHT, seen, timing->weight);
}

static u32 per_request_ns(u32 latency_ns, u32 depth)
{
	return max(div_u64((u64)latency_ns * ACLB_DEPTH_ONE, depth), 1ULL);
}

static u32 parallelism(const struct aclb_load *load, u32 pool_parallelism)
{
	if (load->saturated)
		return load->parallelism;
	return max(load->parallelism, pool_parallelism);
}

static void learn_unloaded(struct aclb_load *load, const struct timing *timing,
			   u32 elapsed_us)
{
	if (!load->unloaded_ns || timing->latency_ns < load->unloaded_ns)
		load->unloaded_ns = revise(load->unloaded_ns, timing->latency_ns, timing);
	else if (timing->depth < UNLOADED_DEPTH)
		load->unloaded_ns = aclb_smooth(load->unloaded_ns, UNLOADED_RISE_US,
						timing->latency_ns, elapsed_us);
}

static void learn_parallelism(struct aclb_load *load, const struct timing *timing)
{
	u32 unloaded_ns = min(load->unloaded_ns, timing->latency_ns);
	u32 seen = div_u64((u64)timing->depth * unloaded_ns, timing->latency_ns);
	bool queued = timing->latency_ns - unloaded_ns >= unloaded_ns / 2;

	/* No queue of ours explains this latency: the member has turned slow. */
	if (seen < ACLB_DEPTH_ONE * 3 / 4)
		return;
	seen = max(seen, ACLB_DEPTH_ONE);

	if (queued && !load->saturated) {
		load->saturated = true;
		load->parallelism = seen;
	} else if (queued || seen > load->parallelism) {
		load->parallelism = revise(load->parallelism, seen, timing);
	}
}

static void learn_service(struct aclb_load *load, const struct timing *timing,
			  u32 elapsed_us, u32 pool_parallelism)
{
	u32 servers = parallelism(load, pool_parallelism);
	u32 service_ns;

	if (!load->unloaded_ns && timing->depth > servers) {
		/* Busy from the start, so s can only be inferred. */
		load->unloaded_ns = max(div_u64((u64)timing->latency_ns * servers,
						timing->depth), 1ULL);
	} else {
		learn_unloaded(load, timing, elapsed_us);
		if (timing->depth >= UNLOADED_DEPTH)
			learn_parallelism(load, timing);
		servers = parallelism(load, pool_parallelism);
	}

	service_ns = per_request_ns(timing->latency_ns, max(timing->depth, servers));
	load->learned_ns = revise(load->learned_ns, service_ns, timing);
}

static struct timing typical_request(const struct aclb_load_sample *sample)
{
	u64 depth = min(sample->depth, U64_MAX / ACLB_DEPTH_ONE) * ACLB_DEPTH_ONE;

	depth = min(div64_u64(depth, sample->timed), MAX_DEPTH * ACLB_DEPTH_ONE);
	return (struct timing) {
		.latency_ns = clamp_t(u64, div64_u64(sample->latency_ns, sample->timed),
				      1, U32_MAX),
		.depth = depth + ACLB_DEPTH_ONE,
		.weight = min_t(u64, sample->timed, ESTIMATE_WEIGHT),
	};
}

/* An epoch without a completion: the member is either stuck or unused. */
static void learn_from_silence(struct aclb_load *load, bool stuck, u32 elapsed_us,
			       u32 pool_parallelism)
{
	u32 servers = parallelism(load, pool_parallelism);
	u32 service_ns;

	if (stuck) {
		load->stalled_ns = min_t(u64, load->stalled_ns + (u64)elapsed_us * NSEC_PER_USEC,
					 U32_MAX);
		service_ns = per_request_ns(load->stalled_ns, servers);
		load->learned_ns = max(load->learned_ns, service_ns);
	} else if (load->unloaded_ns) {
		service_ns = per_request_ns(load->unloaded_ns, servers);
		load->learned_ns = aclb_smooth(load->learned_ns, FORGIVE_US,
					       service_ns, elapsed_us);
	}
}

static u32 learned_iops(const struct aclb_load *load)
{
	return load->learned_ns ? max((u32)NSEC_PER_SEC / load->learned_ns, 1U) : 0;
}

static void learn_bandwidth(struct aclb_load *load, u32 elapsed_us)
{
	u64 request_bytes, implied;

	if (load->milli_iops < ACLB_MILLI)
		return;

	request_bytes = div64_u64(load->bytes_per_sec, div_u64(load->milli_iops, ACLB_MILLI));
	implied = min(request_bytes, MAX_REQUEST_BYTES) * learned_iops(load);
	if (implied < load->learned_bytes_per_sec)
		implied = aclb_smooth(load->learned_bytes_per_sec, BANDWIDTH_FALL_US,
				      implied, elapsed_us);
	load->learned_bytes_per_sec = implied;
}

/* What the operator has set comes first, except that waits are always real. */
static void publish(struct aclb_load *load, const struct aclb_member_params *member)
{
	u32 iops = READ_ONCE(member->capacity_iops);
	u32 mbps = READ_ONCE(member->capacity_mbps);

	load->capacity_iops = iops ? iops : learned_iops(load);
	load->capacity_bytes_per_sec = mbps ? mbps * 1000000ULL : load->learned_bytes_per_sec;
	load->service_ns = load->learned_ns;
	if (!load->service_ns && iops)
		load->service_ns = (u32)NSEC_PER_SEC / iops;
}

static void learn_usual(struct aclb_load *load, u32 elapsed_us)
{
	u64 now_ns = load->service_ns, usual_ns = load->usual_ns;
	u64 most_ns = usual_ns + usual_ns / RISE_SHARE + 1;

	if (now_ns <= most_ns && now_ns >= usual_ns / FALL_FACTOR)
		load->unusual_us = 0;
	else if (load->unusual_us < LASTING_US)
		load->unusual_us += elapsed_us;

	if (!usual_ns || load->unusual_us >= LASTING_US)
		load->usual_ns = now_ns;
	else
		load->usual_ns = aclb_smooth(usual_ns, USUAL_US, min(now_ns, most_ns), elapsed_us);
}

void aclb_load_update(struct aclb_load *load, const struct aclb_params *params,
		      const struct aclb_member_params *member,
		      const struct aclb_load_sample *sample, u64 elapsed_ns,
		      u32 pool_parallelism)
{
	u32 elapsed_us = max(div_u64(min(elapsed_ns, MAX_ELAPSED_NS), NSEC_PER_USEC), 1ULL);
	u32 smoothing_us = READ_ONCE(params->place.smoothing) * USEC_PER_MSEC;
	u64 requests = min(sample->reads, MAX_REQUESTS) + min(sample->writes, MAX_REQUESTS);
	u64 milli_iops = div_u64(requests * ACLB_MILLI * USEC_PER_SEC, elapsed_us);
	u64 bytes_per_sec = div_u64(min(sample->bytes, MAX_BYTES) * USEC_PER_SEC, elapsed_us);
	bool stuck = load->in_flight && sample->in_flight && !requests;

	load->milli_iops = aclb_smooth(load->milli_iops, smoothing_us, milli_iops, elapsed_us);
	load->bytes_per_sec = aclb_smooth(load->bytes_per_sec, smoothing_us,
					  bytes_per_sec, elapsed_us);
	load->writes = min_t(u64, sample->writes, U32_MAX);
	load->in_flight = min_t(u32, sample->in_flight, MAX_DEPTH);
	load->streams = sample->streams;
	load->reading = sample->reading;
	if (!stuck)
		load->stalled_ns = 0;

	if (!pool_parallelism)
		pool_parallelism = ASSUMED_PARALLELISM;
	if (sample->timed) {
		struct timing timing = typical_request(sample);

		learn_service(load, &timing, elapsed_us, pool_parallelism);
		learn_bandwidth(load, elapsed_us);
	} else if (!requests) {
		learn_from_silence(load, stuck, elapsed_us, pool_parallelism);
	}
	publish(load, member);
	learn_usual(load, elapsed_us);
}

u64 aclb_load_latency_ns(const struct aclb_load *load, u32 pool_parallelism)
{
	u32 servers = parallelism(load, pool_parallelism ? pool_parallelism : ASSUMED_PARALLELISM);

	return (u64)max((load->in_flight + 1) * ACLB_DEPTH_ONE, servers) * load->service_ns /
	       ACLB_DEPTH_ONE;
}
