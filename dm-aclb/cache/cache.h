/* SPDX-License-Identifier: GPL-2.0-only */
/* What is cached where: the members, the index over their slots, and who owns what. */
#ifndef ACLB_CACHE_CACHE_H
#define ACLB_CACHE_CACHE_H

#include "cache/alloc.h"
#include "cache/log.h"
#include "cache/placer.h"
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

	bool doubted;		/* some data may be wrong, until a scrub has ended */
	bool has_loose;		/* slots, that no scrub has been asked to see to */
	atomic_long_t rotten_sectors;	/* see rot.h */
	struct xarray rotten;		/* their bitmaps by block; interrupts off */

	struct aclb_market market;

	struct aclb_members members;
	struct aclb_index index;
	struct aclb_page_log log;
	struct aclb_streams streams;
	struct aclb_placer placer ____cacheline_aligned_in_smp;
};

static inline bool aclb_origins_may_sleep(const struct aclb_cache *cache)
{
	return READ_ONCE(cache->config->values.sleep_minutes);
}

static inline aclb_block_t aclb_block_of(const struct aclb_cache *cache, sector_t address)
{
	return to_block(address >> cache->block_shift);
}

/* The address of its first sector. */
static inline sector_t aclb_block_start(const struct aclb_cache *cache, aclb_block_t block)
{
	return from_block(block) << cache->block_shift;
}

static inline u32 aclb_block_volume(const struct aclb_cache *cache, aclb_block_t block)
{
	return aclb_address_volume(aclb_block_start(cache, block));
}

static inline struct aclb_tally_part *aclb_block_tally(struct aclb_cache *cache, aclb_block_t block)
{
	return &cache->index.tallies[aclb_block_volume(cache, block)]
			.parts[aclb_block_hash(block) >> (64 - ACLB_TALLY_BITS)];
}

static inline struct aclb_member *aclb_slot_member(const struct aclb_cache *cache,
						   const struct aclb_slot *slot)
{
	return cache->members.by_id[slot->member];
}

#endif /* ACLB_CACHE_CACHE_H */
