/* SPDX-License-Identifier: GPL-2.0-only */
/* The dirty data of members that have failed. */
#ifndef ACLB_HEALTH_RESCUE_H
#define ACLB_HEALTH_RESCUE_H

#include <linux/list.h>

#include "cache/cursor.h"

struct aclb_pool;

/* The masks are of failed members.  Under pool->lock, but for @failed_by_operator. */
struct aclb_rescue {
	unsigned long failed_purged;		/* their copies are no longer valid */
	unsigned long purging;			/* that is under way, a step at a time */
	struct aclb_cursor cursor;		/* of those steps */
	unsigned long failed_with_claims;	/* that may be durable */
	unsigned long failed_with_data;		/* dirty, and on no other member */
	unsigned long failed_by_operator;	/* these are never read */
	unsigned long recorded_failed;		/* some superblock may call them failed */
	unsigned long kept;		/* the superblocks still call them members */
	unsigned long sources;		/* have stranded data, and can be read */
	bool copying;			/* the stranded data is being copied */
	atomic_t passes;		/* that the repair has made over @sources */
	struct list_head waiters;	/* flushes and FUA writes */
};

/* These need pool->lock.  Returns true if a newly @failed member had claims. */
bool aclb_rescue_purge(struct aclb_pool *pool, unsigned long failed);

/* Take the next step, if any members are being purged. */
void aclb_rescue_purge_on(struct aclb_pool *pool);

/* The superblocks say that @members have failed, so their cells can undo no write any more. */
void aclb_rescue_give_up(struct aclb_pool *pool, unsigned long members);

/* Drop the dirty sectors that such a member still has as a last resort. */
void aclb_rescue_drop(struct aclb_pool *pool, struct aclb_member *member);

/* The failed members that the superblocks must go on listing. */
unsigned long aclb_rescue_to_keep(const struct aclb_rescue *rescue, bool stranded);

/* The members that may yet give up stranded data. */
static inline unsigned long aclb_rescue_candidates(const struct aclb_rescue *rescue)
{
	return rescue->failed_with_data ?
	       rescue->failed_with_claims & ~rescue->failed_by_operator : 0;
}

/* Call it once the superblocks are up to date, with the sectors that are @stranded. */
void aclb_rescue_update(struct aclb_pool *pool, s64 stranded);

#endif /* ACLB_HEALTH_RESCUE_H */
