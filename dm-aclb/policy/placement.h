/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The choice of a member for a new block.  The model is described in
 * placement.c, and the locking in plan.h.
 */
#ifndef ACLB_POLICY_PLACEMENT_H
#define ACLB_POLICY_PLACEMENT_H

#include "dispersion.h"
#include "eviction.h"
#include "placement_plan.h"

#define ACLB_BYPASS		(-1)

struct aclb_place_request {
	u64 allowed;		/* mask of members; may name absent ones */
	u64 preferred;		/* of those, if they are not busy; may be 0 */
	u32 bytes;		/* that will be written to the member */
	u32 random_share;	/* from the stream's verdict */
	u32 random;		/* all 32 bits uniform */
	enum aclb_regime regime;
};

/* Start counting against @plan.  Must precede aclb_place() with that plan. */
void aclb_tally_reset(struct aclb_tally *tally, const struct aclb_placement_plan *plan,
		      const struct aclb_params *params);

/*
 * Choose a member and count the block against it.  Returns its index, or
 * ACLB_BYPASS if the block would take every allowed member past a bound.
 * For a second copy, call again without the first member in @allowed.
 *
 * Takes O(members) and never blocks.
 */
int aclb_place(const struct aclb_placement_plan *plan, const struct aclb_params *params,
	       struct aclb_tally *tally, const struct aclb_place_request *request);

/*
 * Likewise, but among the members that have not evicted more than is fair, if any
 * of those will do.  Absorbing a spike of @dirty blocks matters more than that, and so
 * does evening out wear.
 */
int aclb_place_fairly(const struct aclb_placement_plan *plan, const struct aclb_params *params,
		      struct aclb_tally *tally, const struct aclb_turnover *turnover,
		      const struct aclb_place_request *request, bool dirty);

/*
 * score.c: which of @candidates, a non-empty subset of the plan's members, would leave
 * the pool best balanced by taking the block.  Ties go to the idlest.
 */
unsigned int aclb_score_pick(const struct aclb_placement_plan *plan,
			     const struct aclb_params *params, const struct aclb_tally *tally,
			     const struct aclb_demand *demand, u64 candidates);

#endif /* ACLB_POLICY_PLACEMENT_H */
