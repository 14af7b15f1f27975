/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the members that have stopped answering, and going on without them. */
#ifndef ACLB_HEALTH_WATCHDOG_H
#define ACLB_HEALTH_WATCHDOG_H

#include "core/pool.h"

struct aclb_watchdog {
	struct aclb_pool *pool;
	struct workqueue_struct *wq;
	struct workqueue_struct *probe_wq;	/* apart, since a probe may hang */
	unsigned long period;		/* of @work, in jiffies */
	struct delayed_work work;	/* runs while any member has I/O, even in a stopped pool */
	struct delayed_work rejoin;	/* is queued when an expelled member has caught up */

	/* Members; under pool->config_lock. */
	unsigned long suspects;		/* are to be probed */
	unsigned long answered;		/* have ended a request since the last probes were sent */
};

/* @rejoin is to take such members back. */
void aclb_watchdog_init(struct aclb_pool *pool, work_func_t rejoin);

/* Whether the member is expelled, and has ended all that it was sent. */
bool aclb_watchdog_has_caught_up(struct aclb_member *member);

#endif /* ACLB_HEALTH_WATCHDOG_H */
