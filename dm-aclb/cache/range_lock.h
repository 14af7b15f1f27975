/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The order of operations on a block, whether it is cached or not.
 *
 * Whatever changes a range of sectors first takes a hold on it, which says
 * whether it needs the copies, the origin, or both.  A hold is granted when no
 * older one overlaps it and needs the same.  Reads take no hold.
 *
 * A write must not wait for the origin just because a fill or the cleaner is
 * there.  So those give up the copies for that time, and a write that passes
 * them spoils its sectors for them: they leave those sectors as they find them.
 *
 * Every function needs the block's lock, and none blocks.
 */
#ifndef ACLB_CACHE_RANGE_LOCK_H
#define ACLB_CACHE_RANGE_LOCK_H

#include "cache/index.h"

struct aclb_block;

enum aclb_hold_kind {
	ACLB_HOLD_WRITE,
	ACLB_HOLD_FILL,
	ACLB_HOLD_BATCH,
};

#define ACLB_NEEDS_COPIES	BIT(0)
#define ACLB_NEEDS_ORIGIN	BIT(1)

struct aclb_hold {
	/* Set by the owner. */
	enum aclb_hold_kind kind;
	u16 first;
	u16 end;
	u8 dirty_copies;	/* that a write in flight is making, on as many drives */
	/* Called under the lock when a hold that had to wait is granted. */
	void (*wake)(struct aclb_hold *hold);

	u8 needs;
	bool granted;
	u64 block;
	struct list_head link;
	ACLB_DECLARE_SECTORS(spoiled);
};

/* These two return true if the hold is granted; if not, ->wake will be called. */
bool aclb_hold_take(struct aclb_block *block, struct aclb_hold *hold, u8 needs);
bool aclb_hold_change(struct aclb_block *block, struct aclb_hold *hold, u8 needs);

/*
 * Keep new writes off the copies without waiting for those already queued.
 * This is for a fill, which they have spoiled and which will avoid them.
 */
static inline void aclb_hold_bar_writes(struct aclb_hold *hold)
{
	hold->needs = ACLB_NEEDS_COPIES;
}

void aclb_hold_release(struct aclb_block *block, struct aclb_hold *hold);

struct aclb_hold *aclb_hold_find(struct aclb_block *block,
				 enum aclb_hold_kind kind);

/* Spoil sectors [@first, @end) of the origin for every hold in a locked shard. */
void aclb_holds_spoil(struct aclb_pool *pool, struct aclb_shard *shard,
		      sector_t first, sector_t end);

#endif /* ACLB_CACHE_RANGE_LOCK_H */
