// SPDX-License-Identifier: GPL-2.0-only
/*
 * The mover passes over the slots for as long as there are blocks that need one
 * of two things:
 *
 *  - Syncing.  After a crash, mirrors may differ in what was not flushed.
 *
 *  - Moving.  A block has a copy on a member that is draining, or dirty data that
 *    lacks a mirror or is stranded.  Dirty data that has nowhere to go is cleaned
 *    instead.
 */

#include "background/pending_work.h"
#include "background/relocate.h"
#include "cache/block.h"
#include "io/io.h"
#include "metadata/commit.h"

#define SLOTS_PER_STEP	SZ_64K

static bool needs_work(struct aclb_block *block)
{
	struct aclb_pool *pool = block->pool;
	struct aclb_view view;

	if (aclb_block_members(block, ACLB_SLOT_UNSYNCED) ||
	    (aclb_block_members(block, 0) & aclb_members_to_empty(pool)))
		return true;
	aclb_block_view(block, &view);
	if ((aclb_block_members(block, ACLB_SLOT_BURIED) & READ_ONCE(pool->rescue.sources)) &&
	    !bitmap_subset(view.dirty, view.valid, pool->block_sectors))
		return true;
	bitmap_and(view.dirty, view.dirty, view.valid, pool->block_sectors);
	return READ_ONCE(pool->dirty_copies) > 1 &&
	       !bitmap_subset(view.dirty, view.mirrored, pool->block_sectors);
}

/* Returns true at the end of a pass. */
static bool find_blocks(struct aclb_pool *pool)
{
	u32 end = min_t(u64, (u64)pool->mover.cursor + SLOTS_PER_STEP, pool->index.nr_slots);
	unsigned long leaving = aclb_members_to_empty(pool);
	bool dirty = aclb_dirt_needs_moving(pool);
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

static void move_batch(struct aclb_pool *pool)
{
	struct aclb_batch *batch = pool->batch;

	aclb_relocate(batch, aclb_members_to_empty(pool));
	aclb_batch_clean(batch);
	aclb_batch_release(batch);
}

void aclb_mover_await_sync(struct aclb_io *io)
{
	struct aclb_mover *mover = &io->pool->mover;
	struct aclb_pool *pool = io->pool;

	spin_lock(&mover->lock);
	list_add_tail(&io->link, &mover->waiters);
	spin_unlock(&mover->lock);
	queue_work(pool->erase_wq, &mover->sync_work);
}

static void take_waiters(struct aclb_pool *pool, struct list_head *taken)
{
	struct aclb_mover *mover = &pool->mover;
	struct aclb_io *io, *next;

	spin_lock_irq(&mover->lock);
	list_for_each_entry_safe(io, next, &mover->waiters, link) {
		if (pool->batch->count == ACLB_BATCH_BLOCKS) {
			queue_work(pool->erase_wq, &mover->sync_work);
			break;
		}
		aclb_batch_add(pool->batch, io->block, false);
		list_move_tail(&io->link, taken);
	}
	spin_unlock_irq(&mover->lock);
}

static void sync_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(work, struct aclb_pool, mover.sync_work);
	LIST_HEAD(waiters);

	mutex_lock(&pool->batch_lock);
	take_waiters(pool, &waiters);
	if (!list_empty(&waiters))
		move_batch(pool);
	mutex_unlock(&pool->batch_lock);
	aclb_io_requeue(&waiters, pool->io_wq);
}

static void end_pass(struct aclb_pool *pool)
{
	struct aclb_mover *mover = &pool->mover;

	/* Frees the slots that were emptied. */
	aclb_commit(pool, aclb_working_members(pool));
	if (READ_ONCE(pool->rescue.sources) && !mover->skipped) {
		atomic_inc(&pool->rescue.passes);
		mover->stuck |= !READ_ONCE(pool->rescue.going);
	}
	if (mover->found || mover->stuck)
		queue_delayed_work(pool->background_wq, &mover->work,
				   mover->stuck ? 2 * HZ : HZ / 100);
	mover->cursor = 0;
	mover->found = false;
	mover->stuck = false;
	mover->skipped = false;
	aclb_kick_health(pool);
}

static void mover_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(to_delayed_work(work), struct aclb_pool,
					      mover.work);
	bool pass_over;

	if (!READ_ONCE(pool->running))
		return;

	mutex_lock(&pool->batch_lock);
	pass_over = find_blocks(pool);
	move_batch(pool);
	pool->mover.stuck |= pool->batch->unreadable || pool->batch->unwritable;
	pool->mover.skipped |= pool->batch->shortened;
	mutex_unlock(&pool->batch_lock);

	if (pass_over)
		end_pass(pool);
	else
		aclb_kick_mover(pool);
}

void aclb_mover_init(struct aclb_mover *mover)
{
	INIT_DELAYED_WORK(&mover->work, mover_work_fn);
	INIT_WORK(&mover->sync_work, sync_work_fn);
	spin_lock_init(&mover->lock);
	INIT_LIST_HEAD(&mover->waiters);
}
