// SPDX-License-Identifier: GPL-2.0-only
/* Tickets for shared work. */

#include <linux/hrtimer.h>
#include <linux/sched.h>
#include <linux/timekeeping.h>

#include "base/shared_work.h"

#define MAX_LINGER_NS	NSEC_PER_MSEC

static bool reached(int count, int goal)
{
	return (int)((u32)count - (u32)goal) >= 0;
}

static bool all_are_back(struct aclb_shared_work *shared)
{
	return reached(atomic_read(&shared->asked), READ_ONCE(shared->expected));
}

/*
 * Those whom a run has served are likely to ask again at once.  If the next began without
 * them, they would form two groups that wait for each other's runs.
 */
static void linger(struct aclb_shared_work *shared)
{
	s64 left_ns = shared->patience_ns - ktime_get_ns();

	if (left_ns > 0)
		wait_event_hrtimeout(shared->lingering, all_are_back(shared), left_ns);
}

static void serve(struct aclb_shared_work *shared, int asked)
{
	struct aclb_follower *follower, *next;
	LIST_HEAD(served);

	spin_lock_irq(&shared->waiters.lock);
	atomic_set_release(&shared->served, asked);
	wake_up_all_locked(&shared->waiters);
	list_for_each_entry_safe(follower, next, &shared->followers, link)
		if (reached(asked, follower->ticket))
			list_move_tail(&follower->link, &served);
	spin_unlock_irq(&shared->waiters.lock);
	list_for_each_entry_safe(follower, next, &served, link)
		follower->served(follower);
}

static void shared_work_fn(struct work_struct *work)
{
	struct aclb_shared_work *shared = container_of(work, struct aclb_shared_work, work);
	u64 start_ns, took_ns;
	int asked;

	linger(shared);
	asked = atomic_read_acquire(&shared->asked);
	start_ns = ktime_get_ns();
	shared->run(shared);
	took_ns = ktime_get_ns() - start_ns;
	WRITE_ONCE(shared->expected,
		   (u32)atomic_read(&shared->asked) + asked - atomic_read(&shared->served));
	serve(shared, asked);
	shared->patience_ns = ktime_get_ns() + min_t(u64, took_ns, MAX_LINGER_NS);
}

void aclb_shared_work_init(struct aclb_shared_work *shared,
			   void (*run)(struct aclb_shared_work *shared))
{
	shared->run = run;
	INIT_WORK(&shared->work, shared_work_fn);
	init_waitqueue_head(&shared->waiters);
	INIT_LIST_HEAD(&shared->followers);
	init_waitqueue_head(&shared->lingering);
}

int aclb_shared_work_ask(struct aclb_shared_work *shared, struct workqueue_struct *wq)
{
	int ticket = atomic_inc_return(&shared->asked);

	queue_work(wq, &shared->work);
	/* To miss this costs no more than the time that it lingers. */
	if (ticket == READ_ONCE(shared->expected))
		wake_up(&shared->lingering);
	return ticket;
}

static bool served(struct aclb_shared_work *shared, int ticket)
{
	return reached(atomic_read_acquire(&shared->served), ticket);
}

void aclb_shared_work_wait(struct aclb_shared_work *shared, int ticket)
{
	wait_event(shared->waiters, served(shared, ticket));
}

bool aclb_shared_work_follow(struct aclb_shared_work *shared, int ticket,
			     struct aclb_follower *follower)
{
	unsigned long flags;
	bool follows;

	follower->ticket = ticket;
	spin_lock_irqsave(&shared->waiters.lock, flags);
	follows = !served(shared, ticket);
	if (follows)
		list_add_tail(&follower->link, &shared->followers);
	spin_unlock_irqrestore(&shared->waiters.lock, flags);
	return follows;
}
