/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What placement knows of the members: a plan, taken each epoch and read-only
 * after that, and a tally of what has been placed since.
 *
 * The caller serialises the use of each tally.  Several may share a plan, so build
 * the next one in a second buffer.  Both structures are too large for the stack.
 * Nothing here blocks.
 */
#ifndef ACLB_POLICY_PLACEMENT_PLAN_H
#define ACLB_POLICY_PLACEMENT_PLAN_H

#include "distribution.h"
#include "load.h"
#include "params.h"

enum aclb_resource {
	ACLB_IOPS,
	ACLB_BANDWIDTH,
	ACLB_SPACE,
	ACLB_WEAR,
	ACLB_NR_RESOURCES
};

/* All of a resource.  Fine enough for one sector to count against petabytes. */
#define ACLB_LEVEL_FULL		BIT_ULL(52)

/* What other hosts ask of a member's SSD. */
struct aclb_foreign {
	u64 bytes_per_sec;
	u32 iops;
};

/* What the caller tells aclb_plan_build() about a member. */
struct aclb_member_state {
	const struct aclb_member_params *params;
	const struct aclb_load *load;
	u64 blocks;		/* that it can hold; 0 if it takes no new ones */
	u64 used_blocks;
	u64 unreclaimable_blocks;	/* of those: dirty, or otherwise claimed */
	u64 wear_bytes;		/* lifetime sum of aclb_wear_bytes() */
	struct aclb_foreign foreign;
	bool evened;		/* see evening.h */
	u32 handicap_ns;

	/* For that and the budget.  They may start again from 0 together. */
	u64 written_bytes;
	u64 new_wear_bytes;
};

struct aclb_plan_member {
	u64 level[ACLB_NR_RESOURCES];	/* utilisation, of ACLB_LEVEL_FULL */

	/* What a block adds to a level; for bandwidth and wear, a sector. */
	u64 step[ACLB_NR_RESOURCES];
	u64 random_wear_step;	/* on top, for a wholly random stream */

	u64 room_blocks;	/* before it reaches max_space */
	u32 service_ns;
	u32 handicap_ns;	/* see evening.h */
	u32 in_flight;
	u32 streams;
};

struct aclb_placement_plan {
	u64 members;		/* mask of those that take new blocks */
	u64 filled;		/* of those, past full_threshold */
	u64 clogged;		/* past it in unreclaimable space alone */
	bool evened;		/* see evening.h */
	u64 writes;		/* in the last epoch */
	u32 parallelism;	/* for aclb_load_update() */
	u32 share_ppm[ACLB_MAX_MEMBERS];	/* desired share of new blocks */

	/* Private to policy/. */
	u32 tie_ns;		/* half a request's time; 0 unless all members are alike */
	u32 draw_weight[ACLB_MAX_MEMBERS];
	struct aclb_supply supply[ACLB_MAX_MEMBERS];
	struct aclb_plan_member member[ACLB_MAX_MEMBERS];
};

/* Zero it once, before the first aclb_tally_reset(). */
struct aclb_tally {
	u32 others;		/* tallies of this plan, which are taken to choose alike */

	/* Private to policy/. */
	u32 queue_metric;	/* that @order is sorted by */
	u32 shuffle;		/* breaks ties in @order anew each epoch */
	u32 next_turn;		/* outlives the epoch */
	u32 nr_members;
	u32 counted;		/* blocks, under this plan */
	bool outnumbered;	/* in the last epoch, by writes that it did not count */
	u8 order[ACLB_MAX_MEMBERS];	/* idlest first */
	u32 queued[ACLB_MAX_MEMBERS];	/* in flight, plus placed since */
	u64 level[ACLB_MAX_MEMBERS][ACLB_NR_RESOURCES];	/* likewise */
};

/* Keeps what a block adds to a level within 64 bits. */
#define ACLB_MAX_DEMAND_BYTES	1048576U

/* What writing a new block takes. */
struct aclb_demand {
	u32 sectors;		/* 1 to ACLB_MAX_DEMAND_BYTES' worth */
	u32 random_1024ths;
};

/* What the block would add to one of a member's levels.  Never 0. */
static inline u64 aclb_plan_cost(const struct aclb_plan_member *member,
				 enum aclb_resource resource,
				 const struct aclb_demand *demand)
{
	u64 cost = member->step[resource];

	if (resource == ACLB_WEAR)
		cost += (member->random_wear_step * demand->random_1024ths) >> 10;
	if (resource == ACLB_WEAR || resource == ACLB_BANDWIDTH)
		cost *= demand->sectors;
	return min(cost, ACLB_LEVEL_FULL);
}

/* Call it after aclb_load_update() on every member.  Overwrites all of @plan. */
void aclb_plan_build(struct aclb_placement_plan *plan, const struct aclb_params *params,
		     const struct aclb_member_state *states, unsigned int nr_members,
		     u32 block_bytes);

#endif /* ACLB_POLICY_PLACEMENT_PLAN_H */
