// SPDX-License-Identifier: GPL-2.0-only
/*
 * The mover passes over the slots for as long as there are blocks that need one
 * of two things:
 *
 *  - Syncing.  After a crash, mirrors may differ in what was not flushed.  The
 *    first copy's dirty data is written over the others'.
 *
 *  - Moving.  A block has a copy on a member that is draining, or dirty data that
 *    lacks a mirror.  Copies are added, committed, and only then are the old
 *    ones dropped.  Dirty data that has nowhere to go is cleaned instead.
 */

#include "batch.h"
#include "block.h"
#include "commit.h"
#include "health.h"
#include "io.h"

#define SLOTS_PER_STEP	SZ_64K

static unsigned long members_to_empty(struct aclb_pool *pool)
{
	return READ_ONCE(pool->draining) & ~READ_ONCE(pool->drained) &
	       aclb_working_members(pool);
}

static bool dirty_data_needs_work(struct aclb_pool *pool)
{
	return READ_ONCE(pool->needs_mirrors) || atomic_read(&pool->index.nr_unsynced);
}

bool aclb_mover_wanted(struct aclb_pool *pool)
{
	return members_to_empty(pool) || dirty_data_needs_work(pool);
}

static bool needs_work(struct aclb_block *block)
{
	struct aclb_pool *pool = block->pool;
	struct aclb_view view;

	if (aclb_block_members(block, ACLB_SLOT_UNSYNCED) ||
	    (aclb_block_members(block, 0) & members_to_empty(pool)))
		return true;
	aclb_block_view(block, &view);
	bitmap_and(view.dirty, view.dirty, view.valid, pool->block_sectors);
	return READ_ONCE(pool->dirty_copies) > 1 &&
	       !bitmap_subset(view.dirty, view.mirrored, pool->block_sectors);
}

/* Returns true at the end of a pass. */
static bool find_blocks(struct aclb_pool *pool)
{
	u32 end = min_t(u64, (u64)pool->mover.cursor + SLOTS_PER_STEP, pool->index.nr_slots);
	unsigned long leaving = members_to_empty(pool);
	bool dirty = dirty_data_needs_work(pool);
	struct aclb_mover *mover = &pool->mover;
	struct aclb_block block;

	for (; mover->cursor < end && pool->batch->count < ACLB_BATCH_BLOCKS; mover->cursor++) {
		struct aclb_slot *slot = aclb_slot_at(&pool->index, mover->cursor);

		if (!aclb_slot_on(slot, leaving) &&
		    !(dirty && (READ_ONCE(slot->flags) & ACLB_SLOT_CLAIMED)))
			continue;
		if (!aclb_block_lock_slot(&block, pool, slot))
			continue;
		if (needs_work(&block)) {
			aclb_batch_add(pool->batch, block.number, false);
			mover->found = true;
		}
		aclb_block_unlock(&block);
	}
	return mover->cursor == pool->index.nr_slots;
}

static void write_copy(struct aclb_batch_item *item, struct aclb_slot *slot,
		       const unsigned long *sectors)
{
	aclb_transfer_buffer(&item->transfer, REQ_OP_WRITE,
			     (struct aclb_place){ item->block, slot }, item->buffer, sectors);
}

/* Returns the members that it writes to. */
static unsigned long start_sync(struct aclb_batch_item *item, unsigned long members)
{
	struct aclb_pool *pool = item->batch->pool;
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_block block;
	struct aclb_slot *slot;
	unsigned int i;

	for_each_set_bit(i, &members, pool->nr_members) {
		aclb_block_lock(&block, pool, item->block);
		aclb_for_each_copy(slot, &block)
			if (slot->member == i && (slot->flags & ACLB_SLOT_UNSYNCED))
				break;
		if (slot) {
			aclb_slot_pin(slot);
			bitmap_and(sectors, aclb_dirty(&pool->index, slot), item->dirty,
				   pool->block_sectors);
		}
		aclb_block_unlock(&block);
		if (!slot)
			continue;
		write_copy(item, slot, sectors);
		aclb_slot_unpin(slot);
	}
	return members;
}

