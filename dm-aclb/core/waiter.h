/* SPDX-License-Identifier: GPL-2.0-only */
/* A request that waits in a list for a lower layer, and goes on in a work item. */
#ifndef ACLB_CORE_WAITER_H
#define ACLB_CORE_WAITER_H

#include <linux/list.h>
#include <linux/workqueue.h>

#include "base/types.h"

struct aclb_waiter {
	struct list_head link;
	struct work_struct work;	/* these two are set up before it is listed */
	struct workqueue_struct *wq;
	aclb_block_t block;		/* if it waits for one */
};

/* Empty the list.  Any context; each may be gone on return. */
static inline void aclb_waiters_wake(struct list_head *waiters)
{
	struct aclb_waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, waiters, link) {
		list_del(&waiter->link);
		queue_work(waiter->wq, &waiter->work);
	}
}

#endif /* ACLB_CORE_WAITER_H */
