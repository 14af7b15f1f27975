// SPDX-License-Identifier: GPL-2.0-only
/* policy/cleaning.c sets the pace and the order.  A failing origin slows it further. */

#include "background/cleaner.h"
#include "background/copy_batch.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "cache/segments.h"
#include "cache/totals.h"
#include "health/health.h"
#include "metadata/commit.h"

#define MIN_BACKOFF	(HZ / 10)
#define MAX_BACKOFF	(10 * HZ)

/* The most claims of one member that are looked at for a sweep; some are other volumes'. */
#define MAX_LOOKS	SZ_64K

static void offer(struct aclb_volume *volume, aclb_block_t block)
{
	if (block != ACLB_NO_BLOCK && aclb_block_length(volume, block))
		aclb_sweep_add(&volume->cleaner->cleaning, from_block(block));
}

/* A segment is of no use until all of it is clean, so its blocks go together. */
static void gather_slot(struct aclb_volume *volume, struct aclb_member *member,
			const struct aclb_slot *slot)
{
	aclb_block_t block;
	u8 nr = 0, flags;

	offer(volume, READ_ONCE(slot->block));
	while ((block = aclb_segment_next_block(&volume->pool->cache, member, slot, &nr, &flags)) !=
	       ACLB_NO_BLOCK)
		if (flags)
			offer(volume, block);
}

static void gather_from(void *context, unsigned int id, u32 wanted)
{
	struct aclb_volume *volume = context;
	struct aclb_cleaner *cleaner = volume->cleaner;
	struct aclb_member *member = volume->pool->cache.members.by_id[id];
	u32 looks = min_t(u32, aclb_member_claimed_slots(member), MAX_LOOKS);
	u32 end = cleaner->cleaning.count + wanted;
	struct aclb_slot *slot;

	for (; cleaner->cleaning.count < end && looks; looks--) {
		/* As for a cursor, this keeps the member's slots from being replaced. */
		rcu_read_lock();
		slot = aclb_member_next_claimed(member, &cleaner->hands[id]);
		if (slot)
			gather_slot(volume, member, slot);
		rcu_read_unlock();
		cond_resched();
	}
}

/* How many writes would clean it. */
static unsigned int dirty_runs(struct aclb_pool *pool, aclb_block_t number)
{
	unsigned int runs = 0, first, end;
	struct aclb_block block;
	struct aclb_view view;

	aclb_block_lock(&block, &pool->cache, number);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	bitmap_and(view.dirty, view.dirty, view.valid, pool->cache.block_sectors);
	for_each_set_bitrange(first, end, view.dirty, pool->cache.block_sectors)
		runs++;
	return runs;
}

static unsigned int take_block(void *context, u64 number)
{
	struct aclb_volume *volume = context;
	unsigned int runs = aclb_block_length(volume, to_block(number)) ?
			    dirty_runs(volume->pool, to_block(number)) : 0;

	if (!runs || !aclb_batch_add(volume->cleaner->batch, to_block(number), true))
		return 0;
	/* Unless they are written back, writes go to the origin too, and wait behind the batch. */
	if (!READ_ONCE(volume->write_back) && !aclb_monitor_idle(volume->pool->monitor))
		return runs;
	return 1;
}

static void fill_batch(struct aclb_volume *volume, unsigned int blocks)
{
	struct aclb_pool *pool = volume->pool;
	const struct aclb_sweeper sweeper = {
		pool->cache.placer.common.clocks, aclb_working_members(pool), volume,
		gather_from, take_block,
	};

	aclb_sweep_batch(&volume->cleaner->cleaning, &sweeper,
			 aclb_batch_reserve(volume->cleaner->batch, blocks));
}

/* Returns how many blocks were cleaned. */
static unsigned int run_batch(struct aclb_copy_batch *batch)
{
	unsigned int cleaned;

	aclb_batch_load(batch, 0);
	cleaned = aclb_batch_clean(batch);
	aclb_batch_release(batch);
	return cleaned;
}

/* Likewise.  If any failed, @cause says how. */
static unsigned int clean_batch(struct aclb_volume *volume, unsigned int blocks,
				const char **cause)
{
	struct aclb_copy_batch *batch = volume->cleaner->batch;
	struct aclb_pool *pool = volume->pool;
	unsigned int cleaned;

	mutex_lock(&volume->batch_lock);
	fill_batch(volume, blocks);
	cleaned = run_batch(batch);
	if (batch->unreadable)
		*cause = "cannot read dirty data from a member";
	if (batch->unwritable)
		*cause = "cannot write dirty data to the origin";
	mutex_unlock(&volume->batch_lock);

	/* The slots cannot be reused while their records claim them. */
	aclb_commit(pool, aclb_working_members(pool));
	return cleaned;
}

static void set_backoff(struct aclb_volume *volume, unsigned long backoff)
{
	volume->cleaner->backoff = backoff;
	if (volume->cleaning_fails == !!backoff)
		return;
	WRITE_ONCE(volume->cleaning_fails, backoff);
	aclb_kick_health(volume->pool);
}

