// SPDX-License-Identifier: GPL-2.0-only
/* Tickets for shared work. */

#include <linux/delay.h>
#include <linux/sched.h>
#include <linux/timekeeping.h>

#include "base/shared_work.h"

#define MAX_LINGER_NS	NSEC_PER_MSEC
#define LINGER_STEP_US	40

static bool reached(int count, int goal)
{
	return (int)((u32)count - (u32)goal) >= 0;
}

/*
 * Those whom a run has served are likely to ask again at once.  If the next began without
 * them, they would form two groups that wait for each other's runs.
 */
static void linger(struct aclb_shared_work *shared)
{
	while (!reached(atomic_read(&shared->asked), shared->expected) &&
	       ktime_get_ns() + LINGER_STEP_US * NSEC_PER_USEC < shared->patience_ns)
		usleep_range(LINGER_STEP_US, LINGER_STEP_US + LINGER_STEP_US / 4);
}

static void shared_work_fn(struct work_struct *work)
{
	struct aclb_shared_work *shared = container_of(work, struct aclb_shared_work, work);
	u64 start_ns, end_ns;
	int asked;

	linger(shared);
	asked = atomic_read_acquire(&shared->asked);
	start_ns = ktime_get_ns();
	shared->run(shared);
	end_ns = ktime_get_ns();
	shared->patience_ns = end_ns + min_t(u64, (end_ns - start_ns) * 3 / 4, MAX_LINGER_NS);
	shared->expected = (u32)atomic_read(&shared->asked) + asked - atomic_read(&shared->served);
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
	return reached(atomic_read_acquire(&shared->served), ticket);
}

void aclb_shared_work_wait(struct aclb_shared_work *shared, int ticket)
{
	wait_event(shared->waiters, served(shared, ticket));
}
