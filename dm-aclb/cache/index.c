// SPDX-License-Identifier: GPL-2.0-only
/* The hash chains, and the chunks that their links go through. */

#include <linux/vmalloc.h>

#include "cache/index.h"

static void *allocate(size_t bytes)
{
	return __vmalloc(bytes, GFP_KERNEL | __GFP_ZERO | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
}

/* Each slot goes last in its new chain, because the order of a block's copies matters. */
static void rehash_chain(struct aclb_index *index, struct aclb_shard *shard, u32 link)
{
	while (link != ACLB_NO_LINK) {
		struct aclb_slot *slot = aclb_index_slot(index, link);
		u32 *last = aclb_chain_of(shard, slot->block);

		while (*last != ACLB_NO_LINK)
			last = aclb_slot_next(aclb_index_slot(index, *last));
		*last = link;
		link = *aclb_slot_next(slot);
		*aclb_slot_next(slot) = ACLB_NO_LINK;
	}
}

/* I/O waits for one shard at a time. */
static void rehash_shard(struct aclb_index *index, struct aclb_shard *shard, u32 *buckets,
			 u32 nr_buckets)
{
	u32 i;

	memset32(buckets, ACLB_NO_LINK, nr_buckets);
	spin_lock_irq(&shard->lock);
	swap(shard->buckets, buckets);
	swap(shard->nr_buckets, nr_buckets);
	for (i = 0; i < nr_buckets; i++)
		rehash_chain(index, shard, buckets[i]);
	spin_unlock_irq(&shard->lock);
	cond_resched();
}

static int grow(struct aclb_index *index, u32 nr_slots)
{
	size_t per_shard = max(DIV_ROUND_UP(nr_slots / 2, ACLB_NR_SHARDS), 1U), i;
	u32 *buckets = allocate(per_shard * ACLB_NR_SHARDS * sizeof(*buckets));
	u16 *marks = allocate((size_t)nr_slots * sizeof(*marks));
	bool enough = buckets && marks;

	if (enough) {
		/* Ghosts are used under some shard's lock, so the old are unused after this. */
		marks = xchg(&index->ghosts.marks, marks);
		for (i = 0; i < ACLB_NR_SHARDS; i++)
			rehash_shard(index, &index->shards[i], buckets + i * per_shard, per_shard);
		swap(index->buckets, buckets);
		index->sized_for = nr_slots;
	}
	vfree(buckets);
	vfree(marks);
	return enough ? 0 : -ENOMEM;
}

void aclb_index_resize(struct aclb_index *index)
{
	/* Rehashing takes long, and slightly longer chains cost little. */
	if (index->nr_slots > index->sized_for + index->sized_for / 4)
		grow(index, index->nr_slots);
	if (index->ghosts.size != min(index->nr_slots, index->sized_for))
		WRITE_ONCE(index->ghosts.lean, 0);
	WRITE_ONCE(index->ghosts.size, min(index->nr_slots, index->sized_for));
}

int aclb_index_create(struct aclb_index *index, u32 nr_slots)
{
	unsigned int i, j;

	index->shards = allocate(ACLB_NR_SHARDS * sizeof(*index->shards));
	index->tallies = allocate(ACLB_MAX_VOLUMES * sizeof(*index->tallies));
	if (!index->shards || !index->tallies)
		return -ENOMEM;
	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		spin_lock_init(&index->shards[i].lock);
		INIT_LIST_HEAD(&index->shards[i].range_locks);
	}
	for (i = 0; i < ACLB_MAX_VOLUMES; i++)
		for (j = 0; j < ARRAY_SIZE(index->tallies->parts); j++)
			spin_lock_init(&index->tallies[i].parts[j].lock);
	return grow(index, nr_slots);
}

void aclb_index_destroy(struct aclb_index *index)
{
	vfree(index->buckets);
	vfree(index->ghosts.marks);
	vfree(index->tallies);
	vfree(index->shards);
}

void aclb_index_reset(struct aclb_index *index)
{
	unsigned int i;

	for (i = 0; i < ACLB_NR_SHARDS; i++)
		memset32(index->shards[i].buckets, ACLB_NO_LINK, index->shards[i].nr_buckets);
	index->ghosts.lean = 0;
	memset16(index->ghosts.marks, 0, index->sized_for);
	for (i = 0; i < ACLB_MAX_VOLUMES; i++)
		aclb_tally_clear(&index->tallies[i]);
	atomic_set(&index->nr_unsynced, 0);
}

static void add_member(struct aclb_index *index, const struct aclb_member *member, bool numbered)
{
	u16 *chunk = member->slots->chunks, unused = 0;
	u32 nr;

	for (nr = 0; nr < member->geometry.slots; nr += ACLB_CHUNK_SLOTS, chunk++) {
		while (index->chunks[unused])
			unused++;
		if (!numbered)
			*chunk = unused;
		index->chunks[*chunk] = aclb_slot_at(member, to_slot(nr));
	}
	WRITE_ONCE(index->nr_slots, index->nr_slots + member->geometry.slots);
}

void aclb_index_add_member(struct aclb_index *index, const struct aclb_member *member)
{
	add_member(index, member, false);
}

void aclb_index_remove_member(struct aclb_index *index, const struct aclb_member *member)
{
	u32 i;

	for (i = 0; i < DIV_ROUND_UP(member->geometry.slots, ACLB_CHUNK_SLOTS); i++)
		index->chunks[member->slots->chunks[i]] = NULL;
	WRITE_ONCE(index->nr_slots, index->nr_slots - member->geometry.slots);
}

void aclb_index_set_members(struct aclb_index *index, const struct aclb_members *members,
			    unsigned long kept)
{
	struct aclb_member *member;

	memset(index->chunks, 0, sizeof(index->chunks));
	index->nr_slots = 0;
	aclb_for_each_member(member, members, kept)
		add_member(index, member, true);
	aclb_for_each_member(member, members, ~kept)
		add_member(index, member, false);
}

static u32 *chain_of(struct aclb_index *index, const struct aclb_slot *slot)
{
	struct aclb_shard *shard = aclb_shard_of(index, slot->block);

	lockdep_assert_held(&shard->lock);
	return aclb_chain_of(shard, slot->block);
}

void aclb_index_link(struct aclb_index *index, const struct aclb_member *member,
		     struct aclb_slot *slot)
{
	u32 *head = chain_of(index, slot);

	*aclb_slot_next(slot) = *head;
	*head = aclb_index_link_of(member, aclb_slot_nr(member, slot));
}

void aclb_index_unlink(struct aclb_index *index, struct aclb_slot *slot)
{
	u32 *link = chain_of(index, slot);

	while (aclb_index_slot(index, *link) != slot)
		link = aclb_slot_next(aclb_index_slot(index, *link));
	*link = *aclb_slot_next(slot);
}
