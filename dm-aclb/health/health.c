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

#include <linux/random.h>

#include "cache/totals.h"
#include "health/diagnosis.h"
#include "health/health.h"
#include "metadata/commit.h"
#include "metadata/intents.h"
#include "metadata/witness.h"

/* How often members with stranded data are asked for it. */
#define RESCUE_INTERVAL	(3 * HZ)

static bool has_enough_drives(const struct aclb_pool *pool)
{
	return aclb_count_drives(&pool->cache.members, aclb_active_members(pool)) >=
	       READ_ONCE(pool->config->values.dirty_copies);
}

static bool members_degraded(const struct aclb_pool *pool, enum aclb_mode mode)
{
	return READ_ONCE(pool->cache.members.failed) || READ_ONCE(pool->cache.members.silent) ||
	       (mode == ACLB_WRITEBACK && !has_enough_drives(pool));
}

enum aclb_state aclb_health_volume_state(const struct aclb_volume *volume)
{
	const struct aclb_pool *pool = volume->pool;
	struct aclb_dirty_counts counts = {};

	aclb_tally_read(volume->tally, &counts);
	if ((READ_ONCE(pool->health->has_lost) && counts.stranded_sectors) ||
	    READ_ONCE(pool->health->writes_refused) ||
	    aclb_rot_of_volume(&volume->pool->cache, aclb_volume_number(volume)))
		return ACLB_STATE_FAILED;
	if (members_degraded(pool, aclb_entry_mode(pool, volume->entry)) ||
	    (READ_ONCE(pool->health->needs_mirrors) && counts.lone_sectors) ||
	    READ_ONCE(volume->cleaning_fails))
		return ACLB_STATE_DEGRADED;
	return ACLB_STATE_OK;
}

enum aclb_state aclb_health_state(const struct aclb_pool *pool)
{
	struct aclb_volume *volume;

	if (READ_ONCE(pool->health->has_lost) || READ_ONCE(pool->health->writes_refused) ||
	    aclb_has_rot(&pool->cache))
		return ACLB_STATE_FAILED;
	if (members_degraded(pool, aclb_mode(pool->config)) ||
	    READ_ONCE(pool->health->needs_mirrors))
		return ACLB_STATE_DEGRADED;
	aclb_for_each_volume(volume, pool)
		if (aclb_health_volume_state(volume) != ACLB_STATE_OK)
			return ACLB_STATE_DEGRADED;
	return ACLB_STATE_OK;
}

static bool wants_write_back(const struct aclb_volume *volume)
{
	return volume->mode == ACLB_WRITEBACK && volume->entry->listed &&
	       volume->entry->info.in_use && has_enough_drives(volume->pool);
}

/* What lessens the risk need not wait for the superblocks.  Returns whether any is left. */
static bool restrict_io(struct aclb_pool *pool)
{
	struct aclb_volume *volume;
	bool will_dirty = false;

	aclb_for_each_volume(volume, pool) {
		WRITE_ONCE(volume->mode, aclb_entry_mode(pool, volume->entry));
		WRITE_ONCE(volume->remaps_hits,
			   volume->mode != ACLB_PASSTHROUGH && !aclb_verifies_reads(pool));
		if (!wants_write_back(volume) || volume->cleaning_all)
			WRITE_ONCE(volume->write_back, false);
		will_dirty |= wants_write_back(volume);
	}
	if (pool->config->values.dirty_copies > pool->health->dirty_copies)
		WRITE_ONCE(pool->health->dirty_copies, pool->config->values.dirty_copies);
	return will_dirty;
}

