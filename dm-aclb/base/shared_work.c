// SPDX-License-Identifier: GPL-2.0-only
/* Tickets for shared work. */

#include <linux/sched.h>

#include "base/shared_work.h"

static void shared_work_fn(struct work_struct *work)
{
	struct aclb_shared_work *shared = container_of(work, struct aclb_shared_work, work);
	int asked = atomic_read_acquire(&shared->asked);

	shared->run(shared);
	atomic_set_release(&shared->served, asked);
	wake_up_all(&shared->waiters);
}

void aclb_shared_work_init(struct aclb_shared_work *shared,
			   void (*run)(struct aclb_shared_work *shared))
{
	shared->run = run;
	INIT_WORK(&shared->work, shared_work_fn);
	init_waitqueue_head(&shared->waiters);
}

int aclb_shared_work_ask(struct aclb_shared_work *shared, struct workqueue_struct *wq)
{
	int ticket = atomic_inc_return(&shared->asked);

	queue_work(wq, &shared->work);
	return ticket;
}

static bool served(struct aclb_shared_work *shared, int ticket)
{
	return (int)((u32)atomic_read_acquire(&shared->served) - (u32)ticket) >= 0;
}

void aclb_shared_work_wait(struct aclb_shared_work *shared, int ticket)
{
	wait_event(shared->waiters, served(shared, ticket));
}