/* The first copy gets clean data too. */
static const unsigned long *sectors_for(const struct aclb_batch_item *item,
					unsigned int target)
{
	return target ? item->dirty : item->loaded;
}

static void add_existing_targets(struct aclb_batch_item *item, struct aclb_block *block,
				 unsigned int count, bool dirty)
{
	unsigned long active = aclb_active_members(block->pool);
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		if (item->nr_targets < count && aclb_slot_on(slot, active) &&
		    aclb_slot_is_dirty(block->pool, slot) == dirty) {
			aclb_slot_pin(slot);
			item->targets[item->nr_targets++] = slot;
		}
	}
}

static unsigned int copies_needed(const struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;

	if (!bitmap_empty(item->dirty, pool->block_sectors))
		return READ_ONCE(pool->dirty_copies);
	return !bitmap_empty(item->loaded, pool->block_sectors);
}

/* Returns false if there are too few. */
static bool choose_targets(struct aclb_batch_item *item, struct aclb_block *block)
{
	unsigned int sectors = block->pool->block_sectors;
	unsigned int count = copies_needed(item);
	struct aclb_slot *slot;

	if (hweight_long(aclb_active_members(block->pool)) < count)
		return false;
	add_existing_targets(item, block, count, true);
	add_existing_targets(item, block, count, false);
	while (item->nr_targets < count) {
		const struct aclb_applicant applicant = {
			.purpose = ACLB_FOR_CLEAN_WRITE,
			.sectors = bitmap_weight(sectors_for(item, item->nr_targets), sectors),
		};

		slot = aclb_space_allocate(block, &applicant);
		if (!slot)
			return false;
		item->targets[item->nr_targets++] = slot;
	}
	return true;
}

/* Returns the members that must be flushed or committed for this item. */
static unsigned long start_item(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	unsigned long missing[ARRAY_SIZE(item->targets)][BITS_TO_LONGS(ACLB_MAX_BLOCK_SECTORS)];
	unsigned long unsynced, members = 0;
	struct aclb_block block;
	unsigned int i;

	aclb_transfer_init(&item->transfer, pool, NULL);
	aclb_block_lock(&block, pool, item->block);
	unsynced = aclb_block_members(&block, ACLB_SLOT_UNSYNCED);
	item->syncing = unsynced;
	if (!unsynced && !choose_targets(item, &block)) {
		while (item->nr_targets)
			aclb_slot_unpin(item->targets[--item->nr_targets]);
		item->to_clean = !bitmap_empty(item->dirty, pool->block_sectors);
	}
	for (i = 0; i < item->nr_targets; i++)
		bitmap_andnot(missing[i], sectors_for(item, i), aclb_valid(item->targets[i]),
			      pool->block_sectors);
	aclb_block_unlock(&block);

	if (unsynced)
		return start_sync(item, unsynced & aclb_working_members(pool));
	for (i = 0; i < item->nr_targets; i++) {
		write_copy(item, item->targets[i], missing[i]);
		if (!bitmap_empty(item->dirty, pool->block_sectors))
			members |= BIT(item->targets[i]->member);
	}
	return members;
}

static void add_copies(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_block block;
	unsigned int i;

	aclb_block_lock(&block, pool, item->block);
	for (i = 0; i < item->nr_targets; i++) {
		if (!aclb_slot_on(item->targets[i], aclb_working_members(pool)))
			continue;
		aclb_copy_add(&block, item->targets[i], sectors_for(item, i), false);
		aclb_copy_add(&block, item->targets[i], item->dirty, true);
	}
	aclb_block_unlock(&block);
}

