// SPDX-License-Identifier: GPL-2.0-only
/*
 * Copies are added, then committed, and only then are the old ones dropped.
 *
 * A block whose mirrors may differ after a crash is synced instead: the first
 * copy's dirty data is written over the others'.
 */

#include "background/copy_batch.h"
#include "cache/anchor.h"
#include "cache/cells.h"
#include "health/health.h"
#include "metadata/commit.h"
#include "metadata/sums.h"

static void write_copy(struct aclb_batch_item *item, struct aclb_slot *slot,
		       const unsigned long *sectors)
{
	aclb_sums_store(item->batch->pool, &slot, 1, item->buffer, sectors);
	aclb_transfer_buffer(&item->transfer, REQ_OP_WRITE,
			     (struct aclb_location){ item->block, slot }, item->buffer, sectors);
}

/* Returns the member's bit if that is to be committed next. */
typedef unsigned long step_fn(struct aclb_batch_item *item, struct aclb_slot *slot,
			      const unsigned long *sectors);

static unsigned long open_step(struct aclb_batch_item *item, struct aclb_slot *slot,
			       const unsigned long *sectors)
{
	return aclb_sums_open(item->batch->pool, slot, sectors, true) ? BIT(slot->member) : 0;
}

static unsigned long write_step(struct aclb_batch_item *item, struct aclb_slot *slot,
				const unsigned long *sectors)
{
	if (aclb_slot_on(slot, aclb_working_members(item->batch->pool)))
		write_copy(item, slot, sectors);
	return BIT(slot->member);
}

static unsigned long for_unsynced(struct aclb_batch_item *item, step_fn *step)
{
	struct aclb_pool *pool = item->batch->pool;
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_member *member;
	unsigned long members = 0;
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_for_each_member(member, &pool->cache.members, aclb_working_members(pool)) {
		aclb_block_lock(&block, &pool->cache, item->block);
		aclb_for_each_copy(slot, &block)
			if (slot->member == member->id && (slot->flags & ACLB_SLOT_UNSYNCED))
				break;
		if (slot) {
			aclb_slot_pin(slot);
			bitmap_and(sectors, aclb_dirty(&pool->cache, slot), item->dirty,
				   pool->cache.block_sectors);
		}
		aclb_block_unlock(&block);
		if (!slot)
			continue;
		members |= step(item, slot, sectors);
		aclb_slot_unpin(slot);
	}
	return members;
}

/* Take @step for each slot that is to be written, and return all that those do. */
static unsigned long for_written(struct aclb_batch_item *item, step_fn *step)
{
	unsigned long members = 0;
	unsigned int i;

	if (item->syncing)
		return for_unsynced(item, step);
	for (i = 0; i < item->nr_targets; i++)
		if (!bitmap_empty(item->missing[i], item->batch->pool->cache.block_sectors))
			members |= step(item, item->targets[i], item->missing[i]);
	return members;
}

/* The first copy gets clean data too. */
static const unsigned long *sectors_for(const struct aclb_batch_item *item,
					unsigned int target)
{
	return target ? item->dirty : item->loaded;
}

static unsigned long target_members(const struct aclb_batch_item *item)
{
	return aclb_slots_members(item->targets, item->nr_targets);
}

/* Those of @members that share no drive with a target. */
static unsigned long apart(const struct aclb_batch_item *item, unsigned long members)
{
	return members & ~aclb_same_drives(&item->batch->pool->cache.members, target_members(item));
}

static void add_existing_targets(struct aclb_batch_item *item, struct aclb_block *block,
				 unsigned int count, unsigned long members, bool dirty)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		if (item->nr_targets < count && aclb_slot_on(slot, apart(item, members)) &&
		    aclb_slot_is_dirty(block->cache, slot) == dirty) {
			aclb_slot_pin(slot);
			item->targets[item->nr_targets++] = slot;
		}
	}
}

