// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pass reads each copy on its own.  Clean data that fails is dropped.  For dirty data, a second
 * batch relocates the block, which takes it from the mirror or else lists it as rotten.
 *
 * No copy is passed over for being busy, because a pass ends the pool's doubt.
 */

#include "background/copy_batch.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "background/scrubber.h"
#include "cache/cells.h"
#include "health/health.h"
#include "metadata/sums.h"

#define SLOTS_PER_STEP	SZ_64K

/* Beside other I/O, it rests for so many times as long as it has worked. */
#define REST_FACTOR	4

void aclb_scrubber_order(struct aclb_pool *pool, enum aclb_scrub pass)
{
	struct aclb_scrubber *scrubber = pool->scrubber;

	spin_lock(&scrubber->lock);
	/* The one that this replaces may not have got to them all. */
	if (scrubber->pass)
		WRITE_ONCE(pool->cache.has_loose, true);
	scrubber->pass = pass;
	scrubber->restarts = true;
	WRITE_ONCE(scrubber->passed, 0);
	spin_unlock(&scrubber->lock);
}

void aclb_scrubber_go_on(struct aclb_pool *pool)
{
	struct aclb_scrubber *scrubber = pool->scrubber;

	spin_lock(&scrubber->lock);
	if (!scrubber->pass && READ_ONCE(pool->cache.has_loose)) {
		scrubber->pass = ACLB_SCRUB_LOOSE;
		scrubber->restarts = true;
	}
	if (scrubber->pass || scrubber->damaged.count)
		queue_delayed_work(pool->background_wq, &scrubber->work, 0);
	spin_unlock(&scrubber->lock);
}

bool aclb_scrubber_mend(struct aclb_pool *pool, aclb_block_t block, unsigned long members)
{
	struct aclb_scrubber *scrubber = pool->scrubber;
	bool has_room;

	spin_lock(&scrubber->lock);
	has_room = scrubber->damaged.count < ARRAY_SIZE(scrubber->damaged.blocks);
	if (has_room)
		aclb_errands_add(&scrubber->damaged, block, members);
	spin_unlock(&scrubber->lock);
	mod_delayed_work(pool->background_wq, &scrubber->work, 0);
	return has_room;
}

u64 aclb_scrubber_slots_left(struct aclb_pool *pool)
{
	u64 slots = READ_ONCE(pool->cache.index.nr_slots);
	enum aclb_scrub pass;

	spin_lock(&pool->scrubber->lock);
	pass = pool->scrubber->pass;
	spin_unlock(&pool->scrubber->lock);
	if (pass != ACLB_SCRUB_ALL)
		return 0;
	return slots - min(slots, READ_ONCE(pool->scrubber->passed)) ?: 1;
}

static bool is_loose(struct aclb_block *block, struct aclb_slot *slot)
{
	return slot && aclb_slot_usage(slot)->loose &&
	       aclb_member_has_annex(aclb_slot_member(block->cache, slot));
}

static bool is_wanted(struct aclb_scrubber *scrubber, const struct aclb_scrub_spot *spot,
		      enum aclb_scrub pass)
{
	struct aclb_block block;
	struct aclb_slot *slot;
	unsigned int i;
	bool wanted;

	for (i = 0; i < scrubber->nr_spots; i++)
		if (scrubber->spots[i].block == spot->block && scrubber->spots[i].nr == spot->nr &&
		    scrubber->spots[i].member == spot->member)
			return false;
	aclb_block_lock(&block, &scrubber->pool->cache, spot->block);
	slot = aclb_copy_at(&block, spot->member, spot->nr);
	wanted = is_loose(&block, slot) ||
		 (pass == ACLB_SCRUB_ALL && (!slot || slot->shape != ACLB_EMPTY));
	aclb_block_unlock(&block);
	return wanted;
}

static void find_spots(struct aclb_scrubber *scrubber, enum aclb_scrub pass)
{
	struct aclb_cursor *cursor = &scrubber->cursor;
	unsigned int steps = SLOTS_PER_STEP;
	struct aclb_scrub_spot spot;

	while (steps-- && !scrubber->at_end && scrubber->nr_spots < ARRAY_SIZE(scrubber->spots)) {
		scrubber->at_end = !aclb_cursor_next(&scrubber->pool->cache, cursor);
		WRITE_ONCE(scrubber->passed, scrubber->passed + !cursor->cell);
		spot = (struct aclb_scrub_spot){
			cursor->block, cursor->nr - !cursor->cell, cursor->member,
		};
		if (!scrubber->at_end && spot.block != ACLB_NO_BLOCK &&
		    is_wanted(scrubber, &spot, pass))
			scrubber->spots[scrubber->nr_spots++] = spot;
	}
}

