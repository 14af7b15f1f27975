// SPDX-License-Identifier: GPL-2.0-only
/*
 * After a crash, the superblocks must tell whether a missing member matters.  So
 * they admit to a risk before it is taken: that there may be dirty data, and that
 * some of it may have one copy.  They deny it again only when the index shows
 * that it is over, and a commit has made the members agree with the index.
 *
 * Nothing here is told what has changed.  Each update works out the pool's
 * state afresh and writes it if it differs.
 */

#include "background/pending_work.h"
#include "device/drives.h"
#include "health/diagnosis.h"
#include "health/health.h"
#include "metadata/commit.h"

/* How often members with stranded data are asked for it. */
#define RESCUE_INTERVAL	(3 * HZ)

static bool has_enough_drives(const struct aclb_pool *pool)
{
	return aclb_count_drives(pool, aclb_active_members(pool)) >=
	       READ_ONCE(pool->config->values.dirty_copies);
}

enum aclb_state aclb_health_state(const struct aclb_pool *pool)
{
	if (READ_ONCE(pool->has_lost) || READ_ONCE(pool->writes_refused))
		return ACLB_STATE_FAILED;
	if (READ_ONCE(pool->failed) || READ_ONCE(pool->needs_mirrors) ||
	    READ_ONCE(pool->cleaner.backoff) ||
	    (aclb_mode(pool->config) == ACLB_WRITEBACK && !has_enough_drives(pool)))
		return ACLB_STATE_DEGRADED;
	return ACLB_STATE_OK;
}

static bool wants_write_back(struct aclb_pool *pool)
{
	return aclb_mode(pool->config) == ACLB_WRITEBACK && has_enough_drives(pool);
}

/* What lessens the risk need not wait for the superblocks. */
static void restrict_io(struct aclb_pool *pool)
{
	if (!wants_write_back(pool) || pool->cleaning_all)
		WRITE_ONCE(pool->write_back, false);
	if (pool->config->values.dirty_copies > pool->dirty_copies)
		WRITE_ONCE(pool->dirty_copies, pool->config->values.dirty_copies);
}

static void assess(struct aclb_pool *pool, bool in_use, unsigned long failed,
		   const struct aclb_dirty_totals *totals, struct aclb_super_state *state)
{
	bool will_dirty = in_use && (wants_write_back(pool) || pool->write_back);
	bool stranded = totals->counts.stranded_sectors;
	unsigned long kept = aclb_rescue_to_keep(&pool->rescue, stranded);
	unsigned int i;

	state->failed = failed & ~kept;
	state->may_be_dirty = will_dirty || totals->dirtying || totals->counts.dirty_sectors ||
			      kept;
	state->flags = in_use || kept ? ACLB_SUPER_IN_USE : 0;
	if (totals->counts.lone_sectors || totals->dirtying_lone || kept ||
	    (state->may_be_dirty && in_use && pool->config->values.dirty_copies == 1))
		state->flags |= ACLB_SUPER_LONE;
	if (stranded && (pool->rescue.failed_with_data & pool->rescue.failed_by_operator))
		state->flags |= ACLB_SUPER_LOST;

	/* Whoever chose a member before its drain began is in the totals. */
	state->draining = pool->draining & ~pool->activating & ~state->failed;
	state->drained = 0;
	for_each_set_bit(i, &state->draining, pool->nr_members)
		if (!(kept & BIT(i)) && !aclb_member_used_slots(&pool->members[i]))
			state->drained |= BIT(i);
}

/* Returns false if more members than those @failed have failed meanwhile. */
static bool record(struct aclb_pool *pool, unsigned long failed,
		   const struct aclb_super_state *state)
{
	bool changed = memcmp(state, &pool->recorded, sizeof(*state));

	if (!changed && !pool->super_outdated)
		return true;

	/*
	 * A new standing describes the index, so the members must catch up with
	 * that first.  But nothing is written before they say "in use".
	 */
	if (changed && (pool->recorded.flags & ACLB_SUPER_IN_USE))
		aclb_commit(pool, aclb_working_members(pool));
	if (READ_ONCE(pool->failed) != failed)
		return false;

	if (!(state->flags & ACLB_SUPER_IN_USE))
		pool->recorded.flags &= ~ACLB_SUPER_IN_USE;
	pool->rescue.recorded_failed |= state->failed;
	aclb_superblocks_write(pool, state);
	pool->super_outdated = READ_ONCE(pool->failed) != failed;
	if (!pool->super_outdated)
		pool->recorded = *state;
	return !pool->super_outdated;
}

/* The last members could come back, believing what they believed before. */
static void no_survivor(struct aclb_pool *pool)
{
	if (pool->writes_refused || ((pool->recorded.flags & ACLB_SUPER_IN_USE) &&
				     !(pool->rescue.failed_with_claims & ~pool->recorded.failed)))
		return;
	aclb_log(DMERR, pool, "no member is left to record the failure: refusing writes");
	WRITE_ONCE(pool->writes_refused, true);
}

