// SPDX-License-Identifier: GPL-2.0-only
/* policy/cleaning.c sets the pace and the order.  A failing origin slows it further. */

#include "background/cleaner.h"
#include "background/copy_batch.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "health/health.h"
#include "metadata/commit.h"

#define MIN_BACKOFF	(HZ / 10)
#define MAX_BACKOFF	(10 * HZ)

static void gather_from(void *context, unsigned int id, u32 wanted)
{
	struct aclb_pool *pool = context;
	struct aclb_slot *slot;

	while (wanted-- && (slot = aclb_member_next_claimed(pool->cache.members.by_id[id]))) {
		aclb_block_t block = READ_ONCE(slot->block);

		if (block != ACLB_NO_BLOCK)
			aclb_sweep_add(&pool->volume->cleaner->cleaning, from_block(block));
	}
}

static bool is_dirty(struct aclb_pool *pool, aclb_block_t number)
{
	struct aclb_block block;
	struct aclb_view view;

	aclb_block_lock(&block, &pool->cache, number);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	return bitmap_intersects(view.dirty, view.valid, pool->cache.block_sectors);
}

static bool take_block(void *context, u64 number)
{
	struct aclb_pool *pool = context;

	return is_dirty(pool, to_block(number)) &&
	       aclb_batch_add(pool->batch, to_block(number), true);
}

static void fill_batch(struct aclb_pool *pool, unsigned int blocks)
{
	const struct aclb_sweeper sweeper = {
		pool->cache.alloc.allocator.clocks, aclb_working_members(pool), pool,
		gather_from, take_block,
	};

	aclb_sweep_batch(&pool->volume->cleaner->cleaning, &sweeper, blocks);
}

/* Returns how many blocks were cleaned.  If any failed, @cause says how. */
static unsigned int clean_batch(struct aclb_pool *pool, unsigned int blocks,
				const char **cause)
{
	unsigned int cleaned;

	mutex_lock(&pool->batch_lock);
	fill_batch(pool, blocks);
	aclb_batch_load(pool->batch, 0);
	cleaned = aclb_batch_clean(pool->batch);
	aclb_batch_release(pool->batch);
	if (pool->batch->unreadable)
		*cause = "cannot read dirty data from a member";
	if (pool->batch->unwritable)
		*cause = "cannot write dirty data to the origin";
	mutex_unlock(&pool->batch_lock);

	/* The slots cannot be reused while their records claim them. */
	aclb_commit(pool, aclb_working_members(pool));
	return cleaned;
}

static void set_backoff(struct aclb_pool *pool, unsigned long backoff)
{
	pool->volume->cleaner->backoff = backoff;
	if (pool->volume->cleaning_fails == !!backoff)
		return;
	WRITE_ONCE(pool->volume->cleaning_fails, backoff);
	aclb_kick_health(pool);
}

static void finish_cleaning_all(struct aclb_pool *pool)
{
	struct aclb_dirty_totals totals;

	mutex_lock(&pool->lock);
	aclb_index_dirty_totals(&pool->cache.index, &totals);
	if (pool->volume->cleaning_all && !totals.dirtying && !totals.counts.dirty_sectors &&
	    !pool->health->rescue.copying) {
		aclb_commit(pool, aclb_working_members(pool));
		WRITE_ONCE(pool->volume->cleaning_all, false);
		aclb_health_update(pool, true);
		aclb_health_raise_event(pool);
	}
	mutex_unlock(&pool->lock);
}

/* How many blocks to clean now. */
static unsigned int pace(struct aclb_pool *pool)
{
	bool unhindered = READ_ONCE(pool->volume->cleaning_all) || aclb_monitor_idle(pool->monitor);

	return aclb_cleaning_pace(&pool->volume->cleaner->cleaning, aclb_dirty_level(pool),
				  aclb_high_mark(pool), unhindered,
				  READ_ONCE(pool->monitor->spiking));
}

/* Returns how long to rest. */
static unsigned long clean_some(struct aclb_pool *pool)
{
	struct aclb_cleaner *cleaner = pool->volume->cleaner;
	unsigned int blocks = pace(pool);
	unsigned long start = jiffies;
	const char *cause = NULL;
	unsigned int cleaned;

	if (!blocks)
		return aclb_cleaning_rest(&cleaner->cleaning, 0, 0, 0, HZ);
	cleaned = clean_batch(pool, blocks, &cause);
	aclb_kick_monitor(pool);
	if (cause)
		WRITE_ONCE(cleaner->errors, cleaner->errors + 1);
	/* One bad sector must not slow the cleaning of everything else. */
	if (cause && !cleaned) {
		if (!cleaner->backoff)
			aclb_log(DMERR_LIMIT, pool, "%s: will keep trying", cause);
		set_backoff(pool, clamp_t(unsigned long, 2 * cleaner->backoff, MIN_BACKOFF,
					  MAX_BACKOFF));
		return cleaner->backoff;
	}
	if (cleaned)
		set_backoff(pool, 0);
	if (READ_ONCE(pool->volume->cleaning_all) && !aclb_dirty_level(pool).claimed)
		finish_cleaning_all(pool);

	return aclb_cleaning_rest(&cleaner->cleaning, blocks, cleaned, jiffies - start, HZ);
}

static void cleaner_work_fn(struct work_struct *work)
{
	struct aclb_cleaner *cleaner = container_of(work, struct aclb_cleaner, work.work);
	struct aclb_pool *pool = cleaner->pool;
	unsigned long rest = 0;

	if (!READ_ONCE(pool->running) || READ_ONCE(cleaner->stopping))
		return;
	if (aclb_cleaner_wanted(pool))
		rest = clean_some(pool);

	/* This replaces any kick that came meanwhile, so that the rest is had. */
	if (aclb_cleaner_wanted(pool)) {
		mod_delayed_work(pool->background_wq, &cleaner->work, rest);
		return;
	}
	aclb_cleaning_stop(&cleaner->cleaning);
	set_backoff(pool, 0);
	aclb_kick_health(pool);
}

void aclb_cleaner_init(struct aclb_cleaner *cleaner, struct aclb_pool *pool)
{
	cleaner->pool = pool;
	INIT_DELAYED_WORK(&cleaner->work, cleaner_work_fn);
}
