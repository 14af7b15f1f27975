/* SPDX-License-Identifier: GPL-2.0-only */
/* Giving a block a new copy: on which member, and in place of what. */
#ifndef ACLB_SPACE_H
#define ACLB_SPACE_H

#include <linux/spinlock.h>

#include "policy/eviction.h"
#include "policy/placement.h"

struct aclb_block;
struct aclb_pool;
struct aclb_stream;

struct aclb_placer {
	spinlock_t lock;	/* guards the rest */
	const struct aclb_plan *plan;	/* one of the monitor's two */
	struct aclb_tally tally;
	struct aclb_turnover turnover;
	u64 placed[ACLB_NR_REGIMES];
};

/*
 * A new, empty and pinned copy of a locked block, on a member that has none, to
 * which @sectors are about to be written.  NULL if no member can or should take
 * it.  @stream is NULL for the pool's own work.  Never blocks.
 */
struct aclb_slot *aclb_space_allocate(struct aclb_block *block,
				      struct aclb_stream *stream,
				      unsigned int sectors, bool dirty);

/* Start placing by @plan.  The one before it is no longer in use on return. */
void aclb_space_set_plan(struct aclb_pool *pool, const struct aclb_plan *plan);

#endif /* ACLB_SPACE_H */
