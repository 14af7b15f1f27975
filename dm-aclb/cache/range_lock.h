/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The order of operations on a block, whether it is cached or not.
 *
 * Whatever changes a range of sectors first takes a range lock on it, which says
 * whether it needs the copies, the origin, or both.  A lock is granted when no
 * older one overlaps it and needs the same.  A read takes one only to make sure
 * of a mismatch.
 *
 * A write must not wait for the origin just because a fill or the cleaner is
 * there.  So those give up the copies for that time, and a write that passes
 * them invalidates its sectors for them: they leave those as they find them.
 *
 * Every function needs the block's lock, and none blocks.
 */
#ifndef ACLB_CACHE_RANGE_LOCK_H
#define ACLB_CACHE_RANGE_LOCK_H

#include "cache/index.h"

struct aclb_block;
struct aclb_cache;

enum aclb_locker {
	ACLB_LOCKER_WRITE,
	ACLB_LOCKER_FILL,
	ACLB_LOCKER_BATCH,
	ACLB_LOCKER_READ,
};

#define ACLB_NEEDS_COPIES	BIT(0)
#define ACLB_NEEDS_ORIGIN	BIT(1)

struct aclb_range_lock {
	/* Set by the owner. */
	enum aclb_locker kind;
	u16 first;
	u16 end;
	u8 dirty_copies;	/* that a write in flight is making, on as many drives */
	bool paged;		/* in cells */
	/* Called under the lock when a range lock that had to wait is granted. */
	void (*wake)(struct aclb_range_lock *range);

	bool passive;		/* set once it is taken: its holder will change no copy */

	u8 needs;
	bool granted;
	aclb_block_t block;
	struct list_head link;
	ACLB_DECLARE_SECTORS(invalidated);
};

/* These two return true if the range lock is granted; if not, ->wake will be called. */
bool aclb_range_lock_take(struct aclb_block *block, struct aclb_range_lock *range, u8 needs);
bool aclb_range_lock_change(struct aclb_block *block, struct aclb_range_lock *range, u8 needs);

/*
 * Keep new writes off the copies without waiting for those already queued.
 * This is for a fill, which they have invalidated and which will avoid them.
 */
static inline void aclb_range_lock_bar_writes(struct aclb_range_lock *range)
{
	range->needs = ACLB_NEEDS_COPIES;
}

void aclb_range_lock_release(struct aclb_block *block, struct aclb_range_lock *range);

/* The newest of that @kind, or NULL. */
struct aclb_range_lock *aclb_range_lock_find(struct aclb_block *block, enum aclb_locker kind);

/* Whether any but a passive one is held, or waited for. */
bool aclb_range_locked(struct aclb_block *block);

/* Whether a write in flight is making dirty copies in cells, if @paged, or else in slots. */
bool aclb_range_locks_dirtying(struct aclb_block *block, bool paged);

/* Invalidate addresses [@first, @end) for every range lock in a locked shard. */
void aclb_range_locks_invalidate(struct aclb_cache *cache, struct aclb_shard *shard, sector_t first,
				 sector_t end);

#endif /* ACLB_CACHE_RANGE_LOCK_H */
