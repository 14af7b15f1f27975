/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The hash table that finds a block's copies.  To read or change a block, use block.h.
 *
 * A link names a slot of any member in 32 bits: the number of its chunk, and its
 * offset in that.  So members come and go, and the others' links stay as they are.
 */
#ifndef ACLB_CACHE_INDEX_H
#define ACLB_CACHE_INDEX_H

#include <linux/hash.h>

#include "cache/slots.h"
#include "cache/tally.h"

#define ACLB_SHARD_BITS		10
#define ACLB_NR_SHARDS		((u32)BIT(ACLB_SHARD_BITS))
#define ACLB_NO_LINK		U32_MAX
#define ACLB_CHUNK_SLOTS	((u32)BIT(ACLB_CHUNK_SHIFT))

/* Each member's last chunk may be part used. */
#define ACLB_NR_CHUNKS		((ACLB_MAX_SLOTS >> ACLB_CHUNK_SHIFT) + ACLB_MAX_MEMBERS)

struct aclb_shard {
	spinlock_t lock;	/* guards this, and its blocks' chains and slots */
	u32 nr_buckets;
	u32 *buckets;
	u32 nr_cell_buckets;	/* see log.h */
	u32 *cell_buckets;
	u64 generation;		/* of its blocks' newest cell */
	struct list_head range_locks;	/* oldest first */
} ____cacheline_aligned_in_smp;

/* The caller serialises changes of its size and its members. */
struct aclb_index {
	u32 *buckets;		/* of all the shards */
	u32 nr_slots;		/* of the members that it has */
	u32 sized_for;		/* the slots that @buckets and @ghosts were made for */
	struct aclb_shard *shards;
	struct aclb_volume_tally *tallies;	/* by number */
	struct aclb_ghosts ghosts;
	struct aclb_slot *chunks[ACLB_NR_CHUNKS];

	atomic_t nr_unsynced ____cacheline_aligned_in_smp;
};

/* These may block. */
int aclb_index_create(struct aclb_index *index, u32 nr_slots);
void aclb_index_destroy(struct aclb_index *index);

/* Make it empty.  The caller sees to the members' slots. */
void aclb_index_reset(struct aclb_index *index);

/* Take in the slots of @members.  Those in mask @kept have copies that are linked already. */
void aclb_index_set_members(struct aclb_index *index, const struct aclb_members *members,
			    unsigned long kept);

/* These two may be called while I/O runs.  The member's slots must all be free. */
void aclb_index_add_member(struct aclb_index *index, const struct aclb_member *member);
void aclb_index_remove_member(struct aclb_index *index, const struct aclb_member *member);

/* Suit the hash table to the number of slots.  Without memory it stays, and is only slower. */
void aclb_index_resize(struct aclb_index *index);

static inline struct aclb_slot *aclb_index_slot(const struct aclb_index *index, u32 link)
{
	return &index->chunks[link / ACLB_CHUNK_SLOTS][link % ACLB_CHUNK_SLOTS];
}

static inline u32 aclb_index_link_of(const struct aclb_member *member, aclb_slot_t nr)
{
	return member->slots->chunks[from_slot(nr) / ACLB_CHUNK_SLOTS] * ACLB_CHUNK_SLOTS +
	       from_slot(nr) % ACLB_CHUNK_SLOTS;
}

/* The top bits choose the shard, and the next ones its bucket. */
static inline u64 aclb_block_hash(aclb_block_t block)
{
	return from_block(block) * GOLDEN_RATIO_64;
}

static inline struct aclb_shard *aclb_shard_of(const struct aclb_index *index, aclb_block_t block)
{
	return &index->shards[aclb_block_hash(block) >> (64 - ACLB_SHARD_BITS)];
}

static inline u32 aclb_bucket_of(aclb_block_t block, u32 nr_buckets)
{
	return reciprocal_scale(aclb_block_hash(block) >> (32 - ACLB_SHARD_BITS), nr_buckets);
}

/* The rest need the shard lock of the block. */

static inline u32 *aclb_chain_of(const struct aclb_shard *shard, aclb_block_t block)
{
	return &shard->buckets[aclb_bucket_of(block, shard->nr_buckets)];
}

/* The first copy of @block in the chain that starts at @link. */
static inline struct aclb_slot *aclb_index_find(const struct aclb_index *index, u32 link,
						aclb_block_t block)
{
	while (link != ACLB_NO_LINK) {
		struct aclb_slot *slot = aclb_index_slot(index, link);

		if (slot->block == block)
			return slot;
		link = *aclb_slot_next(slot);
	}
	return NULL;
}

/* Make @slot, which is @member's, the first of its block's copies. */
void aclb_index_link(struct aclb_index *index, const struct aclb_member *member,
		     struct aclb_slot *slot);
void aclb_index_unlink(struct aclb_index *index, struct aclb_slot *slot);

#endif /* ACLB_CACHE_INDEX_H */
