// SPDX-License-Identifier: GPL-2.0-only
/* Widths are powers of two, so that finding a bucket takes no division. */

#include "report/timeline.h"

void timeline_reach(struct timeline *timeline, u64 time_ns)
{
	double *sums = timeline->sums;

	for (; time_ns >> timeline_shift(timeline) >= TIMELINE_BUCKETS; timeline->doublings++) {
		for (size_t i = 0; i < TIMELINE_BUCKETS / 2; i++)
			sums[i] = sums[2 * i] + sums[2 * i + 1];
		memset(sums + TIMELINE_BUCKETS / 2, 0, sizeof(timeline->sums) / 2);
	}
}

void timeline_spread(struct timeline *timeline, u64 from_ns, u64 to_ns, double rate)
{
	unsigned int shift;

	timeline_reach(timeline, to_ns);
	shift = timeline_shift(timeline);
	while (from_ns < to_ns) {
		u64 room_ns = BIT_ULL(shift) - (from_ns & (BIT_ULL(shift) - 1));
		u64 step_ns = min(room_ns, to_ns - from_ns);

		timeline->sums[from_ns >> shift] += rate * (double)step_ns;
		from_ns += step_ns;
	}
}

double timeline_sum(const struct timeline *timeline, u64 from_ns, u64 to_ns)
{
	u64 width_ns = BIT_ULL(timeline_shift(timeline));
	double sum = 0;

	for (u64 i = from_ns / width_ns; i < TIMELINE_BUCKETS && i * width_ns < to_ns; i++) {
		u64 start_ns = i * width_ns;
		u64 overlap_ns = min(to_ns - start_ns, width_ns) -
				 (max(from_ns, start_ns) - start_ns);

		sum += timeline->sums[i] * (double)overlap_ns / (double)width_ns;
	}
	return sum;
}
