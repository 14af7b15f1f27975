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

static void rewarm_slot(struct aclb_pool *pool, struct aclb_slot *slot)
{
	enum aclb_mode mode = aclb_mode(pool->config);
	struct aclb_block block;

	if (!aclb_block_lock_slot(&block, &pool->cache, slot))
		return;
	if (mode != ACLB_PASSTHROUGH && (slot->flags & ACLB_SLOT_HINT))
		aclb_fill_start(pool, &block);
	aclb_copy_set_flag(&block, slot, ACLB_SLOT_HINT, false);
	aclb_block_unlock(&block);
}

static void rewarm_work_fn(struct work_struct *work)
{
	struct aclb_rewarm *rewarm = container_of(work, struct aclb_rewarm, work.work);
	struct aclb_pool *pool = rewarm->pool;
	int limit = aclb_monitor_idle(pool->monitor) ? IDLE_FILLS : BUSY_FILLS;
	unsigned int steps = SLOTS_PER_STEP;

	if (!READ_ONCE(pool->running))
		return;

	while (steps-- && atomic_read(&pool->cache.index.nr_hints) &&
	       atomic_read(&pool->volume->nr_fills) < limit) {
		struct aclb_slot *slot = aclb_next_slot(&pool->cache, &rewarm->cursor);

		if (slot && (READ_ONCE(slot->flags) & ACLB_SLOT_HINT))
			rewarm_slot(pool, slot);
	}
	aclb_kick_monitor(pool);
	if (atomic_read(&pool->cache.index.nr_hints))
		queue_delayed_work(pool->background_wq, &rewarm->work, 1);
}

void aclb_rewarm_init(struct aclb_pool *pool)
{
	pool->rewarm->pool = pool;
	INIT_DELAYED_WORK(&pool->rewarm->work, rewarm_work_fn);
}
