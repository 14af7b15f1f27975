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

#define ACLB_NR_SHARDS		1024
#define ACLB_NO_LINK		U32_MAX
#define ACLB_CHUNK_SLOTS	((u32)BIT(ACLB_CHUNK_SHIFT))

/* Each member's last chunk may be part used. */
#define ACLB_NR_CHUNKS		((ACLB_MAX_SLOTS >> ACLB_CHUNK_SHIFT) + ACLB_MAX_MEMBERS)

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

/* But for the counts and what the shards guard, it changes only while no I/O runs. */
struct aclb_index {
	u32 *buckets;
	u32 nr_buckets;
	unsigned int slot_bytes;
	u32 nr_slots;		/* of the members that it has */
	u32 sized_for;		/* the slots that @buckets and @ghosts were made for */
	struct aclb_shard *shards;
	struct aclb_ghosts ghosts;
	void *chunks[ACLB_NR_CHUNKS];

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
int aclb_index_create(struct aclb_index *index, u32 nr_slots);
void aclb_index_destroy(struct aclb_index *index);

/* Make it, and the members' slots, empty. */
void aclb_index_reset(struct aclb_index *index, const struct aclb_members *members);

/* Take in the slots of @members.  Those in mask @kept have copies that are linked already. */
void aclb_index_set_members(struct aclb_index *index, const struct aclb_members *members,
			    unsigned long kept);

/* Suit the hash table to the number of slots.  Without memory it stays, and is only slower. */
void aclb_index_resize(struct aclb_index *index);

/* Takes each shard lock in turn. */
void aclb_index_dirty_totals(struct aclb_index *index, struct aclb_dirty_totals *totals);

static inline struct aclb_slot *aclb_index_slot(const struct aclb_index *index, u32 link)
{
	return index->chunks[link / ACLB_CHUNK_SLOTS] + link % ACLB_CHUNK_SLOTS * index->slot_bytes;
}

static inline u32 aclb_bucket_of(const struct aclb_index *index, aclb_block_t block)
{
	return reciprocal_scale(hash_64(from_block(block), 32), index->nr_buckets);
}

static inline struct aclb_shard *aclb_shard_of(const struct aclb_index *index,
					       u32 bucket)
{
	return &index->shards[bucket % ACLB_NR_SHARDS];
}

/* The rest need the shard lock of the block. */

/* The first copy of @block in the chain that starts at @link. */
static inline struct aclb_slot *aclb_index_find(const struct aclb_index *index, u32 link,
						aclb_block_t block)
{
	while (link != ACLB_NO_LINK) {
		struct aclb_slot *slot = aclb_index_slot(index, link);

		if (slot->block == block)
			return slot;
		link = slot->next;
	}
	return NULL;
}

/* Make @slot, which is @member's, the first of its block's copies. */
void aclb_index_link(struct aclb_index *index, const struct aclb_member *member,
		     struct aclb_slot *slot);
void aclb_index_unlink(struct aclb_index *index, struct aclb_slot *slot);

#endif /* ACLB_CACHE_INDEX_H */
