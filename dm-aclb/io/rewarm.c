// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fills are started only while few are running.  Those of foreground misses
 * count too, so re-warming gives way when the origin is needed.
 */

#include "background/monitor.h"
#include "io/fill.h"
#include "io/rewarm.h"

#define IDLE_FILLS	16
#define BUSY_FILLS	2
#define SLOTS_PER_STEP	SZ_64K

static void rewarm_block(struct aclb_volume *volume, aclb_block_t number)
{
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_block_lock(&block, &volume->pool->cache, number);
	if (READ_ONCE(volume->mode) != ACLB_PASSTHROUGH &&
	    aclb_block_members(&block, ACLB_SLOT_HINT))
		aclb_fill_start(volume, &block);
	aclb_for_each_copy(slot, &block)
		aclb_copy_set_flag(&block, slot, ACLB_SLOT_HINT, false);
	aclb_block_unlock(&block);
}

static void rewarm_work_fn(struct work_struct *work)
{
	struct aclb_rewarm *rewarm = container_of(work, struct aclb_rewarm, work.work);
	struct aclb_cursor *cursor = &rewarm->cursor;
	struct aclb_volume *volume = rewarm->volume;
	struct aclb_pool *pool = volume->pool;
	int limit = aclb_monitor_idle(pool->monitor) ? IDLE_FILLS : BUSY_FILLS;
	unsigned int steps = SLOTS_PER_STEP;

	if (!READ_ONCE(volume->running) || !aclb_tally_copies(volume->tally).hints)
		return;

	while (steps-- &&
	       atomic_read(&volume->nr_fills) - atomic_read(&volume->nr_readaheads) < limit)
		if (aclb_cursor_next(&pool->cache, cursor) && (cursor->flags & ACLB_SLOT_HINT) &&
		    cursor->block != ACLB_NO_BLOCK && aclb_block_length(volume, cursor->block))
			rewarm_block(volume, cursor->block);
	aclb_kick_monitor(pool);
	queue_delayed_work(pool->background_wq, &rewarm->work, 1);
}

void aclb_rewarm_all(struct aclb_pool *pool)
{
	struct aclb_volume *volume;

	aclb_for_each_volume(volume, pool)
		if (volume->running && aclb_tally_copies(volume->tally).hints)
			queue_delayed_work(pool->background_wq, &volume->rewarm->work, 0);
}

void aclb_rewarm_init(struct aclb_rewarm *rewarm, struct aclb_volume *volume)
{
	rewarm->volume = volume;
	INIT_DELAYED_WORK(&rewarm->work, rewarm_work_fn);
}
