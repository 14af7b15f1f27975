// SPDX-License-Identifier: GPL-2.0-only
/*
 * The marks leave out the partitions, because a dirty slot cannot be given back
 * when its partition wants it.  They leave out the slack and the clean anchors too.
 */

#include "background/cleaner.h"
#include "background/member_sampler.h"
#include "background/pending_work.h"
#include "background/repair.h"
#include "background/scrubber.h"
#include "health/health.h"
#include "metadata/lender.h"

#define LEAST_ROOM	10	/* for dirty data: one slot in so many */

struct aclb_dirty_level aclb_dirty_level(struct aclb_pool *pool)
{
	unsigned long members = aclb_working_members(pool);
	struct aclb_dirty_level level = {};
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, members) {
		const struct aclb_member_log *log = &member->slots->log;
		u64 claimed = aclb_member_claimed_slots(member);

		level.claimed += claimed;
		level.packed += claimed - min(claimed, READ_ONCE(log->claimed_segments)) +
				(READ_ONCE(log->claimed_cells) * ACLB_CELL_SECTORS >>
				 pool->cache.block_shift);
		if (!(READ_ONCE(pool->cache.members.draining) & BIT(member->id)))
			level.slots += aclb_clock_usable(&member->slots->clock);
	}
	level.slots -= min(READ_ONCE(pool->cache.streams.partitioned_slots),
			   level.slots - level.slots / LEAST_ROOM);
	return level;
}

u32 aclb_high_mark(struct aclb_volume *volume)
{
	const struct aclb_settings *settings = &volume->pool->config->values;

	return READ_ONCE(volume->write_back) ? READ_ONCE(settings->dirty_high) : 0;
}

static u64 own_claimed(const struct aclb_volume *volume, struct aclb_dirty_level level)
{
	u64 own = aclb_volume_claimed(volume);

	return own ? max(own, aclb_paging_own_claimed(level.claimed, own, level.packed)) : 0;
}

bool aclb_cleaner_wanted(struct aclb_volume *volume, struct aclb_dirty_level level)
{
	u64 claimed = own_claimed(volume, level);
	struct aclb_pool *pool = volume->pool;

	if (READ_ONCE(volume->cleaning_all) || !claimed)
		return READ_ONCE(volume->cleaning_all);
	if (aclb_origins_may_sleep(&pool->cache))
		return aclb_cleaner_has_round(volume);
	return READ_ONCE(volume->cleaner->gives_way) ||
	       aclb_cleaning_has_share(level, claimed, READ_ONCE(pool->directory->count),
				       READ_ONCE(pool->config->values.dirty_low),
				       aclb_high_mark(volume));
}

static void plan_sleep(struct aclb_volume *volume, struct aclb_dirty_level level, u64 claimed)
{
	struct aclb_cleaner *cleaner = volume->cleaner;
	struct aclb_pool *pool = volume->pool;
	const struct aclb_sleep_facts facts = {
		.now_ms = aclb_origin_clock_ms(),
		.used_ms = READ_ONCE(volume->origin.used_ms),
		.claimed = aclb_volume_claimed(volume),
		.minutes = pool->config->values.sleep_minutes,
		.sweeps = READ_ONCE(cleaner->cleaning.sweeps),
		.too_dirty = claimed &&
			     (volume->crowded ||
			      aclb_cleaning_has_share(level, claimed, pool->directory->count, 100,
						      aclb_high_mark(volume))),
		.failing = READ_ONCE(volume->cleaning_fails),
	};
	struct aclb_origin_flush flush;

	if (aclb_sleep_update(&cleaner->sleep, &facts))
		aclb_origin_flush_begin(&volume->origin, &flush, volume->io_wq);
}

/* The counts are on every CPU, so they are summed only once a second. */
static bool is_silent(struct aclb_volume *volume)
{
	struct aclb_cleaner *cleaner = volume->cleaner;
	struct aclb_outcomes sum;
	u64 requests;

	if (time_after(jiffies, cleaner->counted + HZ)) {
		aclb_percpu_sum(&sum, &volume->counters->outcomes);
		requests = sum.hits[READ] + sum.hits[WRITE] + sum.misses[READ] + sum.misses[WRITE];
		if (requests != cleaner->requests)
			cleaner->last_request = jiffies;
		cleaner->requests = requests;
		cleaner->counted = jiffies;
	}
	return time_after(cleaner->counted,
			  cleaner->last_request + msecs_to_jiffies(ACLB_SILENT_MS));
}

static u64 free_slots(struct aclb_pool *pool)
{
	unsigned long members = aclb_active_members(pool);
	struct aclb_member *member;
	u64 slots = 0;

	aclb_for_each_member(member, &pool->cache.members, members)
		slots += aclb_clock_free(&member->slots->clock);
	return slots;
}

void aclb_kick_cleaners(struct aclb_pool *pool)
{
	struct aclb_dirty_level level = aclb_dirty_level(pool);
	u32 volumes = READ_ONCE(pool->directory->count);
	bool full = aclb_cleaning_gives_way(level, free_slots(pool), volumes,
					    pool->config->values.dirty_low);
	struct aclb_volume *volume;

	lockdep_assert_held(&pool->config_lock);
	aclb_for_each_volume(volume, pool) {
		u64 claimed = own_claimed(volume, level);
		bool crowded = claimed && !aclb_cleaning_allows_dirty(level, claimed, volumes);

		if (crowded != READ_ONCE(volume->crowded))
			WRITE_ONCE(volume->crowded, crowded);
		if (volume->running && aclb_origins_may_sleep(&pool->cache))
			plan_sleep(volume, level, claimed);
		if (!claimed && !READ_ONCE(volume->cleaning_all))
			continue;
		WRITE_ONCE(volume->cleaner->gives_way, full && is_silent(volume));
		if (volume->running && aclb_cleaner_wanted(volume, level))
			aclb_kick_cleaner(volume);
	}
}

unsigned long aclb_members_to_empty(struct aclb_pool *pool)
{
	return READ_ONCE(pool->cache.members.draining) & ~READ_ONCE(pool->cache.members.drained) &
	       aclb_working_members(pool);
}

bool aclb_dirty_needs_repair(struct aclb_pool *pool)
{
	return READ_ONCE(pool->health->needs_mirrors) ||
	       atomic_read(&pool->cache.index.nr_unsynced) ||
	       READ_ONCE(pool->health->rescue.sources);
}

/* The first burst of writes is not to wait for ledgers. */
static void kick_lender(struct aclb_pool *pool)
{
	struct aclb_page_log *log = &pool->cache.log;
	struct aclb_volume *volume;

	aclb_for_each_volume(volume, pool)
		if (volume->write_back && log->allowed && aclb_log_can_grow(&pool->cache))
			set_mask_bits(&log->wanting, 0, aclb_active_members(pool));
	if (READ_ONCE(log->nr_ledgers) || READ_ONCE(log->wanting))
		aclb_kick_lender(pool);
}

void aclb_pending_work_kick(struct aclb_pool *pool)
{
	aclb_sampler_replan(pool);
	if (aclb_members_to_empty(pool) || aclb_dirty_needs_repair(pool))
		queue_delayed_work(pool->background_wq, &pool->repair->work, HZ / 100);
	aclb_scrubber_go_on(pool);
	mutex_lock(&pool->config_lock);
	aclb_kick_cleaners(pool);
	kick_lender(pool);
	mutex_unlock(&pool->config_lock);
}
