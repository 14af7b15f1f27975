// SPDX-License-Identifier: GPL-2.0-only
/* It is on only for as long as the cleaner goes on saying so. */

#include "background/throttle.h"

#define PATIENCE	(2 * HZ)
#define NEAR_SECTORS	(SZ_4M >> SECTOR_SHIFT)

static void set(struct aclb_throttle *throttle, bool on)
{
	spin_lock_irq(&throttle->lock);
	WRITE_ONCE(throttle->on, on);
	aclb_waiters_wake(&throttle->waiters);
	spin_unlock_irq(&throttle->lock);
}

static void lapse_fn(struct work_struct *work)
{
	set(container_of(work, struct aclb_throttle, lapse.work), false);
}

void aclb_throttle_init(struct aclb_throttle *throttle)
{
	spin_lock_init(&throttle->lock);
	INIT_LIST_HEAD(&throttle->waiters);
	INIT_DELAYED_WORK(&throttle->lapse, lapse_fn);
}

void aclb_throttle_renew(struct aclb_throttle *throttle, struct workqueue_struct *wq)
{
	set(throttle, true);
	mod_delayed_work(wq, &throttle->lapse, PATIENCE);
}

void aclb_throttle_end(struct aclb_throttle *throttle)
{
	cancel_delayed_work_sync(&throttle->lapse);
	set(throttle, false);
}

bool aclb_throttle_await(struct aclb_throttle *throttle, struct aclb_waiter *waiter,
			 sector_t sector)
{
	bool waits;

	lockdep_assert_irqs_disabled();
	if (!READ_ONCE(throttle->on))
		return false;
	spin_lock(&throttle->lock);
	waits = throttle->on && abs((s64)(sector - throttle->last)) > NEAR_SECTORS;
	throttle->last = sector;
	if (waits)
		list_add_tail(&waiter->link, &throttle->waiters);
	spin_unlock(&throttle->lock);
	return waits;
}
