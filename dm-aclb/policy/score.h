/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The choice of a member for a calm stream.  The model is described in score.c.
 */
#ifndef ACLB_POLICY_SCORE_H
#define ACLB_POLICY_SCORE_H

#include "placement_plan.h"

/*
 * Which of @candidates, a non-empty subset of the plan's members, would leave the
 * pool best balanced by taking the block.  Ties go to the idlest.
 */
unsigned int aclb_score_pick(const struct aclb_placement_plan *plan,
			     const struct aclb_params *params, const struct aclb_tally *tally,
			     const struct aclb_demand *demand, u64 candidates);

#endif /* ACLB_POLICY_SCORE_H */
