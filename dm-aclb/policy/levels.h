/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How busy each member is expected to be in each of the next intervals, given where
 * the blocks are.  Private to rebalance.c.
 *
 * A level is a forecast of load times the nanoseconds that a unit of it takes.
 */
#ifndef ACLB_POLICY_LEVELS_H
#define ACLB_POLICY_LEVELS_H

#include "heat.h"

struct aclb_levels {
	u64 members;
	u32 horizon;		/* 1 unless some load is periodic */
	u32 unit_ns[ACLB_MAX_MEMBERS];
	s64 level[ACLB_MAX_MEMBERS][ACLB_HORIZON];
};

/* The forecast for one block, or for a part of its load. */
struct aclb_burden {
	u32 load[ACLB_HORIZON];
	u32 weight[ACLB_HORIZON];	/* how much of it falls in each interval */
};

/* Divide the load, which must be set, by @parts, and work out the weights. */
void aclb_burden_prepare(const struct aclb_levels *levels, struct aclb_burden *burden, u32 parts);

/* Put @burden on @member, or with a @sign of -1, take it off. */
void aclb_levels_add(struct aclb_levels *levels, const struct aclb_burden *burden,
		     unsigned int member, int sign);

/* The level that @burden would meet on @member, half of its own load included. */
s64 aclb_levels_met(const struct aclb_levels *levels, const struct aclb_burden *burden,
		    unsigned int member);

/* Of @members, where it would meet the lowest; or with a @sign of -1, the highest. */
unsigned int aclb_levels_lowest(const struct aclb_levels *levels,
				const struct aclb_burden *burden, u64 members, int sign);

/* Means over the horizon: of the highest level, and of the level if all were equal. */
s64 aclb_levels_highest(const struct aclb_levels *levels);
s64 aclb_levels_even(const struct aclb_levels *levels);

#endif /* ACLB_POLICY_LEVELS_H */
