// SPDX-License-Identifier: GPL-2.0-only
/* From counters to the few figures that steps are chosen and judged by. */

#include <math.h>

#include "placement_reading.h"

/* Longer than a stream's default window, so that the regimes have time to act. */
#define MIN_SECONDS	1.5
#define MIN_PLACED	500
#define MIN_REQUESTS	500
#define MAX_SECONDS	60

/*
 * Requests that the old settings queued end under the new ones.  One burst of them is more
 * than the tail's share of a reading, and would be taken for the new settings' tail.
 */
#define SETTLING_SECONDS	0.5

#define TAIL_SHARE	0.99

bool parse_latencies(const char *text, u64 *counts)
{
	for (unsigned int i = 0; i < NR_LATENCIES; i++) {
		char *end;

		counts[i] = strtoull(text, &end, 10);
		if (end == text)
			return false;
		text = end;
	}
	return !*text;
}

static double total(const double *values, size_t count)
{
	double sum = 0;

	while (count--)
		sum += values[count];
	return sum;
}

/* A stream's misses are divided among the regimes by the time that it spent in each. */
static void add_stream(struct sums *sums, const struct interval *interval,
		       const struct stream_snapshot *stream)
{
	double misses = stream_rate(interval, stream, STREAM_READ_MISSES) +
			stream_rate(interval, stream, STREAM_WRITE_MISSES);
	const double time[NR_REGIMES] = {
		[CALM] = stream_rate(interval, stream, STREAM_CALM_MS),
		[WEAK] = stream_rate(interval, stream, STREAM_WEAK_MS),
		[STRONG] = stream_rate(interval, stream, STREAM_STRONG_MS),
	};
	double active = total(time, NR_REGIMES);

	for (unsigned int r = 0; r < NR_REGIMES && active > 0; r++) {
		double part = misses * interval->seconds * time[r] / active;

		sums->misses[r] += part;
		sums->dispersion[r] += part * stream->dispersion;
	}
}

void sums_restart(struct sums *sums, bool changed)
{
	*sums = (struct sums){ .settling_seconds = changed ? SETTLING_SECONDS : 0 };
}

void sums_add(struct sums *sums, const struct interval *interval, const u64 *before,
	      const u64 *after)
{
	const struct pool_snapshot *pool = interval->pool;
	double seconds = interval->seconds;

	if (sums->settling_seconds > 0) {
		sums->settling_seconds -= seconds;
		return;
	}
	sums->seconds += seconds;
	for (unsigned int i = 0; i < NR_LATENCIES; i++)
		sums->latencies[i] += (double)(after[i] - min(before[i], after[i]));
	sums->placed[CALM] += pool_rate(interval, POOL_PLACED_CALM) * seconds;
	sums->placed[WEAK] += pool_rate(interval, POOL_PLACED_WEAK) * seconds;
	sums->placed[STRONG] += pool_rate(interval, POOL_PLACED_STRONG) * seconds;
	for (unsigned int i = 0; i < pool->nr_streams; i++)
		add_stream(sums, interval, &pool->streams[i]);
	for (unsigned int i = 0; i < pool->nr_members; i++)
		for (unsigned int id = 0; id < NR_MEMBER_FIGURES; id++)
			sums->members[i][id] +=
				fmax(member_rate(interval, &pool->members[i], id), 0) * seconds;
}

bool sums_suffice(const struct sums *sums)
{
	return sums->seconds >= MIN_SECONDS && total(sums->placed, NR_REGIMES) >= MIN_PLACED &&
	       total(sums->latencies, NR_LATENCIES) >= MIN_REQUESTS;
}

bool sums_are_stale(const struct sums *sums)
{
	return sums->seconds >= MAX_SECONDS;
}

static double bucket_us(unsigned int i)
{
	return ldexp(4 + i % 4, (int)(i / 4) + 8) / NSEC_PER_USEC;
}

/* A bucket is wider than the gains that count, so this interpolates. */
static double tail_us(const double *latencies)
{
	double left = total(latencies, NR_LATENCIES) * TAIL_SHARE;
	unsigned int i = 0;

	while (i < NR_LATENCIES - 1 && latencies[i] < left)
		left -= latencies[i++];
	return bucket_us(i) + (bucket_us(i + 1) - bucket_us(i)) * left / latencies[i];
}

