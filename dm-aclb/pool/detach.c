// SPDX-License-Identifier: GPL-2.0-only
/*
 * A number is free for another volume only when no record can claim a block under it.
 * Records of clean data do no harm: after a crash they are hints, and a clean stop
 * brings them up to date first.
 */

#include "cache/totals.h"
#include "health/health.h"
#include "metadata/commit.h"
#include "metadata/directory.h"
#include "pool/detach.h"
#include "pool/run.h"

/* A member that is kept may come back with claims that it could not drop. */
static int check_members(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	if (!aclb_working_members(pool))
		return aclb_refuse(refusal, -EIO, "no member can be written");
	if (READ_ONCE(pool->health->rescue.kept))
		return aclb_refuse(refusal, -EBUSY,
				   "a failed member still has the only copy of some dirty data; bring it back, or fail it for good");
	return 0;
}

/* The next volume with its number must not find them in the records. */
static void drop_pins(struct aclb_pool *pool, const struct aclb_entry *entry)
{
	if (aclb_entry_unpin(pool, entry, 0))
		aclb_commit_pass(pool, false);
}

static int unlist(struct aclb_pool *pool, struct aclb_entry *entry, struct aclb_refusal *refusal)
{
	int r;

	lockdep_assert_held(&pool->lock);
	aclb_commit(pool, aclb_working_members(pool));
	aclb_health_update(pool, true);
	r = check_members(pool, refusal);
	if (r)
		return r;

	mutex_lock(&pool->config_lock);
	entry->listed = false;
	entry->transient = true;
	entry->info.origin.witnesses = 0;
	mutex_unlock(&pool->config_lock);
	pool->supers->outdated = true;
	aclb_health_update(pool, true);
	atomic_long_set_release(&entry->intact, 0);
	return aclb_working_members(pool) ? 0 : check_members(pool, refusal);
}

static int detach_locked(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	u32 number = aclb_volume_number(volume);
	struct aclb_dirty_totals totals;

	if (!volume->running)
		return aclb_refuse(refusal, -EBUSY, "the volume is suspended");
	if (volume->entry->transient)
		return 0;
	if (READ_ONCE(volume->entry->tables) > 1)
		return aclb_refuse(refusal, -EBUSY, "another table is loaded for the volume");
	aclb_dirty_totals(&volume->pool->cache, number, number + 1, &totals);
	if (totals.counts.stranded_sectors)
		return aclb_refuse(refusal, -EBUSY,
				   "the volume has dirty data that no working member holds");
	if (volume->mode == ACLB_WRITEBACK || totals.dirtying || totals.counts.dirty_sectors)
		return aclb_refuse(refusal, -EBUSY,
				   "the volume may have dirty data; set its mode to writethrough and clean it first");
	return unlist(volume->pool, volume->entry, refusal);
}

int aclb_detach_running(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	int r;

	mutex_lock(&volume->pool->lock);
	r = detach_locked(volume, refusal);
	mutex_unlock(&volume->pool->lock);
	if (!r)
		drop_pins(volume->pool, volume->entry);
	return r;
}

static int check_absent(struct aclb_pool *pool, struct aclb_entry *entry, const char *name,
			u64 dirty_bytes, struct aclb_refusal *refusal)
{
	struct aclb_dirty_counts counts = {};
	u64 bytes;

	if (!entry)
		return aclb_refuse(refusal, -ENOENT, "there is no volume \"%.64s\"", name);
	if (entry->tables || entry->leaving)
		return aclb_refuse(refusal, -EBUSY, "the volume %s is in use", name);
	aclb_tally_read(&pool->cache.index.tallies[entry->info.number], &counts);
	bytes = (counts.dirty_sectors + counts.stranded_sectors) << SECTOR_SHIFT;
	if (bytes != dirty_bytes)
		return aclb_refuse(refusal, -EINVAL,
				   "the volume %s has %llu bytes of dirty data, which its origin lacks; \"volume %s detach %llu\" gives them up",
				   name, bytes, name, bytes);
	return check_members(pool, refusal);
}

static int forget(struct aclb_pool *pool, struct aclb_entry *entry, struct aclb_refusal *refusal)
{
	int r;

	drop_pins(pool, entry);
	aclb_entry_sweep(pool, entry, 0, ACLB_SWEEP_DROP_ALL);
	mutex_lock(&pool->lock);
	r = unlist(pool, entry, refusal);
	mutex_lock(&pool->config_lock);
	entry->leaving = false;
	if (!entry->listed) {
		if (entry->first)
			pool->config->sectors = 0;
		aclb_directory_remove(pool, entry);
		aclb_directory_configure_streams(pool);
	}
	mutex_unlock(&pool->config_lock);
	mutex_unlock(&pool->lock);
	return r;
}

int aclb_detach_absent(struct aclb_pool *pool, const char *name, u64 dirty_bytes,
		       struct aclb_refusal *refusal)
{
	int r = aclb_pool_keep_running(pool, refusal);
	struct aclb_entry *entry;

	if (r)
		return r;
	mutex_lock(&pool->config_lock);
	entry = aclb_directory_find(pool, name);
	r = check_absent(pool, entry, name, dirty_bytes, refusal);
	if (!r)
		entry->leaving = true;
	mutex_unlock(&pool->config_lock);

	if (!r && dirty_bytes)
		aclb_log(DMWARN, pool, "giving up %llu bytes of dirty data of the volume %s",
			 dirty_bytes, name);
	r = r ?: forget(pool, entry, refusal);
	aclb_pool_let_go(pool);
	return r;
}
