// SPDX-License-Identifier: GPL-2.0-only
/* policy/cleaning.c sets the pace and the order.  A failing origin slows it further. */

#include "background/cleaner.h"
#include "background/copy_batch.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "cache/totals.h"
#include "health/health.h"
#include "metadata/commit.h"

#define MIN_BACKOFF	(HZ / 10)
#define MAX_BACKOFF	(10 * HZ)

/* For how long it goes on starting batches.  Erasing waits meanwhile. */
#define TURN		(HZ / 2)

/* Some batches that overlap, and what has come of them. */
struct turn {
	struct aclb_volume *volume;
	unsigned int depth;
	unsigned int started;
	unsigned int ended;
	unsigned int cleaned;	/* blocks */
	const char *cause;	/* if any failed */
};

/* How many blocks to clean now. */
static unsigned int pace(struct aclb_volume *volume)
{
	struct aclb_pool *pool = volume->pool;
	bool unhindered = READ_ONCE(volume->cleaning_all) || READ_ONCE(volume->crowded) ||
			  READ_ONCE(volume->cleaner->gives_way) || aclb_cleaner_has_round(volume) ||
			  aclb_monitor_idle(pool->monitor);
	bool streaming = jiffies - READ_ONCE(volume->origin.streamed) <
			 msecs_to_jiffies(ACLB_STREAM_MS);

	return aclb_cleaning_pace(&volume->cleaner->cleaning, aclb_dirty_level(pool),
				  aclb_high_mark(volume), unhindered,
				  streaming || READ_ONCE(pool->monitor->spiking));
}

static bool is_wanted(struct aclb_volume *volume)
{
	return READ_ONCE(volume->running) && !READ_ONCE(volume->cleaner->stopping) &&
	       aclb_cleaner_wanted(volume, aclb_dirty_level(volume->pool));
}

static bool is_pressed(struct aclb_volume *volume)
{
	return aclb_cleaning_is_pressed(aclb_dirty_level(volume->pool));
}

static void set_throttle(struct aclb_volume *volume, bool on)
{
	if (on)
		aclb_throttle_renew(&volume->cleaner->throttle, volume->transfers.retry_wq);
	else
		aclb_throttle_end(&volume->cleaner->throttle);
}

/* A batch for each of the origin's disks, and another to keep a single one busy in between. */
static unsigned int depth_for(struct aclb_volume *volume, unsigned int blocks)
{
	struct block_device *bdev = volume->origin.dev->bdev;
	unsigned int chunk = bdev_io_min(bdev);
	/* A plain disk has no chunks, but may name its largest request as the best one. */
	unsigned int disks = chunk >= SZ_16K ? bdev_io_opt(bdev) / chunk : 1;

	if (blocks < ACLB_BATCH_BLOCKS)
		return 1;
	return clamp_t(unsigned int, disks, aclb_cleaning_delays_writes(volume) ? 1 : 2,
		       ACLB_MAX_BATCHES);
}

/* Returns false if it is not worth starting another. */
static bool start_batch(struct turn *turn, unsigned int blocks)
{
	struct aclb_volume *volume = turn->volume;
	struct aclb_copy_batch **batch = &volume->cleaner->batches[turn->started % turn->depth];

	if (!*batch)
		*batch = aclb_batch_create(volume->pool, volume,
					   GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN);
	if (!*batch)
		return false;
	/* It might be waiting for a block of one that it has started. */
	(*batch)->impatient = turn->started++ != turn->ended;
	aclb_gather_dirty(*batch, blocks);
	aclb_batch_load(*batch, 0);
	aclb_batch_start_cleaning(*batch);
	if ((*batch)->count)
		aclb_arm_disturb(&volume->origin.arm);
	return (*batch)->count;
}

static void end_batch(struct turn *turn)
{
	struct aclb_volume *volume = turn->volume;
	struct aclb_copy_batch *batch = volume->cleaner->batches[turn->ended++ % turn->depth];
	bool pressed = is_pressed(volume);
	unsigned int cleaned = aclb_batch_end_cleaning(batch, pressed);

	aclb_batch_release(batch);
	if (batch->unreadable)
		turn->cause = "cannot read dirty data from a member";
	if (batch->unwritable)
		turn->cause = "cannot write dirty data to the origin";
	turn->cleaned += cleaned;

	/* The slots cannot be reused while their records claim them. */
	aclb_commit(volume->pool, aclb_working_members(volume->pool));
	if (cleaned)
		set_throttle(volume, pressed);
	aclb_kick_monitor(volume->pool);
}

