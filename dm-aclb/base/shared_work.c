// SPDX-License-Identifier: GPL-2.0-only
/* Tickets for shared work. */

#include <linux/sched.h>

#include "base/shared_work.h"

static void group_work_fn(struct work_struct *work)
{
	struct aclb_group *group = container_of(work, struct aclb_group, work);
	int asked = atomic_read_acquire(&group->asked);

	group->run(group);
	atomic_set_release(&group->served, asked);
	wake_up_all(&group->waiters);
}

void aclb_group_init(struct aclb_group *group, void (*run)(struct aclb_group *group))
{
	group->run = run;
	INIT_WORK(&group->work, group_work_fn);
	init_waitqueue_head(&group->waiters);
}

int aclb_group_ask(struct aclb_group *group, struct workqueue_struct *wq)
{
	int ticket = atomic_inc_return(&group->asked);

	queue_work(wq, &group->work);
	return ticket;
}

static bool served(struct aclb_group *group, int ticket)
{
	return (int)((u32)atomic_read_acquire(&group->served) - (u32)ticket) >= 0;
}

void aclb_group_wait(struct aclb_group *group, int ticket)
{
	wait_event(group->waiters, served(group, ticket));
}
