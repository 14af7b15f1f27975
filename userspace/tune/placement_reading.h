/* SPDX-License-Identifier: GPL-2.0-only */
/* How placement fared over a few intervals. */
#ifndef ACLB_TUNE_PLACEMENT_READING_H
#define ACLB_TUNE_PLACEMENT_READING_H

#include "lib/pool/rates.h"

#define NR_LATENCIES	96

enum regime { CALM, WEAK, STRONG, NR_REGIMES };
enum resource { IOPS, BANDWIDTH, SPACE, WEAR, NR_RESOURCES };

static inline bool is_rate(enum resource resource)
{
	return resource == IOPS || resource == BANDWIDTH;
}

/* A member's level is its use of a resource, as a share of its own capacity. */
struct balance {
	/*
	 * 0 if the levels are equal.  For a rate, how far the lowest falls short of
	 * the highest.  Space and wear run out, so for them it is how far the least
	 * that is left falls short of the most, which grows as they become scarce.
	 */
	double gap;
	/* Where new blocks went: 0 if all to the lowest level, 1 if all to the highest. */
	double lean;
	/* How many blocks the levels amount to.  One more moves the score by 1 / this. */
	double inertia;
};

struct reading {
	double seconds;
	double tail_us;			/* the members' latency at the 99th percentile */
	unsigned int members;		/* that take new blocks */
	double share[NR_REGIMES];	/* of the blocks placed */
	double dispersion[NR_REGIMES];	/* the mean, by misses, of the streams in it */
	struct balance balance[NR_RESOURCES];
};

/* A reading in the making.  It starts as zeroes. */
struct sums {
	double settling_seconds;	/* still to be left out */
	double seconds;
	double latencies[NR_LATENCIES];
	double placed[NR_REGIMES];
	double misses[NR_REGIMES];
	double dispersion[NR_REGIMES];	/* times misses */
	double members[ACLB_MAX_MEMBERS][NR_MEMBER_FIGURES];
};

/* The settings that the module's levels depend on. */
struct scales {
	double block_bytes;
	double horizon_seconds;		/* over which it averages a rate */
	double full_share;		/* of its space, at which a member is filled */
};

/* False unless @text is a whole line of sysfs's member_latencies. */
bool parse_latencies(const char *text, u64 *counts);

/* Start afresh.  If the settings have just @changed, what follows at once is left out. */
void sums_restart(struct sums *sums, bool changed);

/* @before and @after are the counts of latencies at the two ends of @interval. */
void sums_add(struct sums *sums, const struct interval *interval, const u64 *before,
	      const u64 *after);

/* Whether enough has happened to judge by. */
bool sums_suffice(const struct sums *sums);

/* Whether they have taken so long that the pool counts as idle. */
bool sums_are_stale(const struct sums *sums);

struct reading reading_of(const struct sums *sums, const struct pool_snapshot *pool,
			  const struct scales *scales);

#endif /* ACLB_TUNE_PLACEMENT_READING_H */
