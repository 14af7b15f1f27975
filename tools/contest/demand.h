/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads of cached blocks, some of which are hot.  They are made an interval at a time. */
#ifndef CONTEST_DEMAND_H
#define CONTEST_DEMAND_H

#include "base/portable.h"

#define INTERVAL_NS	(500 * NSEC_PER_MSEC)

struct demand_spec {
	u32 blocks;
	double skew;		/* the nth hottest is read in proportion to n ^ -skew */
	double churn;		/* how often, in an interval, a rank passes to another block */
	bool periodic;		/* every other rank has all its reads in one interval of four */
};

struct read {
	u32 at_ns;		/* in the interval */
	u32 block;
};

struct demand {
	struct read *reads;	/* in order of time */
	u32 nr_reads;
	u32 *count;		/* of those, for each block */

	/* Private. */
	struct demand_spec spec;
	struct rank *ranks;
	double *cumulative;	/* reads a nanosecond, of the ranks up to each */
	u32 room;
	u32 step;
	u64 dice;
};

struct demand *demand_create(const struct demand_spec *spec, double reads_a_ns, u64 seed);
void demand_destroy(struct demand *demand);

/* Replace the reads with those of the next interval. */
void demand_next(struct demand *demand);

#endif /* CONTEST_DEMAND_H */