static void finish_cleaning_all(struct aclb_volume *volume)
{
	u32 number = aclb_volume_number(volume);
	struct aclb_pool *pool = volume->pool;
	struct aclb_dirty_totals totals;

	mutex_lock(&pool->lock);
	aclb_dirty_totals(&pool->cache, number, number + 1, &totals);
	if (volume->cleaning_all && !totals.dirtying && !totals.counts.dirty_sectors &&
	    !(totals.counts.stranded_sectors && pool->health->rescue.copying)) {
		aclb_commit(pool, aclb_working_members(pool));
		WRITE_ONCE(volume->cleaning_all, false);
		aclb_health_update(pool, true);
		aclb_health_raise_event(pool);
	}
	mutex_unlock(&pool->lock);
}

/* How many blocks to clean now. */
static unsigned int pace(struct aclb_volume *volume)
{
	struct aclb_pool *pool = volume->pool;
	bool unhindered = READ_ONCE(volume->cleaning_all) || READ_ONCE(volume->crowded) ||
			  READ_ONCE(volume->cleaner->gives_way) || aclb_monitor_idle(pool->monitor);

	return aclb_cleaning_pace(&volume->cleaner->cleaning, aclb_dirty_level(pool),
				  aclb_high_mark(volume), unhindered,
				  READ_ONCE(pool->monitor->spiking));
}

/* Returns how long to rest. */
static unsigned long clean_some(struct aclb_volume *volume)
{
	struct aclb_cleaner *cleaner = volume->cleaner;
	unsigned int blocks = pace(volume);
	unsigned long start = jiffies;
	const char *cause = NULL;
	unsigned int cleaned;

	if (!blocks)
		return aclb_cleaning_rest(&cleaner->cleaning, 0, 0, 0, HZ);
	cleaned = clean_batch(volume, blocks, &cause);
	aclb_kick_monitor(volume->pool);
	if (cause)
		WRITE_ONCE(cleaner->errors, cleaner->errors + 1);
	/* One bad sector must not slow the cleaning of everything else. */
	if (cause && !cleaned) {
		if (!cleaner->backoff)
			aclb_log(DMERR_LIMIT, volume, "%s: will keep trying", cause);
		set_backoff(volume, clamp_t(unsigned long, 2 * cleaner->backoff, MIN_BACKOFF,
					    MAX_BACKOFF));
		return cleaner->backoff;
	}
	if (cleaned)
		set_backoff(volume, 0);
	/* Cells can stay claimed for as long as a failed member has data. */
	if (READ_ONCE(volume->cleaning_all) &&
	    (!aclb_volume_claimed(volume) || (!cleaned && aclb_has_stranded(volume->pool))))
		finish_cleaning_all(volume);

	return aclb_cleaning_rest(&cleaner->cleaning, blocks, cleaned, jiffies - start, HZ);
}

static bool is_wanted(struct aclb_volume *volume)
{
	return aclb_cleaner_wanted(volume, aclb_dirty_level(volume->pool));
}

static void trim_batch(struct aclb_volume *volume)
{
	mutex_lock(&volume->batch_lock);
	aclb_batch_trim(volume->cleaner->batch);
	mutex_unlock(&volume->batch_lock);
}

static void cleaner_work_fn(struct work_struct *work)
{
	struct aclb_cleaner *cleaner = container_of(work, struct aclb_cleaner, work.work);
	struct aclb_volume *volume = cleaner->volume;
	unsigned long rest = 0;

	if (!READ_ONCE(volume->running) || READ_ONCE(cleaner->stopping))
		return;
	if (is_wanted(volume))
		rest = clean_some(volume);

	/* This replaces any kick that came meanwhile, so that the rest is had. */
	if (is_wanted(volume)) {
		mod_delayed_work(volume->pool->background_wq, &cleaner->work, rest);
		return;
	}
	aclb_cleaning_stop(&cleaner->cleaning);
	trim_batch(volume);
	set_backoff(volume, 0);
	aclb_kick_health(volume->pool);
}

static void errand_fn(struct work_struct *work)
{
	struct aclb_cleaner *cleaner = container_of(work, struct aclb_cleaner, errand.work);
	struct aclb_errand *errand = &cleaner->errand;
	struct aclb_copy_batch *batch = cleaner->batch;
	unsigned int room, i;

	mutex_lock(&cleaner->volume->batch_lock);
	room = aclb_batch_reserve(batch, errand->count);
	for (i = 0; i < room; i++)
		aclb_batch_add(batch, errand->blocks[i], true);
	run_batch(batch);
	errand->failed = batch->unreadable || batch->unwritable;
	errand->shortened = batch->shortened || room < errand->count;
	aclb_batch_trim(batch);
	mutex_unlock(&cleaner->volume->batch_lock);
	aclb_commit(batch->pool, aclb_working_members(batch->pool));
	complete_all(&errand->done);
}

int aclb_cleaner_create(struct aclb_cleaner *cleaner, struct aclb_volume *volume)
{
	cleaner->volume = volume;
	cleaner->counted = jiffies;
	cleaner->last_request = jiffies;
	INIT_DELAYED_WORK(&cleaner->work, cleaner_work_fn);
	INIT_WORK(&cleaner->errand.work, errand_fn);
	init_completion(&cleaner->errand.done);
	complete_all(&cleaner->errand.done);
	cleaner->batch = aclb_batch_create(volume->pool, volume);
	return cleaner->batch ? 0 : -ENOMEM;
}

void aclb_cleaner_stop(struct aclb_cleaner *cleaner)
{
	cancel_delayed_work_sync(&cleaner->work);
	flush_work(&cleaner->errand.work);
}