/* Returns false if there cannot be @count in all. */
static bool add_targets(struct aclb_batch_item *item, struct aclb_block *block,
			unsigned int count, unsigned long members)
{
	add_existing_targets(item, block, count, members, true);
	add_existing_targets(item, block, count, members, false);
	while (item->nr_targets < count) {
		const struct aclb_alloc_request request = {
			.purpose = ACLB_FOR_CLEAN_WRITE,
			.sectors = bitmap_weight(sectors_for(item, item->nr_targets),
						 block->cache->block_sectors),
			.excluded = ~apart(item, members),
		};
		struct aclb_slot *slot = aclb_alloc_slot(block, &request);

		if (!slot)
			return false;
		item->targets[item->nr_targets++] = slot;
	}
	return true;
}

static bool has_dirty_data(const struct aclb_batch_item *item)
{
	return !bitmap_empty(item->dirty, item->batch->pool->cache.block_sectors);
}

static unsigned int copies_needed(const struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;

	if (has_dirty_data(item))
		return READ_ONCE(pool->health->dirty_copies);
	return !bitmap_empty(item->loaded, pool->cache.block_sectors);
}

/* Returns false if there are too few. */
static bool choose_targets(struct aclb_batch_item *item, struct aclb_block *block)
{
	unsigned long members = aclb_takers(&block->cache->members) & ~item->leaving;
	unsigned int count = copies_needed(item);

	if (aclb_block_has_rot(block))
		members &= ~item->blamed;
	if (aclb_count_drives(&block->cache->members, members) < count)
		return false;
	if (item->arriving) {
		/* The plan is a little old: the block may have gone, or been written. */
		if (!count || (item->leaving ? !(aclb_block_members(block, 0) & item->leaving) :
			       has_dirty_data(item)))
			return false;
		if (!add_targets(item, block, 1, members & item->arriving))
			return false;
	}
	return add_targets(item, block, count, members);
}

/* Some of the data may be cleaned on the way, even if all of it is dirty now. */
static bool map_copies(struct aclb_batch_item *item, struct aclb_block *block)
{
	unsigned int i;

	if (!has_dirty_data(item))
		return true;
	for (i = 0; i < item->nr_targets; i++)
		if (!aclb_slot_get_map(block->cache, item->targets[i]))
			return false;
	return aclb_block_map_dirty(block);
}

static void plan_item(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	unsigned int sectors = pool->cache.block_sectors, i;
	struct aclb_block block;

	aclb_block_lock(&block, &pool->cache, item->block);
	item->syncing = aclb_block_members(&block, ACLB_SLOT_UNSYNCED);
	if (!item->syncing && !(choose_targets(item, &block) && map_copies(item, &block))) {
		while (item->nr_targets)
			aclb_slot_unpin(item->targets[--item->nr_targets]);
		item->to_clean |= !item->arriving && has_dirty_data(item);
	}
	for (i = 0; i < item->nr_targets; i++) {
		bitmap_andnot(item->missing[i], sectors_for(item, i), aclb_valid(item->targets[i]),
			      sectors);
		/* What is to be the only copy may not be the one that was read, and be bad. */
		if (hweight_long(aclb_block_members(&block, ACLB_SLOT_CLAIMED)) > 1 &&
		    (item->nr_targets == 1 || aclb_slot_on(item->targets[i], item->blamed)))
			bitmap_or(item->missing[i], item->missing[i], item->dirty, sectors);
	}
	aclb_block_unlock(&block);
}

/* Returns the members that must be flushed or committed for this item. */
static unsigned long start_item(struct aclb_batch_item *item)
{
	unsigned long written = for_written(item, write_step);

	return item->syncing ? written : has_dirty_data(item) ? target_members(item) : 0;
}

/* The members that have all that this item wrote to them. */
static unsigned long written_members(const struct aclb_batch_item *item)
{
	return aclb_working_members(item->batch->pool) & ~item->transfer.failed;
}

