// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cleaner takes a few thousand dirty blocks, oldest slots first, and sweeps
 * over them in the origin's order.  Dirty neighbours go along, so that the block
 * layer can merge the writes.
 *
 *	slots that are dirty	pool is idle	pool is busy
 *	up to dirty_low		rests		rests
 *	up to dirty_high	full speed	gently, if on its way down
 *	above that		full speed	gently
 *	nearly all		full speed	full speed
 *
 * Gently means small batches, half of the time, and not during a spike.  When
 * the pool is not writing back, both marks are 0.
 */

#include <linux/sort.h>

#include "backlog.h"
#include "batch.h"
#include "block.h"
#include "commit.h"
#include "health.h"

#define NEARLY_ALL	95	/* percent */
#define GENTLE_BLOCKS	8
#define POLL_INTERVAL	(HZ / 10)
#define MAX_BACKOFF	(10 * HZ)

/* How many blocks to clean now. */
static unsigned int pace(struct aclb_pool *pool)
{
	struct aclb_dirt_level level = aclb_dirt_level(pool);
	struct aclb_cleaner *cleaner = &pool->cleaner;

	cleaner->above_high |= aclb_dirt_above(level, aclb_high_mark(pool));
	if (READ_ONCE(pool->cleaning_all) || aclb_monitor_idle(&pool->monitor) ||
	    (cleaner->above_high && aclb_dirt_above(level, NEARLY_ALL)))
		return ACLB_BATCH_BLOCKS;
	return cleaner->above_high && !READ_ONCE(pool->monitor.spiking) ? GENTLE_BLOCKS : 0;
}

static void gather_from(struct aclb_member *member, u32 wanted)
{
	struct aclb_cleaner *cleaner = &member->pool->cleaner;

	while (wanted-- && cleaner->count < ACLB_SWEEP_BLOCKS) {
		u32 place = ACLB_NO_SLOT;
		u64 block;

		spin_lock_irq(&member->lock);
		if (member->clock.count[ACLB_HELD])
			place = aclb_clock_next(&member->clock, ACLB_HELD);
		spin_unlock_irq(&member->lock);
		if (place == ACLB_NO_SLOT)
			return;

		block = READ_ONCE(aclb_slot_at(&member->pool->index,
					       member->first_slot + place)->block);
		if (block != ACLB_NO_BLOCK)
			cleaner->sweep[cleaner->count++] = block;
	}
}

static int compare_blocks(const void *a, const void *b)
{
	u64 x = *(const u64 *)a, y = *(const u64 *)b;

	return (x > y) - (x < y);
}

/* Each member gives blocks in proportion to how many it has. */
static void plan_sweep(struct aclb_pool *pool)
{
	const u64 room = ACLB_SWEEP_BLOCKS - ACLB_MAX_MEMBERS;
	unsigned long members = aclb_working_members(pool);
	u64 total = max(aclb_dirt_level(pool).held, room);
	struct aclb_cleaner *cleaner = &pool->cleaner;
	unsigned int i;

	cleaner->next = 0;
	cleaner->count = 0;
	for_each_set_bit(i, &members, pool->nr_members) {
		u64 held = READ_ONCE(pool->members[i].clock.count[ACLB_HELD]);

		gather_from(&pool->members[i], DIV_ROUND_UP(held * room, total));
	}
	sort(cleaner->sweep, cleaner->count, sizeof(u64), compare_blocks, NULL);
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

static void fill_batch(struct aclb_pool *pool, unsigned int blocks)
{
	struct aclb_cleaner *cleaner = &pool->cleaner;
	struct aclb_batch *batch = pool->batch;
	u64 number = 0;

	if (cleaner->next == cleaner->count)
		plan_sweep(pool);
	while (batch->count < blocks && cleaner->next < cleaner->count) {
		if (cleaner->sweep[cleaner->next++] < number)
			continue;
		for (number = cleaner->sweep[cleaner->next - 1];
		     batch->count < blocks && is_dirty(pool, number); number++)
			aclb_batch_add(batch, number, true);
	}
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
	struct aclb_census census;

	mutex_lock(&pool->lock);
	aclb_index_census(&pool->index, &census);
	if (pool->cleaning_all && !census.dirtying && !census.dirt.dirty_sectors &&
	    !pool->rescue.going) {
		aclb_commit(pool, aclb_working_members(pool));
		WRITE_ONCE(pool->cleaning_all, false);
		aclb_health_update(pool, true);
		aclb_health_raise_event(pool);
	}
	mutex_unlock(&pool->lock);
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
		return POLL_INTERVAL;
	cleaned = clean_batch(pool, blocks, &cause);
	aclb_kick_monitor(pool);
	if (cause)
		WRITE_ONCE(cleaner->errors, cleaner->errors + 1);
	/* One bad sector must not slow the cleaning of everything else. */
	if (cause && !cleaned) {
		if (!cleaner->backoff)
			aclb_log(DMERR_LIMIT, pool, "%s: will keep trying", cause);
		set_backoff(pool, clamp_t(unsigned long, 2 * cleaner->backoff, POLL_INTERVAL,
					  MAX_BACKOFF));
		return cleaner->backoff;
	}
	if (cleaned)
		set_backoff(pool, 0);
	if (READ_ONCE(pool->cleaning_all) && !aclb_dirt_level(pool).held)
		finish_cleaning_all(pool);

	if (!cleaned)
		return cleaner->next == cleaner->count ? HZ / 50 : 0;
	return blocks == GENTLE_BLOCKS ? jiffies - start + 1 : 0;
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
	cleaner->above_high = false;
	set_backoff(pool, 0);
	aclb_kick_health(pool);
}

void aclb_cleaner_init(struct aclb_cleaner *cleaner)
{
	INIT_DELAYED_WORK(&cleaner->work, cleaner_work_fn);
}