static void assess(struct aclb_pool *pool, bool in_use, bool will_dirty, unsigned long failed,
		   const struct aclb_dirty_totals *totals, struct aclb_super_state *state)
{
	bool stranded = totals->counts.stranded_sectors;
	unsigned long kept = aclb_rescue_to_keep(&pool->health->rescue, stranded);
	struct aclb_member *member;

	state->failed = failed & ~kept;
	state->may_be_dirty = will_dirty || totals->dirtying || totals->counts.dirty_sectors ||
			      kept;
	state->flags = in_use || kept ? ACLB_SUPER_IN_USE : 0;
	if (totals->counts.lone_sectors || totals->dirtying_lone || kept ||
	    pool->cache.log.lone_overrules ||
	    (state->may_be_dirty && pool->health->rescue.purging) ||
	    (state->may_be_dirty && in_use && pool->config->values.dirty_copies == 1))
		state->flags |= ACLB_SUPER_LONE;
	if (stranded &&
	    (pool->health->rescue.failed_with_data & pool->health->rescue.failed_by_operator))
		state->flags |= ACLB_SUPER_LOST;
	if ((READ_ONCE(pool->cache.doubted) || aclb_has_rot(&pool->cache)) &&
	    pool->supers->format > 1)
		state->flags |= ACLB_SUPER_DOUBTED;

	/* Whoever chose a member before its drain began is in the totals. */
	state->draining = pool->cache.members.draining & ~pool->health->activating & ~state->failed;
	state->drained = 0;
	aclb_for_each_member(member, &pool->cache.members, state->draining)
		if (!(kept & BIT(member->id)) && !aclb_member_used_slots(member))
			state->drained |= BIT(member->id);
}

/* The witness waits for an update of its own, since nothing is written before they say "in use". */
static unsigned long to_vouch_for(struct aclb_pool *pool, const struct aclb_super_state *state)
{
	if (!pool->witness->dev ||
	    !(pool->health->recorded.flags & state->flags & ACLB_SUPER_IN_USE))
		return 0;
	return pool->cache.members.listed & ~state->failed;
}

/* Two members that each run alone count the same events. */
static u64 next_number(struct aclb_pool *pool)
{
	return (pool->supers->events + 1) << 32 | get_random_u32() | 1;
}

/* Once the superblocks have @state.  Returns false if they must be written again. */
static bool tell_witness(struct aclb_pool *pool, const struct aclb_super_state *state,
			 unsigned long members)
{
	bool left_behind = state->failed || (pool->witness->members & ~members);

	pool->witness->members = members;
	WRITE_ONCE(pool->intents->wanted, members);
	if (!members || !aclb_witness_write(pool))
		return true;
	if (left_behind) {
		aclb_log(DMERR, pool, "the witness may vouch for a stale member: refusing writes");
		WRITE_ONCE(pool->health->writes_refused, true);
	}
	return false;
}

/* Returns false if more members than those @failed have failed meanwhile. */
static bool record(struct aclb_pool *pool, unsigned long failed,
		   const struct aclb_super_state *state)
{
	struct aclb_health *health = pool->health;
	bool changed = memcmp(state, &health->recorded, sizeof(*state));
	unsigned long vouched = to_vouch_for(pool, state);

	if (!changed && !pool->supers->outdated && vouched == pool->witness->members)
		return true;

	/*
	 * A new state describes the index, so the members must catch up with
	 * that first.  But nothing is written before they say "in use".
	 */
	if (changed && (health->recorded.flags & ACLB_SUPER_IN_USE))
		aclb_commit(pool, aclb_working_members(pool));
	if (vouched || pool->intents->wanted)
		aclb_intents_write_all(pool);
	if (READ_ONCE(pool->cache.members.failed) != failed)
		return false;

	if (!(state->flags & ACLB_SUPER_IN_USE))
		health->recorded.flags &= ~ACLB_SUPER_IN_USE;
	health->rescue.recorded_failed |= state->failed;
	if (!vouched || vouched != pool->witness->members)
		pool->supers->witnessed = vouched ? next_number(pool) : 0;
	aclb_superblocks_write(pool, state);
	pool->supers->outdated = READ_ONCE(pool->cache.members.failed) != failed;
	if (pool->supers->outdated)
		return false;
	health->recorded = *state;
	return tell_witness(pool, state, vouched);
}

/* The last members could come back, believing what they believed before. */
static void no_survivor(struct aclb_pool *pool)
{
	struct aclb_health *health = pool->health;

	if (health->writes_refused ||
	    ((health->recorded.flags & ACLB_SUPER_IN_USE) &&
	     !(health->rescue.failed_with_claims & ~health->recorded.failed)))
		return;
	aclb_log(DMERR, pool, "no member is left to record the failure: refusing writes");
	WRITE_ONCE(health->writes_refused, true);
}

