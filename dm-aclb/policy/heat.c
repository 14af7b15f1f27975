// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sample of the requests to cached blocks is counted in a small array of
 * segments, one block each.  A newcomer replaces the coolest of four entries.
 *
 * Until a second comes, a block's first sample is counted not as its own, but as the rest
 * of its member's load.  In a large pool most blocks are sampled just once, which says next
 * to nothing about them; and so replacing them loses no load from the books.
 *
 * A history is periodic if each interval is much better predicted by the one a
 * period earlier than by the mean of the window before it, or if it comes in bursts.
 *
 * What a layout needs from a forecast is which blocks are busy together, not when.
 * Carrying each block on by its own period loses that, since blocks of one load often
 * get periods that are an interval or a multiple apart.  So every periodic history
 * is played again in step with the others.
 */
#include "heat.h"

#define WAYS		4U
#define MAX_SEGMENTS	8192ULL

#define MAX_LOAD	((u32)BIT(26))
#define STEADY_INTERVALS 3U

/* A period must halve the error, of a load that swings by more than a little. */
#define PERIOD_GAIN	2
#define PERIOD_SWING	8
#define LEAST_PERIOD	2
#define LULL_SHARE	8

static_assert((ACLB_HISTORY & (ACLB_HISTORY - 1)) == 0, "positions wrap with u32 arithmetic");

u32 aclb_heat_size(u64 slots)
{
	return min(2 * slots / WAYS + 1, MAX_SEGMENTS / WAYS) * WAYS;
}

void aclb_heat_init(struct aclb_heat *heat, struct aclb_segment *entries, u64 slots)
{
	heat->entries = entries;
	heat->size = aclb_heat_size(slots);
	/* So that what was never written was written long ago. */
	heat->interval = 2 * ACLB_HISTORY;
}

void aclb_history_add(const struct aclb_heat *heat, struct aclb_history *history, u32 load)
{
	u32 skipped = heat->interval - history->interval;
	u32 *now = &history->load[heat->interval % ACLB_HISTORY];

	if (skipped >= ACLB_HISTORY)
		memset(history->load, 0, sizeof(history->load));
	else
		while (skipped--)
			history->load[(heat->interval - skipped) % ACLB_HISTORY] = 0;
	history->interval = heat->interval;
	*now = min(*now + min(load, MAX_LOAD), MAX_LOAD);
}

void aclb_segment_add(struct aclb_heat *heat, struct aclb_segment *segment, u32 load)
{
	u32 most = aclb_history_at(heat, &heat->hottest, 0), own;

	aclb_history_add(heat, &segment->history, load);
	own = aclb_history_at(heat, &segment->history, 0);
	if (own > most)
		aclb_history_add(heat, &heat->hottest, own - most);
}

/* It halves in each quarter of the history. */
static u32 warmth(const struct aclb_heat *heat, const struct aclb_segment *segment)
{
	u32 halvings = heat->interval / (ACLB_HISTORY / 4) -
		       segment->history.interval / (ACLB_HISTORY / 4);

	return halvings < 16 ? segment->samples >> halvings : 0;
}

/* The entry of @block, or else the one to give it. */
static struct aclb_segment *find(const struct aclb_heat *heat, u64 block)
{
	u64 hash = ((block + 1) * 0x9e3779b97f4a7c15ULL) >> 32;
	struct aclb_segment *set = &heat->entries[((hash * (heat->size / WAYS)) >> 32) * WAYS];
	struct aclb_segment *coolest = set;
	unsigned int way;

	for (way = 0; way < WAYS; way++)
		if (set[way].block == block && set[way].samples)
			return &set[way];
	for (way = 1; way < WAYS; way++)
		if (warmth(heat, &set[way]) < warmth(heat, coolest))
			coolest = &set[way];
	return coolest;
}

/* Call it before anything is added to the segment's history, which dates the first sample. */
static void claim_first(struct aclb_heat *heat, struct aclb_segment *segment)
{
	struct aclb_history *rest = &heat->rest[segment->first_member];
	u32 ago = heat->interval - segment->history.interval;
	u32 load = min(segment->first_load, aclb_history_at(heat, rest, ago));
	u32 then = segment->history.interval % ACLB_HISTORY;

	if (!load)
		return;
	rest->load[then] -= load;
	segment->history.load[then] = load;
	segment->first_load = 0;
}

void aclb_heat_note(struct aclb_heat *heat, const struct aclb_heat_sample *sample)
{
	u32 load = min(sample->requests, MAX_LOAD) * aclb_heat_units(sample->sectors);
	struct aclb_segment *segment;

	aclb_history_add(heat, &heat->all[sample->member], load);
	aclb_history_add(heat, &heat->requests, sample->requests);
	aclb_history_add(heat, &heat->samples, 1);
	if (aclb_history_at(heat, &heat->all[sample->member], 0) >= heat->busy_load[sample->member])
		heat->busy_interval = heat->interval;
	if (!aclb_heat_is_busy(heat)) {
		aclb_history_add(heat, &heat->rest[sample->member], load);
		return;
	}

	segment = find(heat, sample->block);
	if (segment->block == sample->block && segment->samples) {
		claim_first(heat, segment);
		segment->samples = min_t(u32, warmth(heat, segment) + 1, U16_MAX);
		aclb_segment_add(heat, segment, load);
	} else {
		*segment = (struct aclb_segment){
			.block = sample->block, .samples = 1, .history.interval = heat->interval,
			.first_load = load, .first_member = sample->member,
		};
		aclb_history_add(heat, &heat->rest[sample->member], load);
	}
	if (sample->write)
		segment->written = heat->interval;
}

