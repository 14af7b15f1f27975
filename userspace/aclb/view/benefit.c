// SPDX-License-Identifier: GPL-2.0-only
/*
 * A hit that is not in sequence is taken to save what the origins' requests have kept them busy
 * for, on average.  What sequential hits and writing back save is left out.
 */

#include <math.h>
#include <time.h>

#include "benefit.h"

#define DAY	86400.0
#define YEAR	(365.25 * DAY)

/* Of the volumes. */
struct sums {
	double figures[NR_VOLUME_FIGURES];
	double busiest_ms;	/* negative if no origin is counted */
};

static double quotient(double part, double whole)
{
	return whole > 0 && part >= 0 ? part / whole : -1;
}

static void add(struct sums *sums, const struct volume_snapshot *volume, enum volume_figure id,
		double value)
{
	if (!volume_knows(volume, id))
		return;
	sums->figures[id] += fmax(value, 0);
	if (id == VOLUME_ORIGIN_BUSY_MS)
		sums->busiest_ms = fmax(sums->busiest_ms, value);
}

static struct sums sums_so_far(const struct pool_snapshot *pool)
{
	struct sums sums = { .busiest_ms = -1 };

	for_each_volume(volume, pool)
		for (size_t id = VOLUME_REQUESTS; id < NR_VOLUME_FIGURES; id++)
			add(&sums, volume, id, (double)volume->figures[id]);
	return sums;
}

/* The volumes have had @sums in @seconds, and the pool so many @hits. */
static struct benefit benefit_of(const struct pool_snapshot *pool, const struct sums *sums,
				 double seconds, double hits)
{
	const struct sums ever = sums_so_far(pool);
	const double *figures = sums->figures;
	bool counted = pool_knows(pool, POOL_RANDOM_HITS) && !pool->narrowed;

	return (struct benefit){
		.latency = quotient(figures[VOLUME_REQUEST_MS] / MSEC_PER_SEC,
				    figures[VOLUME_REQUESTS]),
		.origin_latency = quotient(figures[VOLUME_ORIGIN_REQUEST_MS] / MSEC_PER_SEC,
					   figures[VOLUME_ORIGIN_REQUESTS]),
		.origin_load = fmin(quotient(sums->busiest_ms / MSEC_PER_SEC, seconds), 1),
		.saved = quotient(hits * ever.figures[VOLUME_ORIGIN_BUSY_MS] / MSEC_PER_SEC,
				  counted ? ever.figures[VOLUME_ORIGIN_REQUESTS] : 0),
	};
}

struct benefit benefit_so_far(const struct pool_snapshot *pool)
{
	const struct sums sums = sums_so_far(pool);
	struct timespec up;

	clock_gettime(CLOCK_MONOTONIC, &up);
	return benefit_of(pool, &sums, (double)up.tv_sec, (double)pool->figures[POOL_RANDOM_HITS]);
}

struct benefit benefit_over(const struct interval *interval)
{
	struct sums sums = { .busiest_ms = -1 };

	for_each_volume(volume, interval->pool)
		for (size_t id = VOLUME_REQUESTS; id < NR_VOLUME_FIGURES; id++)
			add(&sums, volume, id, volume_rate(interval, volume, id));
	return benefit_of(interval->pool, &sums, interval->before ? 1 : 0,
			  pool_rate(interval, POOL_RANDOM_HITS));
}

static bool has_spending(const struct member_snapshot *member)
{
	return member->state == ACTIVE && member_knows(member, MEMBER_DAILY_WRITE_BYTES);
}

double pool_daily_write_bytes(const struct pool_snapshot *pool)
{
	double bytes = -1;

	for (unsigned int i = 0; i < pool->nr_members; i++)
		if (has_spending(&pool->members[i]))
			bytes = fmax(bytes, 0) +
				(double)pool->members[i].figures[MEMBER_DAILY_WRITE_BYTES];
	return bytes;
}

double member_life(const struct member_snapshot *member)
{
	const u64 *figures = member->figures;
	double left = (double)figures[MEMBER_ENDURANCE_BYTES] - (double)figures[MEMBER_WEAR_BYTES];

	return quotient(fmax(left, 0) * DAY,
			has_spending(member) ? (double)figures[MEMBER_DAILY_WEAR_BYTES] : 0);
}

double pool_life(const struct pool_snapshot *pool)
{
	double least = -1;

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		double life = member_life(&pool->members[i]);

		if (life >= 0 && (least < 0 || life < least))
			least = life;
	}
	return least;
}

struct words in_time(double seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "y", YEAR }, { "d", DAY }, { "h", 3600 }, { "s", 1 }, { "ms", 0.001 },
		{ "us", 0.000001 },
	};
	size_t i = 0;

	if (seconds < 0)
		return words_of("-");
	if (seconds > 99 * YEAR)
		return words_of(">99y");
	while (i + 1 < ARRAY_SIZE(units) && seconds < units[i].seconds)
		i++;
	seconds /= units[i].seconds;
	return words_of("%.*f%s", seconds < 9.95, floor(seconds * 10) / 10, units[i].name);
}
