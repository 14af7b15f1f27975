/* SPDX-License-Identifier: GPL-2.0-only */
/* Sums over time, in buckets that double in width whenever time outgrows them. */
#ifndef SIM_TIMELINE_H
#define SIM_TIMELINE_H

#include "base/portable.h"

#define TIMELINE_BUCKETS	256
#define TIMELINE_FIRST_SHIFT	22	/* about 4 ms */

/* All zeroes is empty. */
struct timeline {
	unsigned int doublings;
	double sums[TIMELINE_BUCKETS];
};

/* A bucket is 1 << this many nanoseconds wide. */
static inline unsigned int timeline_shift(const struct timeline *timeline)
{
	return TIMELINE_FIRST_SHIFT + timeline->doublings;
}

/* Widen the buckets until one of them holds @time_ns. */
void timeline_reach(struct timeline *timeline, u64 time_ns);

static inline void timeline_add(struct timeline *timeline, u64 time_ns, double amount)
{
	if (time_ns >> timeline_shift(timeline) >= TIMELINE_BUCKETS)
		timeline_reach(timeline, time_ns);
	timeline->sums[time_ns >> timeline_shift(timeline)] += amount;
}

/* Add @rate for each nanosecond from @from_ns up to @to_ns. */
void timeline_spread(struct timeline *timeline, u64 from_ns, u64 to_ns, double rate);

/* What was added from @from_ns up to @to_ns, taking each bucket to be even. */
double timeline_sum(const struct timeline *timeline, u64 from_ns, u64 to_ns);

#endif /* SIM_TIMELINE_H */
