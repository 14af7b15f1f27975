// SPDX-License-Identifier: GPL-2.0-only
/*
 * The marks leave out the partitions, because a dirty slot cannot be given back
 * when its partition wants it.
 */

#include "background/pending_work.h"

#define LEAST_ROOM	10	/* for dirty data: one slot in so many */

struct aclb_dirty_level aclb_dirty_level(struct aclb_pool *pool)
{
	unsigned long members = aclb_working_members(pool);
	struct aclb_dirty_level level = {};
	unsigned int i;

	for_each_set_bit(i, &members, pool->nr_members) {
		level.claimed += READ_ONCE(pool->members[i].clock.count[ACLB_CLAIMED]);
		if (!(READ_ONCE(pool->draining) & BIT(i)))
			level.slots += pool->members[i].clock.slots;
	}
	level.slots -= min(READ_ONCE(pool->streams.partitioned_slots),
			   level.slots - level.slots / LEAST_ROOM);
	return level;
}

u32 aclb_high_mark(struct aclb_pool *pool)
{
	return READ_ONCE(pool->write_back) ? READ_ONCE(pool->config->values.dirty_high) : 0;
}

bool aclb_cleaner_wanted(struct aclb_pool *pool)
{
	return READ_ONCE(pool->cleaning_all) ||
	       aclb_cleaning_wanted(aclb_dirty_level(pool),
				    READ_ONCE(pool->config->values.dirty_low),
				    aclb_high_mark(pool));
}

unsigned long aclb_members_to_empty(struct aclb_pool *pool)
{
	return READ_ONCE(pool->draining) & ~READ_ONCE(pool->drained) &
	       aclb_working_members(pool);
}

bool aclb_dirty_needs_repair(struct aclb_pool *pool)
{
	return READ_ONCE(pool->needs_mirrors) || atomic_read(&pool->index.nr_unsynced) ||
	       READ_ONCE(pool->rescue.sources);
}

bool aclb_repair_wanted(struct aclb_pool *pool)
{
	return aclb_members_to_empty(pool) || aclb_dirty_needs_repair(pool);
}