static void await_writes(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_member *member;

	aclb_transfer_wait(&item->transfer);
	if (item->transfer.failed)
		aclb_buffer_renew(item->buffer);
	if (!item->syncing) {
		item->to_clean |= item->transfer.failed && !item->arriving && has_dirty_data(item);
		return;
	}
	aclb_for_each_member(member, &pool->cache.members, item->transfer.failed)
		aclb_member_fail(member, "cannot make its mirror agree");
}

static void add_copies(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_block block;
	struct aclb_view view;
	unsigned int i;

	aclb_block_lock(&block, &pool->cache, item->block);
	aclb_relocate_add_cells(item, &block);
	/* A cleaner that was at its origin may have finished meanwhile. */
	aclb_block_view(&block, &view);
	bitmap_and(item->dirty, item->dirty, view.dirty, pool->cache.block_sectors);
	for (i = 0; i < item->nr_targets; i++) {
		if (!aclb_slot_on(item->targets[i], written_members(item)))
			continue;
		aclb_copy_add(&block, item->targets[i], sectors_for(item, i), false);
		aclb_copy_add(&block, item->targets[i], item->dirty, true);
	}
	aclb_block_unlock(&block);
}

/* With the new copies committed. */
static void drop_copies(struct aclb_batch_item *item, struct aclb_block *block,
			unsigned long leaving)
{
	unsigned long targets = target_members(item);
	struct aclb_slot *slot;
	bool safe;

	safe = hweight_long(targets & written_members(item)) >= copies_needed(item);
	item->arrived = safe && (targets & item->arriving);
	if (item->arrived)
		leaving |= item->leaving;

	aclb_for_each_copy(slot, block) {
		if (aclb_slot_on(slot, targets))
			continue;
		if (safe)
			aclb_copy_remove(block, slot, item->dirty);
		if (!aclb_slot_on(slot, leaving))
			continue;
		aclb_copy_drop_clean(block, slot);
		aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, false);
	}
}

static void finish_item(struct aclb_batch_item *item, unsigned long emptied)
{
	struct aclb_pool *pool = item->batch->pool;
	ACLB_DECLARE_SECTORS(all);
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_block_lock(&block, &pool->cache, item->block);
	if (item->syncing) {
		aclb_for_each_copy(slot, &block)
			aclb_copy_set_flag(&block, slot, ACLB_SLOT_UNSYNCED, false);
	} else {
		aclb_anchor_provide_heir(&block);
		drop_copies(item, &block, emptied);
		aclb_sectors_range(all, 0, pool->cache.block_sectors);
		aclb_cells_forget_clean(&block, emptied, all);
	}
	aclb_block_unlock(&block);
	aclb_batch_release_item(item);
}

void aclb_relocate(struct aclb_copy_batch *batch, unsigned long emptied)
{
	struct aclb_pool *pool = batch->pool;
	struct aclb_batch_item *item;
	unsigned long members = 0, settled = 0;
	struct aclb_member *member;

	/* With nowhere to go, clean data is dropped unread. */
	aclb_batch_load(batch, aclb_active_members(pool) ? emptied : 0);
	aclb_for_each_item(item, batch) {
		aclb_transfer_init(&item->transfer, &pool->transfers, NULL);
		members |= aclb_relocate_start_cells(item, emptied);
		plan_item(item);
		settled |= for_written(item, open_step);
	}
	aclb_commit(pool, settled);
	aclb_for_each_item(item, batch)
		members |= start_item(item);
	aclb_for_each_item(item, batch)
		await_writes(item);

	aclb_for_each_member(member, &pool->cache.members, members)
		aclb_member_needs_flush(member);
	aclb_for_each_item(item, batch)
		add_copies(item);
	aclb_commit(pool, members);
	aclb_health_settle(pool);

	aclb_for_each_item(item, batch)
		if (!item->to_clean)
			finish_item(item, emptied);
}
