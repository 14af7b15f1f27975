/* SPDX-License-Identifier: GPL-2.0-only */
/* The dirty sectors that no copy has intact.  Nothing here blocks, except where noted. */
#ifndef ACLB_CACHE_ROT_H
#define ACLB_CACHE_ROT_H

#include "cache/block.h"

static inline bool aclb_has_rot(const struct aclb_cache *cache)
{
	return atomic_long_read(&cache->rotten_sectors);
}

/* Its slots must not be written: a crash would then leave them loose, and so believed. */
static inline bool aclb_block_has_rot(const struct aclb_block *block)
{
	return unlikely(aclb_has_rot(block->cache)) &&
	       xa_load(&block->cache->rotten, from_block(block->number));
}

/*
 * Make @sectors those of a block that the caller has a range lock on.  Returns true if they are
 * the pool's first, or it has lost its last.  It may block.
 */
bool aclb_rot_set(struct aclb_cache *cache, aclb_block_t block, const unsigned long *sectors);

/* Those of the first block from *@block on that has any.  False if none does. */
bool aclb_rot_find(struct aclb_cache *cache, aclb_block_t *block, unsigned long *sectors);

/* Those of just this block, which may be none. */
void aclb_rot_of_block(struct aclb_cache *cache, aclb_block_t block, unsigned long *sectors);

/* Take @sectors of a locked block off the list; with NULL, those that are not dirty. */
void aclb_rot_forget(struct aclb_block *block, const unsigned long *sectors);

u64 aclb_rot_of_volume(struct aclb_cache *cache, u32 number);

/* Nothing may be using the index. */
void aclb_rot_reset(struct aclb_cache *cache);

#endif /* ACLB_CACHE_ROT_H */