u64 aclb_history_sum(const struct aclb_heat *heat, const struct aclb_history *history,
		     u32 intervals)
{
	u64 sum = 0;

	if (heat->interval - history->interval > intervals)
		return 0;
	for (; intervals; intervals--)
		sum += aclb_history_at(heat, history, intervals);
	return sum;
}

bool aclb_segment_is_steady(const struct aclb_heat *heat, const struct aclb_segment *segment,
			    u32 window)
{
	u32 ago;

	for (ago = min(window, STEADY_INTERVALS); ago; ago--)
		if (aclb_history_at(heat, &segment->history, ago) * ACLB_FORECAST_ONE <
		    segment->mean / 2)
			return false;
	return true;
}

/* A peak has to come twice to be expected again. */
u32 aclb_history_ceiling(const struct aclb_heat *heat, const struct aclb_history *history,
			 u32 window)
{
	u32 first = 0, second = 0, ago;
	u64 sum = 0;

	for (ago = max(heat->interval - history->interval, 1U); ago <= ACLB_HISTORY; ago++) {
		u32 load = aclb_history_at(heat, history, ago);

		second = max(second, min(first, load));
		first = max(first, load);
		sum += ago <= window ? load : 0;
	}
	return max_t(u64, second * ACLB_FORECAST_ONE, div_u64(sum * ACLB_FORECAST_ONE, window));
}

u32 aclb_heat_ceiling(const struct aclb_heat *heat, u32 window)
{
	u32 ceiling = 0, span;
	u64 sum = 0;

	/* A periodic load's mean is that of two turns. */
	for (span = 1; span <= ACLB_HISTORY; span++) {
		sum += (u64)aclb_history_at(heat, &heat->hottest, span) * ACLB_FORECAST_ONE;
		if ((span == window || span >= 2 * LEAST_PERIOD) && sum > (u64)ceiling * span)
			ceiling = div_u64(sum, span);
	}
	return min(ceiling, aclb_history_ceiling(heat, &heat->hottest, window));
}

static u64 distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

/* Whether it rises to half of its @most more than once, and is often next to nothing. */
static bool is_bursty(const u32 *past, u32 most)
{
	u32 bursts = 0, lulls = 0, i;
	bool bursting = false;

	for (i = 0; i < ACLB_HISTORY; i++) {
		if (past[i] <= most / LULL_SHARE) {
			lulls++;
			bursting = false;
		} else if (past[i] > most / 2 && !bursting) {
			bursts++;
			bursting = true;
		}
	}
	return bursts > 1 && lulls >= ACLB_HISTORY / 4;
}

u32 aclb_history_period(const struct aclb_heat *heat, const struct aclb_history *history,
			u32 window)
{
	u32 past[ACLB_HISTORY], least = U32_MAX, most = 0, best = 0, period, i;
	u64 best_error = 0, sum = 0;

	for (i = 0; i < ACLB_HISTORY; i++) {
		past[i] = aclb_history_at(heat, history, i + 1);
		least = min(least, past[i]);
		most = max(most, past[i]);
	}
	if (most < 2 * least + PERIOD_SWING)
		return 0;

	window = min_t(u32, window, ACLB_HORIZON);
	for (i = 0; i < window; i++)
		sum += past[i];
	for (i = 0; i < ACLB_HORIZON; i++) {
		sum = sum - past[i] + past[i + window];
		best_error += distance((u64)past[i] * window, sum);
	}
	best_error = div_u64(best_error, window * PERIOD_GAIN);

	for (period = LEAST_PERIOD; period <= ACLB_HORIZON; period++) {
		u64 error = 0;

		for (i = 0; i < ACLB_HORIZON && error < best_error; i++)
			error += distance(past[i], past[i + period]);
		if (error < best_error) {
			/* A multiple of it has to do clearly better. */
			best_error = error - error / 4;
			best = period;
		}
	}
	return !best && is_bursty(past, most) ? ACLB_HORIZON : best;
}

void aclb_history_forecast(const struct aclb_heat *heat, const struct aclb_history *history,
			   u32 window, u32 period, u32 *forecast, u32 horizon)
{
	u32 i;

	if (period) {
		/* Both halves of the history, so that a rare burst is not missed. */
		for (i = 0; i < horizon; i++)
			forecast[i] = max(aclb_history_at(heat, history, ACLB_HORIZON - i),
					  aclb_history_at(heat, history, ACLB_HISTORY - i)) *
				      ACLB_FORECAST_ONE;
		return;
	}
	forecast[0] = div_u64(aclb_history_sum(heat, history, window) * ACLB_FORECAST_ONE, window);
	for (i = 1; i < horizon; i++)
		forecast[i] = forecast[0];
}
