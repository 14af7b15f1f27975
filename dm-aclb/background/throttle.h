/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Writes that wait for a volume's cleaner, in a pool that is full of dirty data.  At the origin
 * they would only break up its sweep, which takes less of the disk's time for each.  That is not
 * so of writes that are close together, which need no long seeks either.
 */
#ifndef ACLB_BACKGROUND_THROTTLE_H
#define ACLB_BACKGROUND_THROTTLE_H

#include <linux/blkdev.h>
#include <linux/spinlock.h>

#include "core/waiter.h"

struct aclb_throttle {
	spinlock_t lock;	/* guards the next three; interrupts off */
	bool on;
	sector_t last;		/* where the latest write that found no room was bound */
	struct list_head waiters;
	struct delayed_work lapse;	/* ends it if the cleaner has stalled, or was stopped */
};

void aclb_throttle_init(struct aclb_throttle *throttle);

/* For the cleaner, when it has made room, or is about to.  All that wait go on. */
void aclb_throttle_renew(struct aclb_throttle *throttle, struct workqueue_struct *wq);

/* Likewise when it will not.  It may block. */
void aclb_throttle_end(struct aclb_throttle *throttle);

/* Returns false if a write to @sector is not to wait.  Needs interrupts off. */
bool aclb_throttle_await(struct aclb_throttle *throttle, struct aclb_waiter *waiter,
			 sector_t sector);

#endif /* ACLB_BACKGROUND_THROTTLE_H */
