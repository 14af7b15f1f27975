/* SPDX-License-Identifier: GPL-2.0-only */
/* Putting blocks' copies right: their number, their members, their agreement. */
#ifndef ACLB_BACKGROUND_REPAIR_H
#define ACLB_BACKGROUND_REPAIR_H

#include "background/errands.h"
#include "cache/cursor.h"
#include "core/pool.h"
#include "core/waiter.h"

struct aclb_repair {
	struct aclb_pool *pool;
	struct delayed_work work;
	spinlock_t lock;	/* guards @waiters; inside a shard lock */
	struct list_head waiters;
	struct work_struct sync_work;	/* serves them, even while @work is frozen */

	/* The work's own: its pass over the slots. */
	struct aclb_cursor cursor;
	struct aclb_errands errands;	/* of the last batch */
	bool found;		/* something to do, in this pass */
	bool stuck;		/* and could not do some of it */
	bool skipped;		/* or did not get to try */
	bool blocked;		/* even after waiting */
	unsigned int blocked_passes;	/* in a row */
};

void aclb_repair_init(struct aclb_pool *pool);

/* Wake @waiter once the mirrors of a locked block have been made equal. */
void aclb_repair_await_sync(struct aclb_pool *pool, struct aclb_block *block,
			    struct aclb_waiter *waiter);

#endif /* ACLB_BACKGROUND_REPAIR_H */
