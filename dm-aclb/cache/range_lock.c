// SPDX-License-Identifier: GPL-2.0-only
/* Granting range locks in the order in which they were taken. */

#include "cache/block.h"
#include "cache/range_lock.h"

static bool must_wait(struct aclb_shard *shard, const struct aclb_range_lock *range)
{
	const struct aclb_range_lock *older;

	lockdep_assert_held(&shard->lock);
	list_for_each_entry(older, &shard->range_locks, link) {
		if (older == range)
			break;
		if (older->block == range->block && (older->needs & range->needs) &&
		    older->first < range->end && range->first < older->end)
			return true;
	}
	return false;
}

static void grant_waiting(struct aclb_block *block)
{
	struct aclb_range_lock *range;

	list_for_each_entry(range, &block->shard->range_locks, link) {
		if (range->granted || range->block != block->number ||
		    must_wait(block->shard, range))
			continue;
		range->granted = true;
		range->wake(range);
	}
}

static void invalidate(struct aclb_range_lock *victim, const struct aclb_range_lock *write)
{
	bitmap_set(victim->invalidated, write->first, write->end - write->first);
}

bool aclb_range_lock_take(struct aclb_block *block, struct aclb_range_lock *range, u8 needs)
{
	struct aclb_range_lock *older;

	range->block = block->number;
	range->needs = needs;
	range->dirty_copies = 0;
	range->passive = false;
	bitmap_zero(range->invalidated, ACLB_MAX_BLOCK_SECTORS);

	list_for_each_entry(older, &block->shard->range_locks, link) {
		if (older->block != range->block)
			continue;
		if (range->kind == ACLB_LOCKER_WRITE && older->kind != ACLB_LOCKER_WRITE)
			invalidate(older, range);
		if (range->kind == ACLB_LOCKER_FILL && older->kind == ACLB_LOCKER_WRITE)
			invalidate(range, older);
	}
	list_add_tail(&range->link, &block->shard->range_locks);
	range->granted = !must_wait(block->shard, range);
	return range->granted;
}

bool aclb_range_lock_change(struct aclb_block *block, struct aclb_range_lock *range, u8 needs)
{
	bool gives_up = range->needs & ~needs;

	range->needs = needs;
	range->granted = !must_wait(block->shard, range);
	if (gives_up)
		grant_waiting(block);
	return range->granted;
}

void aclb_range_lock_release(struct aclb_block *block, struct aclb_range_lock *range)
{
	lockdep_assert_held(&block->shard->lock);
	list_del(&range->link);
	grant_waiting(block);
}

struct aclb_range_lock *aclb_range_lock_find(struct aclb_block *block, enum aclb_locker kind)
{
	struct aclb_range_lock *range;

	lockdep_assert_held(&block->shard->lock);
	list_for_each_entry_reverse(range, &block->shard->range_locks, link)
		if (range->block == block->number && range->kind == kind)
			return range;
	return NULL;
}

bool aclb_range_locked(struct aclb_block *block)
{
	struct aclb_range_lock *range;

	lockdep_assert_held(&block->shard->lock);
	list_for_each_entry(range, &block->shard->range_locks, link)
		if (range->block == block->number && !range->passive)
			return true;
	return false;
}

bool aclb_range_locks_dirtying(struct aclb_block *block, bool paged)
{
	struct aclb_range_lock *range;

	lockdep_assert_held(&block->shard->lock);
	list_for_each_entry(range, &block->shard->range_locks, link)
		if (range->block == block->number && range->dirty_copies && range->paged == paged)
			return true;
	return false;
}

void aclb_range_locks_invalidate(struct aclb_cache *cache, struct aclb_shard *shard, sector_t first,
				 sector_t end)
{
	struct aclb_range_lock *range;

	lockdep_assert_held(&shard->lock);
	list_for_each_entry(range, &shard->range_locks, link) {
		sector_t start = aclb_block_start(cache, range->block);
		sector_t from = max(first, start + range->first);
		sector_t to = min(end, start + range->end);

		if (from < to)
			bitmap_set(range->invalidated, from - start, to - from);
	}
}