/* Returns false if it has to be read again. */
static bool tighten(struct aclb_batch_item *item, struct aclb_slot *slot)
{
	struct aclb_pool *pool = item->batch->pool;
	unsigned int sectors = pool->cache.block_sectors, i;
	ACLB_DECLARE_SECTORS(summed);
	struct aclb_block block;
	bool whole;

	/* A fill could store newer checksums, which these would replace. */
	aclb_block_lock(&block, &pool->cache, item->block);
	whole = !aclb_range_lock_find(&block, ACLB_LOCKER_FILL) &&
		bitmap_empty(item->range.invalidated, sectors);
	aclb_block_unlock(&block);
	if (!whole)
		return false;
	/* What is listed as rotten must go on failing. */
	for_each_set_bit(i, item->retrieval.damaged, sectors)
		__change_bit(0, aclb_buffer_sector(item->buffer, i));
	bitmap_or(summed, item->retrieval.loaded, item->retrieval.damaged, sectors);
	aclb_sums_open(pool, slot, aclb_no_sectors, true);
	aclb_sums_store(pool, &slot, 1, item->buffer, summed);

	aclb_block_lock(&block, &pool->cache, item->block);
	whole = bitmap_subset(aclb_valid(slot), summed, sectors) &&
		!aclb_range_lock_find(&block, ACLB_LOCKER_FILL);
	aclb_slot_usage(slot)->loose = !whole;
	aclb_block_unlock(&block);
	return whole;
}

/* Likewise. */
static bool judge(struct aclb_batch_item *item, const struct aclb_scrub_spot *spot)
{
	struct aclb_pool *pool = item->batch->pool;
	bool failed = item->transfer.failed, unsynced, loose, done;
	unsigned long blamed = item->retrieval.blamed;
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_block_lock(&block, &pool->cache, item->block);
	slot = aclb_copy_at(&block, spot->member, spot->nr);
	unsynced = aclb_block_members(&block, ACLB_SLOT_UNSYNCED);
	if (failed && slot)
		aclb_copy_drop_clean(&block, slot);
	else if (failed)
		aclb_cells_forget_clean(&block, BIT(spot->member), aclb_all_sectors);
	/* Writing a sector that cannot be read makes an SSD replace it. */
	if (failed)
		blamed |= aclb_block_holders(&block, ACLB_SLOT_CLAIMED) & BIT(spot->member);
	/* The block is worth fetching again. */
	if (item->retrieval.mismatched && slot && slot->shape == ACLB_EMPTY)
		aclb_copy_set_flag(&block, slot, ACLB_SLOT_HINT, true);
	loose = !failed && !unsynced && is_loose(&block, slot);
	if (loose)
		aclb_slot_pin(slot);
	aclb_block_unlock(&block);

	done = !(blamed || unsynced) || aclb_scrubber_mend(pool, item->block, blamed);
	if (!loose)
		return done && !unsynced;
	done &= tighten(item, slot);
	aclb_slot_unpin(slot);
	return done;
}

/* Returns true if any spot is done with. */
static bool read_spots(struct aclb_scrubber *scrubber)
{
	struct aclb_pool *pool = scrubber->pool;
	unsigned long working = aclb_working_members(pool), done = 0;
	struct aclb_scrub_spot *spots = scrubber->spots;
	struct aclb_batch_item *item;
	unsigned int left = 0, i;

	for (i = 0; i < scrubber->nr_spots; i++) {
		if (!(working & BIT(spots[i].member)))
			done |= BIT(i);
		if (!(working & ~READ_ONCE(pool->cache.members.silent) & BIT(spots[i].member)))
			continue;
		item = aclb_batch_add(pool->batch, spots[i].block, false);
		if (item)
			item->spot = i;
	}
	aclb_batch_lock(pool->batch);
	aclb_for_each_item(item, pool->batch)
		aclb_retrieve_slot(&item->retrieval, spots[item->spot].member,
				   spots[item->spot].nr);
	aclb_for_each_item(item, pool->batch) {
		aclb_transfer_wait(&item->transfer);
		aclb_retrieval_check(&item->retrieval);
		if (judge(item, &spots[item->spot]))
			done |= BIT(item->spot);
		aclb_batch_release_item(item);
	}
	aclb_batch_release(pool->batch);

	for (i = 0; i < scrubber->nr_spots; i++)
		if (!(done & BIT(i)))
			spots[left++] = spots[i];
	scrubber->nr_spots = left;
	return done;
}

