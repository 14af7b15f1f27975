// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cost of a layout is the sum, over members and intervals, of load times level.
 * That is least when all levels are equal, however unlike the members are.  A block
 * adds its load times twice the level that it meets, so it belongs where that is
 * lowest.
 */
#include "levels.h"

#define WEIGHT_SHIFT	8

void aclb_burden_prepare(const struct aclb_levels *levels, struct aclb_burden *burden, u32 parts)
{
	u64 total = 0;
	u32 t;

	for (t = 0; t < levels->horizon; t++)
		total += burden->load[t];
	for (t = 0; t < levels->horizon; t++) {
		burden->weight[t] = total ? div64_u64((u64)burden->load[t] << WEIGHT_SHIFT, total) :
					    (1U << WEIGHT_SHIFT) / levels->horizon;
		burden->load[t] /= parts;
	}
}

void aclb_levels_add(struct aclb_levels *levels, const struct aclb_burden *burden,
		     unsigned int member, int sign)
{
	u32 t;

	for (t = 0; t < levels->horizon; t++)
		levels->level[member][t] += (s64)sign * burden->load[t] * levels->unit_ns[member];
}

s64 aclb_levels_met(const struct aclb_levels *levels, const struct aclb_burden *burden,
		    unsigned int member)
{
	s64 met = 0;
	u32 t;

	for (t = 0; t < levels->horizon; t++)
		met += ((levels->level[member][t] +
			 (s64)burden->load[t] * levels->unit_ns[member] / 2) >> WEIGHT_SHIFT) *
		       burden->weight[t];
	return met;
}

unsigned int aclb_levels_lowest(const struct aclb_levels *levels,
				const struct aclb_burden *burden, u64 members, int sign)
{
	unsigned int best = __ffs64(members), i;
	s64 lowest = S64_MAX;

	aclb_for_each_id(i, members) {
		s64 met = sign * aclb_levels_met(levels, burden, i);

		if (met < lowest) {
			lowest = met;
			best = i;
		}
	}
	return best;
}

s64 aclb_levels_highest(const struct aclb_levels *levels)
{
	unsigned int i, t;
	s64 sum = 0;

	for (t = 0; t < levels->horizon; t++) {
		s64 highest = 0;

		aclb_for_each_id(i, levels->members)
			highest = max(highest, levels->level[i][t]);
		sum += div_s64(highest, (s32)levels->horizon);
	}
	return sum;
}

s64 aclb_levels_even(const struct aclb_levels *levels)
{
	u64 load = 0, speed = 0;
	unsigned int i, t;

	aclb_for_each_id(i, levels->members) {
		speed += div_u64(BIT_ULL(40), levels->unit_ns[i]);
		for (t = 0; t < levels->horizon; t++)
			load += div_u64(levels->level[i][t], levels->unit_ns[i]);
	}
	load = div_u64(load, max(levels->horizon, 1U));
	return (s64)(load * div64_u64(BIT_ULL(40), max(speed, 1ULL)));
}
