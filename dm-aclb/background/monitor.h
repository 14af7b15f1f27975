/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The slow loop: it turns the per-CPU counters into each stream's regime, and runs
 * the member sampler and the rebalancer.  It sleeps while the pool is idle.
 */
#ifndef ACLB_BACKGROUND_MONITOR_H
#define ACLB_BACKGROUND_MONITOR_H

#include <linux/hrtimer.h>

#include "core/pool.h"
#include "policy/cleaning.h"

struct aclb_monitor {
	struct aclb_pool *pool;

	/* Written by the monitor, read anywhere. */
	bool awake;
	bool spiking;		/* a stream that is not calm is doing I/O now */

	unsigned long last_request ____cacheline_aligned_in_smp;	/* jiffies */
	u64 woken_ns;		/* set by whoever wakes it */
	struct hrtimer timer;
	struct work_struct work;

	/* The work's own. */
	u64 tick_ns;
	u64 epoch_ns;
	u64 pass_ns;
	bool streams_quiet;
	bool members_quiet;
	u32 streams_on[ACLB_MAX_MEMBERS];
};

/* These may block. */
void aclb_monitor_init(struct aclb_pool *pool);
void aclb_monitor_start(struct aclb_pool *pool);
void aclb_monitor_stop(struct aclb_pool *pool);

/* Wake it if it sleeps.  Any context.  A stopped pool ignores it. */
static inline void aclb_kick_monitor(struct aclb_pool *pool)
{
	struct aclb_monitor *monitor = pool->monitor;

	if (likely(READ_ONCE(monitor->awake)))
		return;
	WRITE_ONCE(monitor->awake, true);
	WRITE_ONCE(monitor->woken_ns, ktime_get_ns());
	queue_work(pool->background_wq, &monitor->work);
}

/* Run it now, in case its period has changed.  Any context. */
void aclb_monitor_refresh(struct aclb_pool *pool);

/* Whether background work can have the devices to itself. */
static inline bool aclb_monitor_idle(const struct aclb_monitor *monitor)
{
	return time_after(jiffies, READ_ONCE(monitor->last_request) +
				   msecs_to_jiffies(ACLB_IDLE_MS));
}

#endif /* ACLB_BACKGROUND_MONITOR_H */
