// SPDX-License-Identifier: GPL-2.0-only
/*
 * What is free has no durable claim.  But it may have a clean record, which a start after a crash
 * verifies just once, and some SSDs change what a discarded sector reads as.  So in a pool that
 * would keep such data, the records go first.
 *
 * While they are being discarded, free slots are lent and segments are pinned.  So nothing is
 * written there, and their member cannot be drained, grow, leave or rejoin.
 */

#include <linux/sched/mm.h>

#include "background/discarder.h"
#include "cache/lanes.h"
#include "cache/segments.h"
#include "health/health.h"
#include "metadata/commit.h"
#include "metadata/witness.h"

/* Bounds the time with interrupts off. */
#define MAX_SEGMENTS_SEEN	4096U

/* Under load, a batch is followed by a rest of so many times its duration: too rare for a p99. */
#define REST_FACTOR		200
#define LONGEST_REST_NS		(60ULL * NSEC_PER_SEC)

static bool wants_slots(const struct aclb_discarder *discarder, const struct aclb_member *member)
{
	return aclb_slack_wants_discard(&member->slots->clock, READ_ONCE(discarder->idle)) &&
	       aclb_member_discards(member, member->geometry.block_sectors);
}

static bool wants_holes(const struct aclb_member *member)
{
	struct aclb_log_level level = aclb_member_log_level(member);

	return aclb_slack_wants_holes(&level) && aclb_member_discards(member, ACLB_CELL_SECTORS);
}

static void take_slots(struct aclb_discarder *discarder, struct aclb_member *member)
{
	const struct aclb_slot_run *run = discarder->batch.runs;

	if (!wants_slots(discarder, member))
		return;
	aclb_slack_begin_discard(&member->slots->clock, &discarder->batch);
	for (; discarder->nr_runs < discarder->batch.count; run++)
		discarder->runs[discarder->nr_runs++] = (struct aclb_sector_run){
			aclb_slot_sector(&member->geometry, run->first),
			(sector_t)run->slots * member->geometry.block_sectors,
		};
}

static void take_holes(struct aclb_discarder *discarder, struct aclb_member *member)
{
	unsigned int cells = aclb_segment_cells(member->geometry.block_sectors), first, end;
	u32 steps = min(member->slots->log.end * ACLB_LEDGER_SEGMENTS, MAX_SEGMENTS_SEEN);

	if (!wants_holes(member))
		return;
	while (max(discarder->nr_runs, discarder->nr_segments) + cells / 2 <= ACLB_DISCARD_RUNS) {
		u64 mask;
		struct aclb_slot *slot = aclb_lanes_pin_spent(member, &steps, &mask);
		unsigned long holes;

		if (!slot)
			return;
		discarder->segments[discarder->nr_segments++] = slot;
		holes = mask;
		for_each_set_bitrange(first, end, &holes, cells)
			discarder->runs[discarder->nr_runs++] = (struct aclb_sector_run){
				aclb_slot_start(member, slot) + first * ACLB_CELL_SECTORS,
				(end - first) * ACLB_CELL_SECTORS,
			};
	}
}

static void give_back(struct aclb_discarder *discarder, struct aclb_member *member)
{
	while (discarder->nr_segments)
		aclb_slot_unpin(discarder->segments[--discarder->nr_segments]);
	spin_lock_irq(&member->slots->lock);
	aclb_slack_end_discard(&member->slots->clock, &discarder->batch);
	spin_unlock_irq(&member->slots->lock);
	/* A drain, or its removal, may be waiting for those. */
	if (!(aclb_active(member->set) & BIT(member->id)))
		aclb_kick_health(discarder->pool);
}

static bool take(struct aclb_discarder *discarder, struct aclb_member *member)
{
	struct aclb_cache *cache = &discarder->pool->cache;
	struct aclb_block block;

	discarder->batch.count = 0;
	discarder->nr_runs = 0;
	/* With some block's lock, so that a drain that begins meanwhile sees the slots. */
	aclb_block_lock(&block, cache, to_block(0));
	spin_lock(&member->slots->lock);
	if (aclb_takers(&cache->members) & BIT(member->id)) {
		take_slots(discarder, member);
		take_holes(discarder, member);
	}
	spin_unlock(&member->slots->lock);
	aclb_block_unlock(&block);
	return discarder->nr_runs || discarder->nr_segments;
}

/* Returns how long the SSD was busy with it; 0 if there was nothing to do. */
static u64 discard_batch(struct aclb_discarder *discarder, struct aclb_member *member)
{
	struct aclb_pool *pool = discarder->pool;
	u64 start_ns;

	if (!take(discarder, member))
		return 0;
	if (READ_ONCE(pool->witness->dev))
		aclb_commit_records(pool, member);
	start_ns = ktime_get_ns();
	aclb_sync_discard(member, discarder->runs, discarder->nr_runs);
	give_back(discarder, member);
	return ktime_get_ns() - start_ns + 1;
}

static void discarder_work_fn(struct work_struct *work)
{
	struct aclb_discarder *discarder = container_of(work, struct aclb_discarder, work.work);
	struct aclb_pool *pool = discarder->pool;
	unsigned int noio = memalloc_noio_save();
	struct aclb_member *member;
	u64 ns = 0;

	mutex_lock(&discarder->lock);
	aclb_for_each_member(member, &pool->cache.members, READ_ONCE(pool->running) ? ~0UL : 0)
		ns = max(ns, discard_batch(discarder, member));
	mutex_unlock(&discarder->lock);
	memalloc_noio_restore(noio);
	if (!ns)
		return;
	if (!READ_ONCE(discarder->idle))
		ns = min_t(u64, ns * REST_FACTOR, LONGEST_REST_NS);
	mod_delayed_work(pool->background_wq, &discarder->work, nsecs_to_jiffies(ns) + 1);
}

void aclb_kick_discarder(struct aclb_pool *pool, bool idle)
{
	struct aclb_discarder *discarder = pool->discarder;
	struct aclb_member *member;
	bool wanted = false;

	lockdep_assert_held(&pool->config_lock);
	WRITE_ONCE(discarder->idle, idle);
	aclb_for_each_member(member, &pool->cache.members, aclb_takers(&pool->cache.members))
		wanted |= wants_slots(discarder, member) || wants_holes(member);
	if (wanted && idle)
		mod_delayed_work(pool->background_wq, &discarder->work, 0);
	else if (wanted)
		queue_delayed_work(pool->background_wq, &discarder->work, 0);
}

void aclb_discarder_init(struct aclb_pool *pool)
{
	pool->discarder->pool = pool;
	mutex_init(&pool->discarder->lock);
	INIT_DELAYED_WORK(&pool->discarder->work, discarder_work_fn);
}
