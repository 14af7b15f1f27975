/* SPDX-License-Identifier: GPL-2.0-only */
/* Putting blocks' copies right: their number, their members, their agreement. */
#ifndef ACLB_BACKGROUND_REPAIR_H
#define ACLB_BACKGROUND_REPAIR_H

#include <linux/spinlock.h>
#include <linux/workqueue.h>

struct aclb_io;

struct aclb_repair {
	struct delayed_work work;
	spinlock_t lock;	/* guards @waiters; inside a shard lock */
	struct list_head waiters;
	struct work_struct sync_work;	/* serves them, even while @work is frozen */

	/* The work's own: its pass over the slots. */
	u32 cursor;
	bool found;		/* something to do, in this pass */
	bool stuck;		/* and could not do some of it */
	bool skipped;		/* or did not get to try */
};

void aclb_repair_init(struct aclb_repair *repair);

/* Queue io->work once the mirrors of its locked block have been made equal. */
void aclb_repair_await_sync(struct aclb_io *io);

#endif /* ACLB_BACKGROUND_REPAIR_H */