static void publish(struct aclb_pool *pool, unsigned long failed,
		    const struct aclb_dirty_totals *totals, const struct aclb_super_state *state,
		    bool will_dirty)
{
	struct aclb_health *health = pool->health;
	bool changed = failed != health->failure_settled ||
		       state->drained != pool->cache.members.drained ||
		       !totals->counts.stranded_sectors == aclb_has_stranded(pool);
	struct aclb_volume *volume;
	bool lost;

	aclb_rescue_update(pool, totals->counts.stranded_sectors);
	lost = totals->counts.stranded_sectors && !health->rescue.copying;
	if (lost && !health->has_lost)
		aclb_log(DMERR, pool, "%lld sectors of dirty data are lost",
			 totals->counts.stranded_sectors);
	WRITE_ONCE(health->has_lost, lost);
	WRITE_ONCE(health->dirty_copies, pool->config->values.dirty_copies);
	WRITE_ONCE(health->needs_mirrors, totals->counts.lone_sectors && health->dirty_copies > 1);
	aclb_for_each_volume(volume, pool)
		WRITE_ONCE(volume->write_back,
			   will_dirty && wants_write_back(volume) && !volume->cleaning_all);
	/* Pairs with aclb_cursor_next(). */
	smp_store_release(&pool->cache.members.drained, state->drained);
	/* Pairs with aclb_failure_pending(). */
	smp_store_release(&health->failure_settled, failed);

	if (changed || aclb_health_state(pool) != health->reported_state)
		aclb_health_raise_event(pool);
	health->reported_state = aclb_health_state(pool);
}

static void set_work_going(struct aclb_pool *pool, const struct aclb_dirty_totals *totals,
			   bool will_dirty)
{
	pool->health->updated(pool);

	if (pool->health->rescue.purging)
		queue_delayed_work(pool->health_wq, &pool->health->work, 1);
	/* Writes that began under the old settings will change the state. */
	else if ((totals->dirtying && !will_dirty) ||
		 (totals->dirtying_lone && pool->health->dirty_copies > 1))
		queue_delayed_work(pool->health_wq, &pool->health->work, HZ / 10);
	else if (aclb_rescue_candidates(&pool->health->rescue))
		queue_delayed_work(pool->health_wq, &pool->health->work, RESCUE_INTERVAL);
}

void aclb_health_update(struct aclb_pool *pool, bool in_use)
{
	struct aclb_super_state state;
	struct aclb_dirty_totals totals;
	unsigned long failed;
	bool will_dirty;

	lockdep_assert_held(&pool->lock);
	aclb_diagnose(pool, xchg(&pool->cache.members.suspect, 0));
	for (;;) {
		failed = READ_ONCE(pool->cache.members.failed);
		if (aclb_rescue_purge(pool, failed)) {
			/* Whatever took this member may have taken its mirrors. */
			aclb_diagnose(pool, ~failed);
			continue;
		}

		will_dirty = restrict_io(pool) && in_use;
		aclb_dirty_totals(&pool->cache, 0, READ_ONCE(pool->directory->end), &totals);
		assess(pool, in_use, will_dirty, failed, &totals, &state);

		if (failed == pool->cache.members.listed) {
			no_survivor(pool);
			break;
		}
		if (record(pool, failed, &state)) {
			aclb_rescue_give_up(pool, state.failed);
			WRITE_ONCE(pool->cache.log.allowed, pool->supers->format > 1);
			break;
		}
	}
	publish(pool, failed, &totals, &state, will_dirty);
	if (pool->running)
		set_work_going(pool, &totals, will_dirty);
}

int aclb_health_settle(struct aclb_pool *pool)
{
	if (aclb_failure_pending(pool)) {
		mutex_lock(&pool->lock);
		if (aclb_failure_pending(pool))
			aclb_health_update(pool, true);
		mutex_unlock(&pool->lock);
	}
	return READ_ONCE(pool->health->writes_refused) ? -EIO : 0;
}

void aclb_health_rot_changed(struct aclb_pool *pool)
{
	struct aclb_volume *volume;

	/* An update may have to wait for a device. */
	mutex_lock(&pool->config_lock);
	aclb_for_each_volume(volume, pool)
		WRITE_ONCE(volume->remaps_hits, false);
	mutex_unlock(&pool->config_lock);
	aclb_kick_health(pool);
}

