/* SPDX-License-Identifier: GPL-2.0-only */
/* Choosing the member for a new copy.  Each CPU does so by itself, by the same plan. */
#ifndef ACLB_CACHE_PLACER_H
#define ACLB_CACHE_PLACER_H

#include <linux/percpu.h>

#include "policy/allocation.h"

struct aclb_cpu_placer;

struct aclb_placer {
	struct aclb_cpu_placer __percpu *cpus;

	/* What each CPU starts an epoch with.  Its plan is one of the member sampler's two. */
	struct aclb_allocator common;
	unsigned long clogged;		/* members with next to no space that could be reclaimed */
	unsigned long sheltered;	/* atomic: had only sheltered blocks, under this plan */
	bool forgets;			/* the turnover, at the next plan */
};

/* These may block. */
int aclb_placer_create(struct aclb_placer *placer);
void aclb_placer_destroy(struct aclb_placer *placer);

/* For new members.  Nothing may be using it. */
void aclb_placer_reset(struct aclb_placer *placer);

/* Start placing by @plan.  The one before is no longer in use on return.  One call at a time. */
void aclb_placer_set_plan(struct aclb_placer *placer, const struct aclb_placement_plan *plan);

/* For when the members have changed, so that how much each has evicted says nothing. */
static inline void aclb_placer_forget_turnover(struct aclb_placer *placer)
{
	WRITE_ONCE(placer->forgets, true);
}

/* These two need interrupts off.  The second is aclb_allocation_choose(). */
u32 aclb_placer_random(struct aclb_placer *placer);
int aclb_placer_choose(struct aclb_placer *placer, const struct aclb_params *params,
		       const struct aclb_new_copy *copy, const struct aclb_place_request *request);

/* How many copies have been placed for streams in @regime. */
u64 aclb_placer_count(const struct aclb_placer *placer, enum aclb_regime regime);

#endif /* ACLB_CACHE_PLACER_H */