/* With the new copies committed. */
static void drop_copies(struct aclb_batch_item *item, struct aclb_block *block)
{
	struct aclb_pool *pool = block->pool;
	unsigned long leaving = members_to_empty(pool), targets = 0;
	ACLB_DECLARE_SECTORS(all);
	struct aclb_slot *slot;
	unsigned int i;
	bool safe;

	for (i = 0; i < item->nr_targets; i++)
		targets |= BIT(item->targets[i]->member);
	safe = hweight_long(targets & aclb_working_members(pool)) >= copies_needed(item);

	aclb_sectors_range(all, 0, pool->block_sectors);
	aclb_for_each_copy(slot, block) {
		if (aclb_slot_on(slot, targets))
			continue;
		if (safe)
			aclb_copy_remove(block, slot, item->dirty);
		if (!aclb_slot_on(slot, leaving))
			continue;
		aclb_copy_forget_clean(block, slot, all);
		aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, false);
	}
}

static void finish_item(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_block_lock(&block, pool, item->block);
	if (item->syncing) {
		aclb_for_each_copy(slot, &block)
			aclb_copy_set_flag(&block, slot, ACLB_SLOT_UNSYNCED, false);
	} else {
		drop_copies(item, &block);
	}
	aclb_block_unlock(&block);
	aclb_batch_release_item(item);
}

static void move_batch(struct aclb_pool *pool)
{
	struct aclb_batch *batch = pool->batch;
	struct aclb_batch_item *item;
	unsigned long members = 0;
	unsigned int i;

	/* With nowhere to go, clean data is dropped unread. */
	aclb_batch_load(batch, aclb_active_members(pool) ? members_to_empty(pool) : 0);
	aclb_for_each_item(item, batch)
		members |= start_item(item);
	aclb_for_each_item(item, batch)
		aclb_transfer_wait(&item->transfer);

	for_each_set_bit(i, &members, pool->nr_members)
		aclb_member_needs_flush(&pool->members[i]);
	aclb_for_each_item(item, batch)
		add_copies(item);
	aclb_commit(pool, members);
	aclb_health_settle(pool);

	aclb_for_each_item(item, batch)
		if (!item->to_clean)
			finish_item(item);
	aclb_batch_clean(batch);
	aclb_batch_release(batch);
	pool->mover.stuck |= batch->unreadable || batch->unwritable;
}

void aclb_mover_await_sync(struct aclb_io *io)
{
	struct aclb_mover *mover = &io->pool->mover;
	struct aclb_pool *pool = io->pool;

	spin_lock(&mover->lock);
	list_add_tail(&io->link, &mover->waiters);
	spin_unlock(&mover->lock);
	aclb_kick_mover(pool);
}

static void take_waiters(struct aclb_pool *pool, struct list_head *taken)
{
	struct aclb_mover *mover = &pool->mover;
	struct aclb_io *io, *next;

	spin_lock_irq(&mover->lock);
	list_for_each_entry_safe(io, next, &mover->waiters, link) {
		if (pool->batch->count == ACLB_BATCH_BLOCKS)
			break;
		aclb_batch_add(pool->batch, io->block, false);
		list_move_tail(&io->link, taken);
	}
	spin_unlock_irq(&mover->lock);
}

static void end_pass(struct aclb_pool *pool)
{
	struct aclb_mover *mover = &pool->mover;

	/* Frees the slots that were emptied. */
	aclb_commit(pool, aclb_working_members(pool));
	if (mover->found)
		queue_delayed_work(pool->background_wq, &mover->work,
				   mover->stuck ? 2 * HZ : HZ / 100);
	mover->cursor = 0;
	mover->found = false;
	mover->stuck = false;
	aclb_kick_health(pool);
}

static void mover_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(to_delayed_work(work), struct aclb_pool,
					      mover.work);
	bool pass_over = false;
	LIST_HEAD(waiters);

	if (!READ_ONCE(pool->running))
		return;

	mutex_lock(&pool->batch_lock);
	take_waiters(pool, &waiters);
	if (list_empty(&waiters))
		pass_over = find_blocks(pool);
	move_batch(pool);
	mutex_unlock(&pool->batch_lock);
	aclb_io_requeue(&waiters);

	if (pass_over)
		end_pass(pool);
	else
		aclb_kick_mover(pool);
}

void aclb_mover_init(struct aclb_mover *mover)
{
	INIT_DELAYED_WORK(&mover->work, mover_work_fn);
	spin_lock_init(&mover->lock);
	INIT_LIST_HEAD(&mover->waiters);
}
