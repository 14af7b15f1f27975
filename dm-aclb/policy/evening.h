/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which members are wearing faster than their share.  The model is described in evening.c.  The
 * caller serialises its use, and nothing here blocks.
 */
#ifndef ACLB_POLICY_EVENING_H
#define ACLB_POLICY_EVENING_H

#include "placement_plan.h"

/* It starts as zeroes. */
struct aclb_evening {
	u64 wear_bytes[ACLB_MAX_MEMBERS];	/* new, as of the last update */
	s64 excess[ACLB_MAX_MEMBERS];
	u32 pressure;		/* for how long the pool has been at full load */
};

/* Set @evened and @handicap_ns in each of the states, before a plan is built from them. */
void aclb_evening_update(struct aclb_evening *evening, struct aclb_member_state *states,
			 unsigned int nr_members, u32 block_bytes);

#endif /* ACLB_POLICY_EVENING_H */