static double ratio(double part, double whole)
{
	return whole > 0 ? part / whole : 0;
}

static bool takes_blocks(const struct member_snapshot *member)
{
	return member->state == ACTIVE && member->measured;
}

static bool is_full(const struct pool_snapshot *pool, double full_share)
{
	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const u64 *figures = pool->members[i].figures;

		if (takes_blocks(&pool->members[i]) &&
		    (double)figures[MEMBER_USED_BYTES] <
		    (double)figures[MEMBER_SIZE_BYTES] * full_share)
			return false;
	}
	return true;
}

/* What a member has used of a resource, what it has of it, and what a block takes. */
struct use {
	double used;
	double capacity;
	double block;
};

/* The module shows only one speed for a member, but the rates need be right only in proportion. */
static struct use use_of(enum resource resource, const u64 *figures, const double *rises,
			 double block_bytes, double horizons)
{
	double requests = rises[MEMBER_READS] + rises[MEMBER_WRITES];
	double bytes = rises[MEMBER_READ_BYTES] + rises[MEMBER_WRITTEN_BYTES];
	double speed = (double)figures[MEMBER_ESTIMATED_IOPS];

	switch (resource) {
	case IOPS:
		return (struct use){ requests / horizons, speed, 1 };
	case BANDWIDTH:
		return (struct use){ bytes / horizons, speed, ratio(bytes, requests) };
	case SPACE:
		return (struct use){
			(double)figures[MEMBER_USED_BYTES], (double)figures[MEMBER_SIZE_BYTES],
			block_bytes
		};
	default:
		return (struct use){
			(double)figures[MEMBER_WEAR_BYTES], (double)figures[MEMBER_ENDURANCE_BYTES],
			ratio(rises[MEMBER_WRITTEN_BYTES], rises[MEMBER_WRITES])
		};
	}
}

static struct balance balance_of(enum resource resource, const struct sums *sums,
				 const struct pool_snapshot *pool, const struct scales *scales)
{
	bool by_claimed = resource == SPACE && is_full(pool, scales->full_share);
	double horizons = sums->seconds / scales->horizon_seconds;
	double low = INFINITY, high = 0, placed = 0, met = 0, used = 0, taken = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->members[i];
		const double *rises = sums->members[i];
		struct use use = use_of(resource, member->figures, rises, scales->block_bytes,
					horizons);
		double level = ratio(use.used, use.capacity);

		if (!takes_blocks(member))
			continue;
		/* A cache is meant to be full.  Only what it cannot evict is then in the way. */
		if (by_claimed)
			level = ratio((double)member->figures[MEMBER_HELD_BYTES], use.capacity);
		if (!is_rate(resource))
			level = fmin(level, 1);
		low = fmin(low, level);
		high = fmax(high, level);
		used += use.used;
		placed += rises[MEMBER_PLACED];
		met += rises[MEMBER_PLACED] * level;
		taken += rises[MEMBER_PLACED] * use.block;
	}
	return (struct balance){
		.gap = ratio(high - low, is_rate(resource) ? high : 1 - low),
		.lean = ratio(ratio(met, placed) - low, high - low),
		.inertia = fmax(ratio(used, ratio(taken, placed)), 1),
	};
}

struct reading reading_of(const struct sums *sums, const struct pool_snapshot *pool,
			  const struct scales *scales)
{
	struct reading reading = { .seconds = sums->seconds, .tail_us = tail_us(sums->latencies) };

	for (unsigned int i = 0; i < pool->nr_members; i++)
		reading.members += takes_blocks(&pool->members[i]);
	for (unsigned int r = 0; r < NR_REGIMES; r++) {
		reading.share[r] = sums->placed[r] / total(sums->placed, NR_REGIMES);
		reading.dispersion[r] = ratio(sums->dispersion[r], sums->misses[r]);
	}
	for (unsigned int r = 0; r < NR_RESOURCES; r++)
		reading.balance[r] = balance_of(r, sums, pool, scales);
	return reading;
}
