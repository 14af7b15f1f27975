/* SPDX-License-Identifier: GPL-2.0-only */
/* From what is known of the members to a plan and a price.  All of this may block. */
#ifndef ACLB_BACKGROUND_MEMBER_SAMPLER_H
#define ACLB_BACKGROUND_MEMBER_SAMPLER_H

#include "core/pool.h"
#include "policy/budget.h"
#include "policy/evening.h"

struct aclb_member_sampler {
	/* Guards these and each member's load.  No member comes or goes while it is held. */
	struct mutex lock;
	unsigned int current_plan;
	struct aclb_placement_plan plans[2];
	struct aclb_member_state states[ACLB_MAX_MEMBERS];
	struct aclb_budget budget;
	struct aclb_evening evening;
};

/* Measure the members, each with so many streams on it.  Returns true if any is doing I/O. */
bool aclb_sampler_sample(struct aclb_pool *pool, const u32 *streams_on, u64 elapsed_ns);

/* Make placement follow a change of settings or members at once. */
void aclb_sampler_replan(struct aclb_pool *pool);

/* What only user space can know of a member. */
void aclb_sampler_set_wear(struct aclb_pool *pool, struct aclb_member *member, u64 bytes);
void aclb_sampler_set_foreign(struct aclb_pool *pool, struct aclb_member *member,
			      struct aclb_foreign foreign, u32 seconds);

#endif /* ACLB_BACKGROUND_MEMBER_SAMPLER_H */