void aclb_health_release_witnesses(struct aclb_volume *volume)
{
	struct aclb_entry *entry = volume->entry;
	struct aclb_pool *pool = volume->pool;

	mutex_lock(&pool->lock);
	if (entry->info.origin.witnesses) {
		mutex_lock(&pool->config_lock);
		entry->info.origin.witnesses = 0;
		mutex_unlock(&pool->config_lock);
		pool->supers->outdated = true;
		aclb_health_update(pool, true);
		atomic_long_set_release(&entry->intact, 0);
	}
	mutex_unlock(&pool->lock);
}

void aclb_health_activate(struct aclb_pool *pool, struct aclb_member *member)
{
	/* The superblocks must expect dirty data on it before any goes there. */
	pool->health->activating = BIT(member->id);
	if (pool->running)
		aclb_health_update(pool, true);
	pool->health->activating = 0;
	atomic_set(&member->errors.reads, 0);
	atomic_set(&member->errors.writes, 0);
	atomic_long_set(&member->errors.mismatches, 0);
	member->errors.defects = (struct aclb_defects){};
	clear_bit(member->id, &pool->cache.members.draining);
}

void aclb_health_forget_failure(struct aclb_pool *pool, const struct aclb_member *member)
{
	struct aclb_members *members = &pool->cache.members;
	struct aclb_health *health = pool->health;
	struct aclb_rescue *rescue = &health->rescue;
	unsigned long *const masks[] = {
		&members->failed, &members->suspect, &members->silent, &members->expelled,
		&health->failure_settled, &health->recorded.failed,
		&rescue->failed_purged, &rescue->failed_with_claims,
		&rescue->failed_by_operator, &rescue->recorded_failed, &pool->cache.log.given_up,
	};
	unsigned int i;

	lockdep_assert_held(&pool->lock);
	for (i = 0; i < ARRAY_SIZE(masks); i++)
		clear_bit(member->id, masks[i]);
}

void aclb_health_forget_member(struct aclb_pool *pool, const struct aclb_member *member)
{
	aclb_health_forget_failure(pool, member);
	clear_bit(member->id, &pool->cache.members.draining);
	clear_bit(member->id, &pool->cache.members.drained);
	clear_bit(member->id, &pool->health->recorded.draining);
	clear_bit(member->id, &pool->health->recorded.drained);
}

static void health_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(work, struct aclb_health, work.work)->pool;

	mutex_lock(&pool->lock);
	if (pool->running) {
		aclb_rescue_purge_on(pool);
		aclb_health_update(pool, true);
	}
	mutex_unlock(&pool->lock);
}

static void event_work_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(work, struct aclb_health, event_work)->pool;
	struct aclb_volume *volume;

	mutex_lock(&pool->config_lock);
	if (pool->ti)
		dm_table_event(pool->ti->table);
	aclb_for_each_volume(volume, pool)
		if (!volume->options.first)
			dm_table_event(volume->ti->table);
	mutex_unlock(&pool->config_lock);
}

static void members_changed(struct aclb_members *members)
{
	aclb_kick_health(container_of(members, struct aclb_pool, cache.members));
}

void aclb_health_init(struct aclb_pool *pool, void (*updated)(struct aclb_pool *pool))
{
	pool->cache.members.changed = members_changed;
	pool->health->pool = pool;
	pool->health->updated = updated;
	INIT_DELAYED_WORK(&pool->health->work, health_work_fn);
	INIT_WORK(&pool->health->event_work, event_work_fn);
}

void aclb_health_reset(struct aclb_pool *pool)
{
	struct aclb_members *members = &pool->cache.members;
	struct aclb_health *health = pool->health;
	struct aclb_member *member;

	lockdep_assert_held(&pool->lock);
	memset_startat(health, 0, failure_settled);
	INIT_LIST_HEAD(&health->rescue.waiters);
	members->failed = 0;
	members->suspect = 0;
	members->draining = 0;
	members->drained = 0;
	pool->cache.log.given_up = 0;
	pool->witness->members = 0;
	aclb_for_each_listed(member, pool->table) {
		if (member->role == ACLB_FAILED)
			members->failed |= BIT(member->id);
		else if (member->role != ACLB_ACTIVE)
			members->draining |= BIT(member->id);
	}
}
