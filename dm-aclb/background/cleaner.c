// SPDX-License-Identifier: GPL-2.0-only
/* policy/cleaning.c sets the pace and the order.  A failing origin slows it further. */

#include "background/copy_batch.h"
#include "background/pending_work.h"
#include "cache/block.h"
#include "health/health.h"
#include "metadata/commit.h"

#define MIN_BACKOFF	(HZ / 10)
#define MAX_BACKOFF	(10 * HZ)

static void gather_from(void *context, unsigned int index, u32 wanted)
{
	struct aclb_pool *pool = context;
	struct aclb_member *member = &pool->members[index];

	while (wanted--) {
		u32 slot_nr = ACLB_NO_SLOT;
		u64 block;

		spin_lock_irq(&member->lock);
		if (member->clock.count[ACLB_CLAIMED])
			slot_nr = aclb_clock_next(&member->clock, ACLB_CLAIMED);
		spin_unlock_irq(&member->lock);
		if (slot_nr == ACLB_NO_SLOT)
			return;

		block = READ_ONCE(aclb_slot_at(&pool->index, member->first_slot + slot_nr)->block);
		if (block != ACLB_NO_BLOCK)
			aclb_sweep_add(&pool->cleaner.cleaning, block);
	}
}

static bool is_dirty(struct aclb_pool *pool, u64 number)
{
	struct aclb_block block;
	struct aclb_view view;

	aclb_block_lock(&block, pool, number);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	return bitmap_intersects(view.dirty, view.valid, pool->block_sectors);
}

static bool take_block(void *context, u64 number)
{
	struct aclb_pool *pool = context;

	return is_dirty(pool, number) && aclb_batch_add(pool->batch, number, true);
}

static void fill_batch(struct aclb_pool *pool, unsigned int blocks)
{
	const struct aclb_sweeper sweeper = {
		pool->alloc.allocator.clocks, aclb_working_members(pool), pool,
		gather_from, take_block,
	};

	aclb_sweep_batch(&pool->cleaner.cleaning, &sweeper, blocks);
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
	bool was_failing = pool->cleaner.backoff;

	WRITE_ONCE(pool->cleaner.backoff, backoff);
	if (was_failing != !!backoff)
		aclb_kick_health(pool);
}

static void finish_cleaning_all(struct aclb_pool *pool)
{
	struct aclb_dirty_totals totals;

	mutex_lock(&pool->lock);
	aclb_index_dirty_totals(&pool->index, &totals);
	if (pool->cleaning_all && !totals.dirtying && !totals.counts.dirty_sectors &&
	    !pool->rescue.copying) {
		aclb_commit(pool, aclb_working_members(pool));
		WRITE_ONCE(pool->cleaning_all, false);
		aclb_health_update(pool, true);
		aclb_health_raise_event(pool);
	}
	mutex_unlock(&pool->lock);
}

/* How many blocks to clean now. */
static unsigned int pace(struct aclb_pool *pool)
{
	bool unhindered = READ_ONCE(pool->cleaning_all) || aclb_monitor_idle(&pool->monitor);

	return aclb_cleaning_pace(&pool->cleaner.cleaning, aclb_dirty_level(pool),
				  aclb_high_mark(pool), unhindered,
				  READ_ONCE(pool->monitor.spiking));
}

/* Returns how long to rest. */
static unsigned long clean_some(struct aclb_pool *pool)
{
	struct aclb_cleaner *cleaner = &pool->cleaner;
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
	if (READ_ONCE(pool->cleaning_all) && !aclb_dirty_level(pool).claimed)
		finish_cleaning_all(pool);

	return aclb_cleaning_rest(&cleaner->cleaning, blocks, cleaned, jiffies - start, HZ);
}

static void cleaner_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(to_delayed_work(work), struct aclb_pool,
					      cleaner.work);
	struct aclb_cleaner *cleaner = &pool->cleaner;
	unsigned long rest = 0;

	if (!READ_ONCE(pool->running))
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

void aclb_cleaner_init(struct aclb_cleaner *cleaner)
{
	INIT_DELAYED_WORK(&cleaner->work, cleaner_work_fn);
}
