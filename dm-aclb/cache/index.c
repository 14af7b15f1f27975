// SPDX-License-Identifier: GPL-2.0-only
/* The memory of the index, and its hash chains. */

#include <linux/vmalloc.h>

#include "cache/range_lock.h"
#include "core/pool.h"

static unsigned int slot_bytes(unsigned int block_sectors)
{
	return sizeof(struct aclb_slot) + 2 * block_sectors / BITS_PER_BYTE;
}

/* With a ghost, these buckets and the clock, that makes aclb_slot_ram_bytes(). */
static_assert(sizeof(struct aclb_slot) == 24);

static u64 bucket_count(u64 nr_slots)
{
	return max_t(u64, nr_slots / 2, ACLB_NR_SHARDS);
}

static void *allocate(size_t bytes)
{
	return __vmalloc(bytes, GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
}

int aclb_index_create(struct aclb_pool *pool, u32 nr_slots)
{
	struct aclb_index *index = &pool->index;
	unsigned int i;

	index->nr_slots = nr_slots;
	index->nr_buckets = bucket_count(nr_slots);
	index->slot_bytes = slot_bytes(pool->block_sectors);
	index->bitmap_longs = BITS_TO_LONGS(pool->block_sectors);
	index->ghosts.size = nr_slots;

	index->slots = allocate((size_t)nr_slots * index->slot_bytes);
	index->buckets = allocate((size_t)index->nr_buckets * sizeof(u32));
	index->ghosts.marks = allocate((size_t)nr_slots * sizeof(u16));
	index->shards = allocate(ACLB_NR_SHARDS * sizeof(struct aclb_shard));
	if (!index->slots || !index->buckets || !index->ghosts.marks ||
	    !index->shards)
		return -ENOMEM;

	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		spin_lock_init(&index->shards[i].lock);
		INIT_LIST_HEAD(&index->shards[i].range_locks);
	}
	aclb_index_reset(pool);
	return 0;
}

void aclb_index_destroy(struct aclb_index *index)
{
	vfree(index->slots);
	vfree(index->buckets);
	vfree(index->ghosts.marks);
	vfree(index->shards);
}

static void reset_member(struct aclb_index *index, struct aclb_member *member)
{
	u32 i;

	for (i = 0; i < member->geometry.slots; i++) {
		struct aclb_slot *slot = aclb_slot_at(index, member->first_slot + i);

		memset(slot, 0, index->slot_bytes);
		slot->block = ACLB_NO_BLOCK;
		slot->member = member->index;
		if (!(i % SZ_64K))
			cond_resched();
	}
	aclb_clock_init(&member->clock, member->clock_memory,
			member->geometry.slots);
}

void aclb_index_reset(struct aclb_pool *pool)
{
	struct aclb_index *index = &pool->index;
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++)
		if (pool->members[i].geometry.slots)
			reset_member(index, &pool->members[i]);
	memset32(index->buckets, ACLB_NO_SLOT, index->nr_buckets);
	index->ghosts.lean = 0;
	memset16(index->ghosts.marks, 0, index->ghosts.size);
	for (i = 0; i < ACLB_NR_SHARDS; i++)
		index->shards[i].counts = (struct aclb_dirty_counts){};
	atomic_set(&index->nr_hints, 0);
	atomic_set(&index->nr_unsynced, 0);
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

void aclb_index_link(struct aclb_index *index, struct aclb_slot *slot)
{
	u32 *head = &index->buckets[aclb_bucket_of(index, slot->block)];

	slot->next = *head;
	*head = aclb_slot_number(index, slot);
}

void aclb_index_unlink(struct aclb_index *index, struct aclb_slot *slot)
{
	u32 *link = &index->buckets[aclb_bucket_of(index, slot->block)];

	while (aclb_slot_at(index, *link) != slot)
		link = &aclb_slot_at(index, *link)->next;
	*link = slot->next;
}
