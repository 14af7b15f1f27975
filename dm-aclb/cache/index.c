// SPDX-License-Identifier: GPL-2.0-only
/* The hash chains, and the chunks that their links go through. */

#include <linux/vmalloc.h>

#include "cache/range_lock.h"

static void *allocate(size_t bytes)
{
	return __vmalloc(bytes, GFP_KERNEL | __GFP_ZERO | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
}

/* Each slot goes last in its new chain, because the order of a block's copies matters. */
static void rehash_chain(struct aclb_index *index, u32 link)
{
	while (link != ACLB_NO_LINK) {
		struct aclb_slot *slot = aclb_index_slot(index, link);
		u32 *last = &index->buckets[aclb_bucket_of(index, slot->block)];

		while (*last != ACLB_NO_LINK)
			last = &aclb_index_slot(index, *last)->next;
		*last = link;
		link = slot->next;
		slot->next = ACLB_NO_LINK;
	}
}

/* Blocks change shards, which does no harm: the shards' counts are only ever summed. */
static int grow(struct aclb_index *index, u32 nr_slots)
{
	u32 nr_buckets = max_t(u32, nr_slots / 2, ACLB_NR_SHARDS), i;
	u32 *buckets = allocate((size_t)nr_buckets * sizeof(*buckets));
	u16 *marks = allocate((size_t)nr_slots * sizeof(*marks));
	bool enough = buckets && marks;

	if (enough) {
		memset32(buckets, ACLB_NO_LINK, nr_buckets);
		swap(index->buckets, buckets);
		swap(index->nr_buckets, nr_buckets);
		swap(index->ghosts.marks, marks);
		index->sized_for = nr_slots;
		for (i = 0; i < nr_buckets; i++) {
			rehash_chain(index, buckets[i]);
			if (!(i % SZ_4K))
				cond_resched();
		}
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
		index->ghosts.lean = 0;
	index->ghosts.size = min(index->nr_slots, index->sized_for);
}

int aclb_index_create(struct aclb_index *index, u32 nr_slots)
{
	unsigned int i;

	index->shards = allocate(ACLB_NR_SHARDS * sizeof(struct aclb_shard));
	if (!index->shards)
		return -ENOMEM;
	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		spin_lock_init(&index->shards[i].lock);
		INIT_LIST_HEAD(&index->shards[i].range_locks);
	}
	return grow(index, nr_slots);
}

void aclb_index_destroy(struct aclb_index *index)
{
	vfree(index->buckets);
	vfree(index->ghosts.marks);
	vfree(index->shards);
}

void aclb_index_reset(struct aclb_index *index, const struct aclb_members *members)
{
	struct aclb_member *member;
	unsigned int i;

	aclb_for_each_member(member, members, members->listed)
		aclb_slots_reset(member);
	memset32(index->buckets, ACLB_NO_LINK, index->nr_buckets);
	index->ghosts.lean = 0;
	memset16(index->ghosts.marks, 0, index->sized_for);
	for (i = 0; i < ACLB_NR_SHARDS; i++)
		index->shards[i].counts = (struct aclb_dirty_counts){};
	atomic_set(&index->nr_hints, 0);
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
		index->slot_bytes = member->slots->slot_bytes;
	}
	index->nr_slots += member->geometry.slots;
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

void aclb_index_dirty_totals(struct aclb_index *index, struct aclb_dirty_totals *totals)
{
	unsigned int i;

	*totals = (struct aclb_dirty_totals){};
	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		struct aclb_shard *shard = &index->shards[i];
		struct aclb_range_lock *range;

		spin_lock_irq(&shard->lock);
		totals->counts.dirty_sectors += shard->counts.dirty_sectors;
		totals->counts.lone_sectors += shard->counts.lone_sectors;
		totals->counts.stranded_sectors += shard->counts.stranded_sectors;
		list_for_each_entry(range, &shard->range_locks, link) {
			totals->dirtying |= range->dirty_copies > 0;
			totals->dirtying_lone |= range->dirty_copies == 1;
		}
		spin_unlock_irq(&shard->lock);
	}
}

static u32 *chain_of(struct aclb_index *index, const struct aclb_slot *slot)
{
	u32 bucket = aclb_bucket_of(index, slot->block);

	lockdep_assert_held(&aclb_shard_of(index, bucket)->lock);
	return &index->buckets[bucket];
}

void aclb_index_link(struct aclb_index *index, const struct aclb_member *member,
		     struct aclb_slot *slot)
{
	u32 *head = chain_of(index, slot), nr = from_slot(aclb_slot_nr(member, slot));

	slot->next = *head;
	*head = member->slots->chunks[nr / ACLB_CHUNK_SLOTS] * ACLB_CHUNK_SLOTS +
		nr % ACLB_CHUNK_SLOTS;
}

void aclb_index_unlink(struct aclb_index *index, struct aclb_slot *slot)
{
	u32 *link = chain_of(index, slot);

	while (aclb_index_slot(index, *link) != slot)
		link = &aclb_index_slot(index, *link)->next;
	*link = slot->next;
}
