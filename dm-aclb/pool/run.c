// SPDX-License-Identifier: GPL-2.0-only
/*
 * A suspend only pauses a volume or a pool if a table is waiting to go on with it.  All is
 * made durable, but the origin is not sampled, which takes many seeks, and the
 * superblocks go on saying "in use".  If that table does not take over after
 * all, the next start is as after a crash.  Calling the stop clean later would
 * vouch for devices that may have been written meanwhile.
 */

#include "background/cleaner.h"
#include "background/monitor.h"
#include "health/health.h"
#include "io/paths.h"
#include "io/rewarm.h"
#include "metadata/commit.h"
#include "pool/bind.h"
#include "pool/lifecycle.h"
#include "pool/run.h"
#include "pool/volume_run.h"

static int resume_locked(struct aclb_pool *pool, struct aclb_volume *volume, bool first_time,
			 struct aclb_refusal *refusal)
{
	aclb_health_update(pool, true);
	/* Loading may have dropped claims, and mended sectors of the slot tables. */
	if (!pool->running)
		aclb_commit(pool, aclb_working_members(pool));
	pool->cache.log.lone_overrules = false;
	if (first_time && !aclb_working_members(pool))
		return aclb_refuse(refusal, -EIO, "no member can be written");

	if (volume)
		aclb_volume_set_running(volume, true);
	/* Pairs with aclb_registry_get_live_pool(). */
	smp_store_release(&pool->table->started, true);
	WRITE_ONCE(pool->running, true);
	/* For a failure in that commit, and to set the workers going. */
	aclb_health_update(pool, true);
	return 0;
}

int aclb_resume(struct aclb_pool *pool, struct aclb_volume *volume, bool first_time,
		struct aclb_refusal *refusal)
{
	int r = volume ? aclb_volume_open(volume, refusal) : 0;
	char name[DM_NAME_LEN];
	bool named;

	if (r)
		return r;
	/* It fails only for a device that is being removed. */
	named = !dm_copy_name_and_uuid(pool->md, name, NULL);

	mutex_lock(&pool->run_lock);
	/* Work that was kicked during the stop must not come to life amid the start. */
	if (!pool->users.running)
		aclb_pool_cancel_work(pool);
	mutex_lock(&pool->lock);
	if (named && strcmp(pool->supers->name, name)) {
		strscpy(pool->supers->name, name, sizeof(pool->supers->name));
		pool->supers->outdated = true;
	}
	r = resume_locked(pool, volume, first_time, refusal);
	mutex_unlock(&pool->lock);
	if (!r && !pool->users.running)
		aclb_monitor_start(pool);
	if (!r)
		WRITE_ONCE(pool->users.running, pool->users.running + 1);
	mutex_unlock(&pool->run_lock);

	if (!r && volume)
		queue_delayed_work(pool->background_wq, &volume->rewarm->work, 0);
	return r;
}

static bool hands_over(struct aclb_pool *pool)
{
	bool keep;

	mutex_lock(&pool->config_lock);
	keep = pool->successor && aclb_bind_keeps_index(pool, pool->successor);
	mutex_unlock(&pool->config_lock);
	return keep;
}

/* The answer may be out of date at once, which costs only time. */
static bool has_other_users(struct aclb_pool *pool)
{
	return READ_ONCE(pool->users.running) > 1;
}

static bool pauses(struct aclb_volume *volume, bool pool_pauses)
{
	return (pool_pauses || has_other_users(volume->pool)) && aclb_volume_hands_over(volume);
}

/* A batch of cleaning, and a backlog of hints, would each make a reload's pause long. */
void aclb_prepare_suspend(struct aclb_pool *pool, struct aclb_volume *volume)
{
	bool pool_pauses = hands_over(pool);

	if (!volume || !pauses(volume, pool_pauses))
		return;
	WRITE_ONCE(volume->cleaner->stopping, true);
	aclb_cleaner_pause(volume->cleaner);
	if (!has_other_users(pool))
		aclb_commit_everything(pool);
}

void aclb_cancel_suspend(struct aclb_pool *pool, struct aclb_volume *volume)
{
	if (!volume)
		return;
	WRITE_ONCE(volume->cleaner->stopping, false);
	aclb_kick_health(pool);
}

static void stop_pool(struct aclb_pool *pool)
{
	aclb_flush_for_stop(pool);
	mutex_lock(&pool->lock);
	WRITE_ONCE(pool->running, false);
	mutex_unlock(&pool->lock);
	aclb_pool_cancel_work(pool);
	aclb_commit_everything(pool);
}

/* If that was its last user, the pool stops, and says so if that is @clean. */
static void leave(struct aclb_pool *pool, bool clean)
{
	mutex_lock(&pool->run_lock);
	WRITE_ONCE(pool->users.running, pool->users.running - 1);
	if (!pool->users.running)
		stop_pool(pool);
	mutex_lock(&pool->lock);
	aclb_health_update(pool, pool->running || !clean);
	mutex_unlock(&pool->lock);
	mutex_unlock(&pool->run_lock);
}

void aclb_suspend(struct aclb_pool *pool, struct aclb_volume *volume)
{
	bool pool_pauses = hands_over(pool), flushed = true;

	if (volume) {
		if (!volume->entry->transient)
			aclb_flush_for_stop(pool);
		flushed = aclb_volume_close(volume, pauses(volume, pool_pauses));
	}
	leave(pool, flushed && !pool_pauses);
}

int aclb_pool_keep_running(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	int r = 0;

	mutex_lock(&pool->run_lock);
	if (pool->users.running)
		WRITE_ONCE(pool->users.running, pool->users.running + 1);
	else
		r = aclb_refuse(refusal, -EBUSY, "the pool is suspended");
	mutex_unlock(&pool->run_lock);
	return r;
}

void aclb_pool_let_go(struct aclb_pool *pool)
{
	leave(pool, true);
}
