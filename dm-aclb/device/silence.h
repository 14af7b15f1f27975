/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The requests that the pool can stop waiting for, when a member has failed and is silent.
 * Those are the ones in its own pages.  Such an *orphan* may still move its data at any time, so
 * it keeps references to the pages, and their owner must not use them again.
 */
#ifndef ACLB_DEVICE_SILENCE_H
#define ACLB_DEVICE_SILENCE_H

#include <linux/bio.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

struct aclb_member;

struct aclb_awaited {
	struct bio *bio;
	/* Tell the owner, once and in process context.  The request lasts until this returns. */
	void (*abandon)(struct aclb_awaited *awaited);
	/* Free an orphan.  Any context. */
	void (*release)(struct aclb_awaited *awaited);

	struct list_head link;
	atomic_t holders;	/* of an orphan; else 0 */
};

struct aclb_silence {
	spinlock_t lock;	/* guards @awaited; interrupts off */
	struct list_head awaited;
	atomic_t orphans;
	atomic_t blocking;	/* requests in flight that the member's counters leave out */
	atomic_t answers;	/* to those */

	/* For health/watchdog.c, under pool->config_lock. */
	u64 progress;
	unsigned long heard;	/* in jiffies */
	unsigned long probed;	/* likewise */
	bool probing;
	unsigned int rejoins;
	struct work_struct probe;
};

void aclb_silence_init(struct aclb_member *member);

/* Block until the device has ended all that is left. */
void aclb_silence_drain(struct aclb_member *member);

/* Whether it has none of those.  Any context. */
bool aclb_silence_is_drained(struct aclb_member *member);

/* Just before submitting it. */
void aclb_await_begin(struct aclb_member *member, struct aclb_awaited *awaited);

/* At its end.  Returns false if it is an orphan, which is then gone. */
bool aclb_await_end(struct aclb_member *member, struct aclb_awaited *awaited);

/* Make orphans of them all.  Process context. */
void aclb_member_abandon(struct aclb_member *member);

#endif /* ACLB_DEVICE_SILENCE_H */