static void take_turn(struct turn *turn, unsigned int blocks)
{
	struct aclb_volume *volume = turn->volume;
	unsigned long deadline = jiffies + TURN;

	mutex_lock(&volume->batch_lock);
	while (start_batch(turn, blocks) && turn->depth > 1) {
		if (turn->started - turn->ended < turn->depth)
			continue;
		end_batch(turn);
		if (turn->cause || time_after(jiffies, deadline) || !is_wanted(volume) ||
		    pace(volume) != blocks)
			break;
	}
	while (turn->ended != turn->started)
		end_batch(turn);
	mutex_unlock(&volume->batch_lock);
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

/* Returns how long to rest. */
static unsigned long clean_some(struct aclb_volume *volume)
{
	struct aclb_cleaner *cleaner = volume->cleaner;
	unsigned int blocks = pace(volume);
	unsigned long start = jiffies;
	struct turn turn = { volume, depth_for(volume, blocks) };

	if (!READ_ONCE(cleaner->throttle.on) && !cleaner->backoff && is_pressed(volume))
		set_throttle(volume, true);
	if (blocks)
		take_turn(&turn, blocks);
	if (!turn.cleaned)
		set_throttle(volume, false);
	if (turn.cause)
		WRITE_ONCE(cleaner->errors, cleaner->errors + 1);
	/* One bad sector must not slow the cleaning of everything else. */
	if (turn.cause && !turn.cleaned) {
		if (!cleaner->backoff)
			aclb_log(DMERR_LIMIT, volume, "%s: will keep trying", turn.cause);
		set_backoff(volume, clamp_t(unsigned long, 2 * cleaner->backoff, MIN_BACKOFF,
					    MAX_BACKOFF));
		return cleaner->backoff;
	}
	if (turn.cleaned)
		set_backoff(volume, 0);
	/* Cells can stay claimed for as long as a failed member has data. */
	if (READ_ONCE(volume->cleaning_all) &&
	    (!aclb_volume_claimed(volume) || (!turn.cleaned && aclb_has_stranded(volume->pool))))
		finish_cleaning_all(volume);

	return aclb_cleaning_rest(&cleaner->cleaning, blocks, turn.cleaned, jiffies - start, HZ);
}

static void trim_batches(struct aclb_volume *volume)
{
	struct aclb_copy_batch **batches = volume->cleaner->batches;
	unsigned int i;

	mutex_lock(&volume->batch_lock);
	aclb_batch_trim(batches[0]);
	for (i = 1; i < ACLB_MAX_BATCHES; i++) {
		aclb_batch_destroy(batches[i]);
		batches[i] = NULL;
	}
	mutex_unlock(&volume->batch_lock);
}

static void cleaner_work_fn(struct work_struct *work)
{
	struct aclb_cleaner *cleaner = container_of(work, struct aclb_cleaner, work.work);
	struct aclb_volume *volume = cleaner->volume;
	unsigned long rest = 0;

	if (is_wanted(volume))
		rest = clean_some(volume);

	/* This replaces any kick that came meanwhile, so that the rest is had. */
	if (is_wanted(volume)) {
		mod_delayed_work(volume->pool->background_wq, &cleaner->work, rest);
		return;
	}
	set_throttle(volume, false);
	if (!READ_ONCE(volume->running) || READ_ONCE(cleaner->stopping))
		return;
	aclb_cleaning_stop(&cleaner->cleaning);
	trim_batches(volume);
	set_backoff(volume, 0);
	aclb_kick_health(volume->pool);
}

static void errand_fn(struct work_struct *work)
{
	struct aclb_cleaner *cleaner = container_of(work, struct aclb_cleaner, errand.work);
	struct aclb_errand *errand = &cleaner->errand;
	struct aclb_copy_batch *batch = cleaner->batches[0];
	unsigned int room, i;

	mutex_lock(&cleaner->volume->batch_lock);
	room = aclb_batch_reserve(batch, errand->own.count);
	for (i = 0; i < room; i++)
		aclb_batch_add(batch, errand->own.blocks[i].block, true)->blamed =
			errand->own.blocks[i].members;
	batch->impatient = false;
	aclb_batch_load(batch, 0);
	aclb_batch_start_cleaning(batch);
	aclb_batch_end_cleaning(batch, false);
	aclb_batch_release(batch);
	errand->failed = batch->unreadable || batch->unwritable;
	errand->shortened = batch->shortened || room < errand->own.count;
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
	cleaner->sleep.clean_ms = aclb_origin_clock_ms();
	INIT_DELAYED_WORK(&cleaner->work, cleaner_work_fn);
	INIT_WORK(&cleaner->errand.work, errand_fn);
	mutex_init(&cleaner->errand.lock);
	init_completion(&cleaner->errand.done);
	complete_all(&cleaner->errand.done);
	aclb_throttle_init(&cleaner->throttle);
	cleaner->batches[0] = aclb_batch_create(volume->pool, volume, GFP_KERNEL);
	return cleaner->batches[0] ? 0 : -ENOMEM;
}

void aclb_cleaner_pause(struct aclb_cleaner *cleaner)
{
	cancel_delayed_work_sync(&cleaner->work);
	aclb_throttle_end(&cleaner->throttle);
}

void aclb_cleaner_stop(struct aclb_cleaner *cleaner)
{
	aclb_cleaner_pause(cleaner);
	flush_work(&cleaner->errand.work);
	trim_batches(cleaner->volume);
}
