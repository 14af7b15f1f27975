/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which blocks to move, or to copy, so that the members' loads even out.  The
 * methods are described in rebalance.c.  One worker owns a struct aclb_rebalance_plan.
 * Planning may yield the CPU.
 */
#ifndef ACLB_POLICY_REBALANCE_H
#define ACLB_POLICY_REBALANCE_H

#include "distribution.h"
#include "levels.h"

#define ACLB_NO_MEMBER	U8_MAX

/* Add a copy on @to, and then drop the one on @from.  Either may be ACLB_NO_MEMBER. */
struct aclb_move {
	u64 block;
	u8 from;
	u8 to;
};

struct aclb_rebalance_plan {
	/* Set by the caller before each plan. */
	u64 members;		/* that serve reads */
	u64 takers;		/* of those, that can take blocks */
	u32 service_ns[ACLB_MAX_MEMBERS];	/* of a request; 0 if unknown */
	u32 block_sectors;

	/* Given once.  Each has room for as many as aclb_heat has entries. */
	struct aclb_segment **order;
	struct aclb_move *moves;

	/* The result. */
	u32 nr_moves;
	u32 nr_replicated;	/* while not 0, go on planning even if the pool is idle */

	/* Private.  Zero them once. */
	u32 uneven_intervals;
	struct aclb_levels levels;
};

/* False if the load is so light that a plan would be empty.  This is quick. */
bool aclb_rebalance_wanted(struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
			   const struct aclb_params *params);

/* Whether the next plan looks at @segment.  One that has gone cold can only lose copies. */
static inline bool aclb_rebalance_needs(const struct aclb_rebalance_plan *rb,
					const struct aclb_heat *heat,
					const struct aclb_segment *segment)
{
	return rb->nr_replicated ? segment->samples : aclb_segment_is_recent(heat, segment);
}

/*
 * Plan the moves for the next interval, after aclb_rebalance_wanted() has said so.
 * The caller first sets the members and the dirty flag of each segment that it
 * needs; one that is no longer cached has no members.
 */
void aclb_rebalance_plan(struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
			 const struct aclb_params *params);

/* guard.c: what each interval gains when a forecast @load goes down a @gap of levels. */
u64 aclb_guard_gain(const struct aclb_params *params, u64 load, s64 gap);

/* Whether requests queue on a member at @level.  With the guard off, any level will do. */
bool aclb_guard_is_urgent(const struct aclb_params *params, s64 level);

bool aclb_guard_pays(const struct aclb_rebalance_plan *rb, const struct aclb_params *params,
		     u64 gain, u32 moves);

#endif /* ACLB_POLICY_REBALANCE_H */
