/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The slow loop: it turns the per-CPU counters into each stream's regime and a
 * plan for placement.  It sleeps while the pool is idle.
 */
#ifndef ACLB_MONITOR_H
#define ACLB_MONITOR_H

#include <linux/hrtimer.h>
#include <linux/workqueue.h>

#include "policy/plan.h"

struct aclb_member;
struct aclb_pool;

struct aclb_monitor {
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
	u64 hints_ns;
	bool streams_quiet;
	bool members_quiet;
	u32 streams_on[ACLB_MAX_MEMBERS];

	struct mutex plan_lock;	/* guards these, and each member's load */
	unsigned int current_plan;
	struct aclb_plan plans[2];
	struct aclb_member_state states[ACLB_MAX_MEMBERS];
};

/* These may block. */
void aclb_monitor_init(struct aclb_monitor *monitor);
void aclb_monitor_start(struct aclb_pool *pool);
void aclb_monitor_stop(struct aclb_pool *pool);

/* Make placement follow a change of settings or members at once. */
void aclb_monitor_replan(struct aclb_pool *pool);

/* What only user space can know of a member.  These may block. */
void aclb_monitor_set_wear(struct aclb_member *member, u64 bytes);
void aclb_monitor_set_foreign(struct aclb_member *member, struct aclb_foreign foreign,
			      u32 seconds);

/* Any context. */
void aclb_monitor_rouse(struct aclb_monitor *monitor);

/* Run it now, in case its period has changed.  Any context. */
void aclb_monitor_refresh(struct aclb_pool *pool);

static inline void aclb_monitor_wake(struct aclb_monitor *monitor)
{
	if (unlikely(!READ_ONCE(monitor->awake)))
		aclb_monitor_rouse(monitor);
}

/* Whether background work can have the devices to itself. */
static inline bool aclb_monitor_idle(const struct aclb_monitor *monitor)
{
	return time_after(jiffies, READ_ONCE(monitor->last_request) + HZ);
}

#endif /* ACLB_MONITOR_H */
