/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The slots of all members, and the hash table that finds a block's copies.
 * To read or change a block, use block.h.
 */
#ifndef ACLB_CACHE_INDEX_H
#define ACLB_CACHE_INDEX_H

#include <linux/bitmap.h>
#include <linux/hash.h>
#include <linux/spinlock.h>

#include "format/layout.h"
#include "policy/allocation.h"

struct aclb_pool;

#define ACLB_NO_BLOCK	U64_MAX
#define ACLB_NR_SHARDS	1024

/* A bit for each sector of a block. */
#define ACLB_DECLARE_SECTORS(name) DECLARE_BITMAP(name, ACLB_MAX_BLOCK_SECTORS)

/*
 * A slot is free, or evictable, or claimed: it is claimed from its first dirty sector
 * until a record with no claim is durable.
 *
 *	free -> clean -> dirty -> cleaned -> record committed -> clean -> free
 *	                 |------- ACLB_SLOT_CLAIMED --------|
 */
enum aclb_slot_flag {
	/* The durable record may have a claim. */
	ACLB_SLOT_CLAIMED	= BIT(0),
	/* The dirty bits have changed since the record was last encoded. */
	ACLB_SLOT_CHANGED	= BIT(1),
	/* Such a change is on its way to the member. */
	ACLB_SLOT_COMMITTING	= BIT(2),
	/* The block was cached before a crash, and is waiting to be refilled. */
	ACLB_SLOT_HINT		= BIT(3),
	/* A crash may have left the mirrors different.  Reads must wait. */
	ACLB_SLOT_UNSYNCED	= BIT(4),
	/* Its member has failed.  Nothing is valid, but dirty sectors may be readable. */
	ACLB_SLOT_FAILED	= BIT(5),
	/* The block has had other copies, so a read looks for the idlest. */
	ACLB_SLOT_HAS_SIBLINGS	= BIT(6),
};

/*
 * Guarded by the shard lock of @block.  A free slot belongs to whoever takes it
 * from its member's clock.
 */
struct aclb_slot {
	u64 block;
	u32 next;		/* in the hash chain */
	atomic_t pins;		/* keep it from reuse; dropped without the lock */
	struct aclb_usage usage;
	u16 owner;		/* the tag of the stream that brought it in */
	u8 member;
	u8 flags;
	unsigned long bits[];	/* valid sectors, then dirty sectors */
};

/* Each sector counts once, however many copies it has. */
struct aclb_dirty_counts {
	s64 dirty_sectors;	/* does not include the stranded */
	s64 lone_sectors;
	s64 stranded_sectors;
};

struct aclb_shard {
	spinlock_t lock;	/* guards this, and its blocks' chains and slots */
	struct list_head range_locks;	/* oldest first */
	struct aclb_dirty_counts counts;
} ____cacheline_aligned_in_smp;

struct aclb_index {
	void *slots;
	u32 *buckets;
	struct aclb_shard *shards;
	struct aclb_ghosts ghosts;
	u32 nr_slots;
	u32 nr_buckets;
	unsigned int slot_bytes;
	unsigned int bitmap_longs;

	atomic_t nr_hints ____cacheline_aligned_in_smp;
	atomic_t nr_unsynced;
};

/* The state of the whole pool, at about one moment. */
struct aclb_dirty_totals {
	struct aclb_dirty_counts counts;
	bool dirtying;		/* a write-back write is in flight */
	bool dirtying_lone;	/* and it has only one copy */
};

/* These may block. */
int aclb_index_create(struct aclb_pool *pool, u32 nr_slots);
void aclb_index_destroy(struct aclb_index *index);
void aclb_index_reset(struct aclb_pool *pool);

/* Takes each shard lock in turn. */
void aclb_index_dirty_totals(struct aclb_index *index, struct aclb_dirty_totals *totals);

static inline struct aclb_slot *aclb_slot_at(const struct aclb_index *index,
					     u32 number)
{
	return index->slots + (size_t)number * index->slot_bytes;
}

static inline u32 aclb_slot_number(const struct aclb_index *index,
				   const struct aclb_slot *slot)
{
	return ((const void *)slot - index->slots) / index->slot_bytes;
}

static inline unsigned long *aclb_valid(struct aclb_slot *slot)
{
	return slot->bits;
}

static inline unsigned long *aclb_dirty(const struct aclb_index *index,
					struct aclb_slot *slot)
{
	return slot->bits + index->bitmap_longs;
}

static inline u32 aclb_bucket_of(const struct aclb_index *index, u64 block)
{
	return reciprocal_scale(hash_64(block, 32), index->nr_buckets);
}

static inline struct aclb_shard *aclb_shard_of(const struct aclb_index *index,
					       u32 bucket)
{
	return &index->shards[bucket % ACLB_NR_SHARDS];
}

/* The rest need the shard lock of the block. */

/* The first copy of @block in the chain that starts at slot @number. */
static inline struct aclb_slot *aclb_index_find(const struct aclb_index *index,
						u32 number, u64 block)
{
	while (number != ACLB_NO_SLOT) {
		struct aclb_slot *slot = aclb_slot_at(index, number);

		if (slot->block == block)
			return slot;
		number = slot->next;
	}
	return NULL;
}

/* Make @slot the first of its block's copies. */
void aclb_index_link(struct aclb_index *index, struct aclb_slot *slot);
void aclb_index_unlink(struct aclb_index *index, struct aclb_slot *slot);

#endif /* ACLB_CACHE_INDEX_H */
