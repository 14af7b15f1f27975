// SPDX-License-Identifier: GPL-2.0-only
/* A sweep goes over the range's blocks or over the pool's slots, whichever are fewer. */

#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/cursor.h"
#include "cache/range_lock.h"
#include "cache/sweep.h"

struct sweep {
	struct aclb_cache *cache;
	sector_t first;
	sector_t end;
	enum aclb_sweep_action action;
	bool found_dirty;
};

static void sweep_copy(struct sweep *sweep, struct aclb_block *block, struct aclb_slot *slot,
		       const unsigned long *sectors)
{
	bool hint = sweep->action == ACLB_SWEEP_DOUBT &&
		    ((slot->flags & ACLB_SLOT_HINT) ||
		     !bitmap_subset(aclb_valid(slot), aclb_dirty(sweep->cache, slot),
				    sweep->cache->block_sectors));

	aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, hint);
	if (sweep->action == ACLB_SWEEP_DROP_ALL)
		aclb_copy_remove(block, slot, sectors);
	else
		aclb_copy_forget_clean(block, slot, sectors);
}

static void release(struct aclb_block *block)
{
	struct aclb_slot *slot;

	while ((slot = aclb_anchor_of(block))) {
		aclb_block_touch(block);
		aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, false);
		aclb_anchor_set(block->cache, slot, false);
	}
}

static void sweep_block(struct sweep *sweep, struct aclb_block *block)
{
	sector_t start = aclb_block_start(sweep->cache, block->number);
	sector_t from = max(sweep->first, start);
	sector_t to = min(sweep->end, start + sweep->cache->block_sectors);
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_slot *slot;

	if (from >= to || !aclb_block_holders(block, 0))
		return;
	sweep->found_dirty |= aclb_block_dirty_within(block, from - start, to - start);
	if (sweep->action == ACLB_SWEEP_RELEASE)
		release(block);
	if (sweep->action <= ACLB_SWEEP_RELEASE)
		return;
	aclb_sectors_range(sectors, from - start, to - start);
	aclb_for_each_copy(slot, block)
		sweep_copy(sweep, block, slot, sectors);
	if (sweep->action == ACLB_SWEEP_DROP_ALL)
		aclb_cells_mark_clean(block, sectors);
	aclb_cells_forget_clean(block, ~0UL, sectors);
}

static void invalidate(struct sweep *sweep, struct aclb_shard *shard)
{
	if (sweep->action >= ACLB_SWEEP_DROP_CLEAN)
		aclb_range_locks_invalidate(sweep->cache, shard, sweep->first, sweep->end);
}

static void lock_block(struct sweep *sweep, struct aclb_block *block, aclb_block_t number)
	__acquires(block)
{
	sector_t start = aclb_block_start(sweep->cache, number);

	if (sweep->action == ACLB_SWEEP_DROP_ALL &&
	    (start < sweep->first || start + sweep->cache->block_sectors > sweep->end))
		aclb_block_lock_mapped(block, sweep->cache, number);
	else
		aclb_block_lock(block, sweep->cache, number);
}

static void sweep_by_block(struct sweep *sweep, u64 first, u64 last)
{
	struct aclb_block block;
	u64 number;

	for (number = first; number <= last; number++) {
		lock_block(sweep, &block, to_block(number));
		invalidate(sweep, block.shard);
		sweep_block(sweep, &block);
		aclb_block_unlock(&block);
		cond_resched();
	}
}

static void sweep_by_slot(struct sweep *sweep, u64 first, u64 last)
{
	struct aclb_index *index = &sweep->cache->index;
	struct aclb_cursor cursor = {};
	struct aclb_block block;
	u32 i;

	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		spin_lock_irq(&index->shards[i].lock);
		invalidate(sweep, &index->shards[i]);
		spin_unlock_irq(&index->shards[i].lock);
	}
	while (aclb_cursor_next(sweep->cache, &cursor)) {
		if (from_block(cursor.block) < first || from_block(cursor.block) > last)
			continue;
		lock_block(sweep, &block, cursor.block);
		sweep_block(sweep, &block);
		aclb_block_unlock(&block);
	}
}

bool aclb_cache_sweep(struct aclb_cache *cache, sector_t first, sector_t end,
		      enum aclb_sweep_action action)
{
	struct sweep sweep = { cache, first, end, action };
	u64 first_block = first >> cache->block_shift;
	u64 last_block = (end - 1) >> cache->block_shift;

	if (first >= end)
		return false;
	if (last_block - first_block < READ_ONCE(cache->index.nr_slots))
		sweep_by_block(&sweep, first_block, last_block);
	else
		sweep_by_slot(&sweep, first_block, last_block);
	return sweep.found_dirty;
}
