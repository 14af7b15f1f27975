/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Work that many ask for and wait for, where one run serves all who asked before
 * it began.
 *
 * queue_work() and then flush_work() would not do.  If another CPU has marked the
 * item pending but has not yet put it on a list, the flush does not wait for it.
 */
#ifndef ACLB_BASE_SHARED_WORK_H
#define ACLB_BASE_SHARED_WORK_H

#include <linux/wait.h>
#include <linux/workqueue.h>

/* One who waits without blocking. */
struct aclb_follower {
	void (*served)(struct aclb_follower *follower);	/* must not block */
	struct list_head link;
	int ticket;
};

struct aclb_shared_work {
	void (*run)(struct aclb_shared_work *shared);
	struct work_struct work;
	atomic_t asked;
	atomic_t served;
	wait_queue_head_t waiters;
	struct list_head followers;	/* under the lock of @waiters */

	/* Written by the work: when all are back who took part in the last run, or time is up. */
	int expected;
	u64 patience_ns;
	wait_queue_head_t lingering;
};

void aclb_shared_work_init(struct aclb_shared_work *shared,
			   void (*run)(struct aclb_shared_work *shared));

/* Returns a ticket, which need not be waited for.  Any context. */
int aclb_shared_work_ask(struct aclb_shared_work *shared, struct workqueue_struct *wq);

/* Block until a run that began after @ticket was given has ended. */
void aclb_shared_work_wait(struct aclb_shared_work *shared, int ticket);

/* Or have the work call @follower then.  Returns false if it has ended already.  Any context. */
bool aclb_shared_work_follow(struct aclb_shared_work *shared, int ticket,
			     struct aclb_follower *follower);

#endif /* ACLB_BASE_SHARED_WORK_H */
