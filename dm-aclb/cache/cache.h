/* SPDX-License-Identifier: GPL-2.0-only */
/* What is cached where: the members, the index over their slots, and who owns what. */
#ifndef ACLB_CACHE_CACHE_H
#define ACLB_CACHE_CACHE_H

#include "cache/alloc.h"
#include "cache/index.h"
#include "stream/request.h"
#include "stream/stream.h"

struct aclb_cache {
	/* Fixed when the pool is formatted. */
	unsigned int block_sectors;
	unsigned int block_shift;
	unsigned int sector_bytes;
	unsigned int bitmap_longs;	/* in a bitmap of a block's sectors */

	/* Of the table that is bound. */
	const struct aclb_config *config;
	struct aclb_requests *requests;

	struct aclb_members members;
	struct aclb_index index;
	struct aclb_streams streams;
	struct aclb_alloc alloc ____cacheline_aligned_in_smp;
};

static inline aclb_block_t aclb_block_of(const struct aclb_cache *cache, sector_t sector)
{
	return to_block(sector >> cache->block_shift);
}

/* Where a block begins on the origin. */
static inline sector_t aclb_block_start(const struct aclb_cache *cache, aclb_block_t block)
{
	return from_block(block) << cache->block_shift;
}

static inline struct aclb_member *aclb_slot_member(const struct aclb_cache *cache,
						   const struct aclb_slot *slot)
{
	return cache->members.by_id[slot->member];
}

static inline unsigned long *aclb_valid(struct aclb_slot *slot)
{
	return slot->bits;
}

static inline unsigned long *aclb_dirty(const struct aclb_cache *cache, struct aclb_slot *slot)
{
	return slot->bits + cache->bitmap_longs;
}

/* For going over the slots of all members.  It starts as zeroes. */
struct aclb_cursor {
	unsigned int member;
	u32 nr;
};

/* The slot at @cursor, which moves on.  NULL after the last, and then it starts again. */
static inline struct aclb_slot *aclb_next_slot(const struct aclb_cache *cache,
					       struct aclb_cursor *cursor)
{
	for (; cursor->member < ACLB_MAX_MEMBERS; cursor->member++, cursor->nr = 0) {
		const struct aclb_member *member = cache->members.by_id[cursor->member];

		if (member && cursor->nr < member->geometry.slots)
			return aclb_slot_at(member, to_slot(cursor->nr++));
	}
	cursor->member = 0;
	return NULL;
}

#endif /* ACLB_CACHE_CACHE_H */