static void publish(struct aclb_pool *pool, unsigned long failed,
		    const struct aclb_dirty_totals *totals, const struct aclb_super_state *state,
		    bool write_back)
{
	bool changed = failed != pool->failure_settled || state->drained != pool->drained ||
		       !totals->counts.stranded_sectors == aclb_has_stranded(pool);
	bool lost;

	aclb_rescue_update(pool, totals->counts.stranded_sectors);
	lost = totals->counts.stranded_sectors && !pool->rescue.copying;
	if (lost && !pool->has_lost)
		aclb_log(DMERR, pool, "%lld sectors of dirty data are lost",
			 totals->counts.stranded_sectors);
	WRITE_ONCE(pool->has_lost, lost);
	WRITE_ONCE(pool->dirty_copies, pool->config->values.dirty_copies);
	WRITE_ONCE(pool->needs_mirrors, totals->counts.lone_sectors && pool->dirty_copies > 1);
	WRITE_ONCE(pool->write_back, write_back);
	WRITE_ONCE(pool->drained, state->drained);
	/* Pairs with aclb_failure_pending(). */
	smp_store_release(&pool->failure_settled, failed);

	if (changed || aclb_health_state(pool) != pool->reported_state)
		aclb_health_raise_event(pool);
	pool->reported_state = aclb_health_state(pool);
}

static void set_work_going(struct aclb_pool *pool, const struct aclb_dirty_totals *totals)
{
	aclb_sampler_replan(pool);
	if (aclb_repair_wanted(pool))
		queue_delayed_work(pool->background_wq, &pool->repair.work, HZ / 100);
	if (aclb_cleaner_wanted(pool))
		aclb_kick_cleaner(pool);

	/* Writes that began under the old settings will change the state. */
	if ((totals->dirtying && !pool->write_back) ||
	    (totals->dirtying_lone && pool->dirty_copies > 1))
		queue_delayed_work(pool->sync_wq, &pool->health_work, HZ / 10);
	else if (aclb_rescue_candidates(&pool->rescue))
		queue_delayed_work(pool->sync_wq, &pool->health_work, RESCUE_INTERVAL);
}

void aclb_health_update(struct aclb_pool *pool, bool in_use)
{
	struct aclb_super_state state;
	struct aclb_dirty_totals totals;
	unsigned long failed;
	bool write_back;

	lockdep_assert_held(&pool->lock);
	aclb_diagnose(pool, xchg(&pool->suspect, 0));
	for (;;) {
		failed = READ_ONCE(pool->failed);
		if (aclb_rescue_purge(pool, failed)) {
			/* Whatever took this member may have taken its mirrors. */
			aclb_diagnose(pool, ~failed);
			continue;
		}

		restrict_io(pool);
		write_back = wants_write_back(pool) && !pool->cleaning_all;
		aclb_index_dirty_totals(&pool->index, &totals);
		assess(pool, in_use, failed, &totals, &state);

		if (hweight_long(failed) == pool->nr_members) {
			no_survivor(pool);
			break;
		}
		if (record(pool, failed, &state))
			break;
	}
	publish(pool, failed, &totals, &state, write_back && in_use && state.may_be_dirty);
	if (pool->running)
		set_work_going(pool, &totals);
}

int aclb_health_settle(struct aclb_pool *pool)
{
	if (aclb_failure_pending(pool)) {
		mutex_lock(&pool->lock);
		if (aclb_failure_pending(pool))
			aclb_health_update(pool, true);
		mutex_unlock(&pool->lock);
	}
	return READ_ONCE(pool->writes_refused) ? -EIO : 0;
}

void aclb_health_release_witnesses(struct aclb_pool *pool)
{
	mutex_lock(&pool->lock);
	if (pool->origin.fingerprint.witnesses) {
		pool->origin.fingerprint.witnesses = 0;
		pool->super_outdated = true;
		aclb_health_update(pool, true);
		atomic_long_set_release(&pool->origin.intact, 0);
	}
	mutex_unlock(&pool->lock);
}

static void health_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(to_delayed_work(work), struct aclb_pool,
					      health_work);

	mutex_lock(&pool->lock);
	if (pool->running)
		aclb_health_update(pool, true);
	mutex_unlock(&pool->lock);
}

static void event_work_fn(struct work_struct *work)
{
	dm_table_event(container_of(work, struct aclb_pool, event_work)->ti->table);
}

void aclb_health_init(struct aclb_pool *pool)
{
	INIT_DELAYED_WORK(&pool->health_work, health_work_fn);
	INIT_WORK(&pool->event_work, event_work_fn);
}
