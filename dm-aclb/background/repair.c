// SPDX-License-Identifier: GPL-2.0-only
/*
 * The repair passes over the slots for as long as there are blocks that need one
 * of two things:
 *
 *  - Syncing.  After a crash, mirrors may differ in what was not flushed.
 *
 *  - Moving.  A block has a copy on a member that is draining, or dirty data that
 *    lacks a mirror or is stranded.  Dirty data that has nowhere to go is cleaned
 *    instead, by its volume's cleaner.
 */

#include "background/copy_batch.h"
#include "background/pending_work.h"
#include "background/repair.h"
#include "health/health.h"
#include "metadata/commit.h"

#define SLOTS_PER_STEP	SZ_64K

/* Likewise for a write that has a block locked, since flushes may wait for a rescue. */
#define MAX_BLOCKED_PASSES	10

static bool needs_work(struct aclb_pool *pool, struct aclb_block *block)
{
	struct aclb_view view;

	if (aclb_block_members(block, ACLB_SLOT_UNSYNCED) ||
	    (aclb_block_holders(block, 0) & aclb_members_to_empty(pool)))
		return true;
	aclb_block_view(block, &view);
	if ((aclb_block_holders(block, ACLB_SLOT_FAILED) &
	     READ_ONCE(pool->health->rescue.sources)) &&
	    !bitmap_subset(view.dirty, view.valid, pool->cache.block_sectors))
		return true;
	bitmap_and(view.dirty, view.dirty, view.valid, pool->cache.block_sectors);
	return READ_ONCE(pool->health->dirty_copies) > 1 &&
	       !bitmap_subset(view.dirty, view.mirrored, pool->cache.block_sectors);
}

static void consider_block(struct aclb_pool *pool, aclb_block_t number)
{
	struct aclb_block block;

	aclb_block_lock(&block, &pool->cache, number);
	if (needs_work(pool, &block)) {
		aclb_batch_add(pool->batch, block.number, false);
		pool->repair->found = true;
	}
	aclb_block_unlock(&block);
}

/* Returns true at the end of a pass. */
static bool find_blocks(struct aclb_pool *pool)
{
	unsigned long leaving = aclb_members_to_empty(pool);
	bool dirty = aclb_dirty_needs_repair(pool);
	struct aclb_cursor *cursor = &pool->repair->cursor;
	unsigned int steps = SLOTS_PER_STEP;

	while (steps-- && pool->batch->count < ACLB_BATCH_BLOCKS) {
		if (!aclb_cursor_next(&pool->cache, cursor))
			return true;
		if (cursor->block != ACLB_NO_BLOCK &&
		    ((leaving & BIT(cursor->member)) ||
		     (dirty && (cursor->flags & ACLB_SLOT_CLAIMED))))
			consider_block(pool, cursor->block);
	}
	return false;
}

static void move_batch(struct aclb_pool *pool)
{
	struct aclb_copy_batch *batch = pool->batch;
	struct aclb_repair *repair = pool->repair;
	struct aclb_batch_item *item;

	aclb_relocate(batch, aclb_members_to_empty(pool));
	aclb_for_each_item(item, batch)
		if (item->to_clean)
			aclb_errands_add(&repair->errands, item->block, item->blamed);
	repair->blocked |= batch->shortened && !batch->count;
	aclb_batch_release(batch);
	repair->stuck |= batch->unreadable;
	repair->skipped |= batch->shortened;
}

void aclb_repair_await_sync(struct aclb_pool *pool, struct aclb_block *block,
			    struct aclb_waiter *waiter)
{
	struct aclb_repair *repair = pool->repair;

	lockdep_assert_held(&block->shard->lock);
	waiter->block = block->number;
	spin_lock(&repair->lock);
	list_add_tail(&waiter->link, &repair->waiters);
	spin_unlock(&repair->lock);
	queue_work(pool->erase_wq, &repair->sync_work);
}

static void take_waiters(struct aclb_pool *pool, struct list_head *taken)
{
	struct aclb_repair *repair = pool->repair;
	struct aclb_waiter *waiter, *next;

	spin_lock_irq(&repair->lock);
	list_for_each_entry_safe(waiter, next, &repair->waiters, link) {
		if (pool->batch->count == ACLB_BATCH_BLOCKS) {
			queue_work(pool->erase_wq, &repair->sync_work);
			break;
		}
		aclb_batch_add(pool->batch, waiter->block, false);
		list_move_tail(&waiter->link, taken);
	}
	spin_unlock_irq(&repair->lock);
}

static void sync_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(work, struct aclb_repair, sync_work)->pool;
	LIST_HEAD(waiters);

	mutex_lock(&pool->batch_lock);
	take_waiters(pool, &waiters);
	if (!list_empty(&waiters)) {
		aclb_relocate(pool->batch, aclb_members_to_empty(pool));
		aclb_batch_release(pool->batch);
	}
	mutex_unlock(&pool->batch_lock);
	aclb_waiters_wake(&waiters);
}

static void end_pass(struct aclb_pool *pool)
{
	struct aclb_repair *repair = pool->repair;

	/* Frees the slots that were emptied. */
	aclb_commit(pool, aclb_working_members(pool));
	repair->blocked_passes = repair->blocked ? repair->blocked_passes + 1 : 0;
	if (READ_ONCE(pool->health->rescue.sources) &&
	    (!repair->skipped || repair->blocked_passes > MAX_BLOCKED_PASSES)) {
		atomic_inc(&pool->health->rescue.passes);
		repair->stuck |= !READ_ONCE(pool->health->rescue.copying);
	}
	if (repair->found || repair->stuck)
		queue_delayed_work(pool->background_wq, &repair->work,
				   repair->stuck || repair->blocked ? 2 * HZ : HZ / 100);
	repair->found = false;
	repair->stuck = false;
	repair->skipped = false;
	repair->blocked = false;
	aclb_kick_health(pool);
}

static void repair_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(work, struct aclb_repair, work.work)->pool;
	bool pass_over;

	if (!READ_ONCE(pool->running))
		return;

	mutex_lock(&pool->batch_lock);
	pass_over = find_blocks(pool);
	move_batch(pool);
	mutex_unlock(&pool->batch_lock);
	aclb_errands_run(pool, &pool->repair->errands, &pool->repair->stuck,
			 &pool->repair->skipped);

	if (pass_over)
		end_pass(pool);
	else
		mod_delayed_work(pool->background_wq, &pool->repair->work, 0);
}

void aclb_repair_init(struct aclb_pool *pool)
{
	struct aclb_repair *repair = pool->repair;

	repair->pool = pool;
	INIT_DELAYED_WORK(&repair->work, repair_work_fn);
	INIT_WORK(&repair->sync_work, sync_work_fn);
	spin_lock_init(&repair->lock);
	INIT_LIST_HEAD(&repair->waiters);
}