/* Of the first @asked that are damaged, keep those that were too busy for the batch. */
static void forget_mended(struct aclb_scrubber *scrubber, unsigned int asked)
{
	struct aclb_errands *damaged = &scrubber->damaged;
	unsigned int left = 0, i;

	spin_lock(&scrubber->lock);
	for (i = 0; i < damaged->count; i++)
		if (i >= asked || !aclb_batch_find(scrubber->pool->batch, damaged->blocks[i].block))
			damaged->blocks[left++] = damaged->blocks[i];
	damaged->count = left;
	spin_unlock(&scrubber->lock);
	if (left)
		mod_delayed_work(scrubber->pool->background_wq, &scrubber->work, 0);
}

static void mend(struct aclb_scrubber *scrubber)
{
	const struct aclb_damage *damaged = scrubber->damaged.blocks;
	struct aclb_pool *pool = scrubber->pool;
	struct aclb_batch_item *item;
	unsigned int asked, i;
	bool unmended = false;

	mutex_lock(&pool->batch_lock);
	spin_lock(&scrubber->lock);
	asked = scrubber->damaged.count;
	for (i = 0; i < asked; i++) {
		aclb_batch_add(pool->batch, damaged[i].block, false);
		aclb_batch_find(pool->batch, damaged[i].block)->blamed |= damaged[i].members;
	}
	spin_unlock(&scrubber->lock);

	if (asked)
		aclb_relocate(pool->batch, aclb_members_to_empty(pool));
	aclb_for_each_item(item, pool->batch)
		if (item->to_clean && item->blamed)
			aclb_errands_add(&scrubber->errands, item->block, item->blamed);
	forget_mended(scrubber, asked);
	aclb_batch_release(pool->batch);
	mutex_unlock(&pool->batch_lock);
	aclb_errands_run(pool, &scrubber->errands, &unmended, &unmended);
	if (unmended)
		aclb_log(DMWARN_LIMIT, pool, "damaged data can be neither written nor cleaned");
}

static enum aclb_scrub take_order(struct aclb_scrubber *scrubber)
{
	enum aclb_scrub pass;

	spin_lock(&scrubber->lock);
	pass = scrubber->pass;
	if (scrubber->restarts) {
		scrubber->cursor = (struct aclb_cursor){};
		scrubber->at_end = false;
		scrubber->nr_spots = 0;
		WRITE_ONCE(scrubber->passed, 0);
		if (pass)
			WRITE_ONCE(scrubber->pool->cache.has_loose, false);
	}
	scrubber->restarts = false;
	spin_unlock(&scrubber->lock);
	return pass;
}

/* Returns false if it cannot be ended yet. */
static bool end_pass(struct aclb_scrubber *scrubber)
{
	struct aclb_pool *pool = scrubber->pool;
	bool ends;

	mutex_lock(&pool->lock);
	spin_lock(&scrubber->lock);
	ends = !scrubber->restarts && !scrubber->damaged.count;
	if (ends && scrubber->pass == ACLB_SCRUB_ALL)
		WRITE_ONCE(pool->cache.doubted, false);
	if (ends)
		scrubber->pass = ACLB_SCRUB_NONE;
	spin_unlock(&scrubber->lock);
	if (ends && pool->running) {
		scrubber->ended(pool);
		aclb_health_update(pool, true);
	}
	mutex_unlock(&pool->lock);
	return ends;
}

static void scrubber_work_fn(struct work_struct *work)
{
	struct aclb_scrubber *scrubber = container_of(work, struct aclb_scrubber, work.work);
	struct aclb_pool *pool = scrubber->pool;
	enum aclb_scrub pass = take_order(scrubber);
	unsigned long start = jiffies, rest = 0;
	bool stuck = false;

	if (!READ_ONCE(pool->running))
		return;
	mend(scrubber);
	if (pass) {
		find_spots(scrubber, pass);
		mutex_lock(&pool->batch_lock);
		stuck = scrubber->nr_spots && !read_spots(scrubber);
		mutex_unlock(&pool->batch_lock);
		mend(scrubber);
	}
	aclb_kick_monitor(pool);

	if (!pass || (scrubber->at_end && !scrubber->nr_spots && end_pass(scrubber)))
		return;
	if (stuck || !aclb_monitor_idle(pool->monitor))
		rest = REST_FACTOR * (jiffies - start) + 1;
	mod_delayed_work(pool->background_wq, &scrubber->work, rest);
}

void aclb_scrubber_init(struct aclb_pool *pool, void (*ended)(struct aclb_pool *pool))
{
	pool->scrubber->ended = ended;
	pool->scrubber->pool = pool;
	spin_lock_init(&pool->scrubber->lock);
	INIT_DELAYED_WORK(&pool->scrubber->work, scrubber_work_fn);
}
