// SPDX-License-Identifier: GPL-2.0-only
/*
 * A volume's blocks stay in the index while it is away.  Whether its clean ones can be
 * believed is decided here, when it comes back with an origin.  The origin is only ever
 * waited for with none of the pool's locks held.
 */

#include <linux/blkdev.h>
#include <linux/slab.h>
#include <linux/wait_bit.h>

#include "background/cleaner.h"
#include "background/unmark.h"
#include "io/erase.h"
#include "io/fill.h"
#include "io/rewarm.h"
#include "metadata/directory.h"
#include "metadata/fingerprint.h"
#include "metadata/intents.h"
#include "metadata/superblock.h"
#include "pool/origin_check.h"
#include "pool/volume_run.h"

static void lock_entry(struct aclb_pool *pool)
{
	mutex_lock(&pool->lock);
	mutex_lock(&pool->config_lock);
}

static void unlock_entry(struct aclb_pool *pool)
{
	mutex_unlock(&pool->config_lock);
	mutex_unlock(&pool->lock);
}

static bool goes_on_from(const struct aclb_volume *next, const struct aclb_volume *old)
{
	return next && old && next->origin.dev->bdev == old->origin.dev->bdev &&
	       next->sectors >= old->sectors;
}

bool aclb_volume_hands_over(struct aclb_volume *volume)
{
	bool waiting;

	mutex_lock(&volume->pool->config_lock);
	waiting = goes_on_from(volume->entry->successor, volume);
	mutex_unlock(&volume->pool->config_lock);
	return waiting;
}

/* Whether the origin is as the table before this one has left it. */
static bool takes_over(struct aclb_volume *volume)
{
	struct aclb_entry *entry = volume->entry;
	bool paused;

	mutex_lock(&volume->pool->config_lock);
	paused = entry->paused_by && goes_on_from(volume, entry->volume);
	mutex_unlock(&volume->pool->config_lock);
	/* As a rule, one ioctl suspends and resumes, and nothing can come between. */
	return paused && (entry->paused_by == current->pid ||
			  (!entry->transient && aclb_fingerprint_is_intact(volume)));
}

/* Leave nothing in the index that this origin may not agree with. */
static int sift_blocks(struct aclb_volume *volume, const struct aclb_volume_info *known,
		       struct aclb_refusal *refusal)
{
	struct aclb_entry *entry = volume->entry;
	struct aclb_pool *pool = volume->pool;
	enum aclb_origin_match match;
	int r = aclb_origin_check(volume, known, aclb_entry_is_dirty(pool, entry), &match,
				  refusal) ?: aclb_origin_check_length(volume, refusal);

	if (r)
		return r;
	if (match != ACLB_ORIGIN_SAME) {
		aclb_log(DMWARN, volume, "the origin has changed: dropping the clean copies");
		aclb_entry_sweep(pool, entry, 0, ACLB_SWEEP_DROP_CLEAN);
	} else if (entry->unsampled ||
		   (known->in_use && !aclb_entry_is_cold(entry) &&
		    !aclb_fingerprint_is_intact(volume))) {
		aclb_entry_sweep(pool, entry, 0, ACLB_SWEEP_DOUBT);
	}
	if (volume->sectors < known->sectors) {
		aclb_entry_unpin(pool, entry, volume->sectors);
		aclb_entry_sweep(pool, entry, volume->sectors, ACLB_SWEEP_DROP_CLEAN);
	}
	return 0;
}

/* Gives @info a new fingerprint. */
static int meet_origin(struct aclb_volume *volume, struct aclb_volume_info *info,
		       struct aclb_refusal *refusal)
{
	struct aclb_origin *origin = &volume->origin;
	int r = volume->entry->listed ? sift_blocks(volume, info, refusal) : 0;

	if (r)
		return r;
	/* What is about to be sampled and served may be in the origin's cache only. */
	if (aclb_origin_flush_now(origin, aclb_origin_ticket(origin)))
		return aclb_refuse(refusal, -EIO, "the origin (%s) cannot be flushed",
				   origin->dev->name);
	if (aclb_fingerprint_take(volume, &info->origin))
		return aclb_refuse(refusal, -ENOMEM, "no memory to sample the origin");
	return 0;
}

static void set_fingerprint(struct aclb_entry *entry, const struct aclb_fingerprint *print)
{
	entry->info.origin = *print;
	atomic_long_set(&entry->intact, print->witnesses);
}

static void mark_in_use(struct aclb_volume *volume)
{
	struct aclb_entry *entry = volume->entry;

	volume->pool->supers->outdated |= entry->listed && !entry->info.in_use;
	entry->info.in_use = true;
	entry->unsampled = false;
	entry->paused_by = 0;
}

/* @print is NULL to keep the one that it has. */
static void bind_entry(struct aclb_volume *volume, const struct aclb_fingerprint *print)
{
	struct aclb_entry *entry = volume->entry;
	struct aclb_pool *pool = volume->pool;

	lock_entry(pool);
	if (print)
		set_fingerprint(entry, print);
	entry->info.origin.device_sectors = bdev_nr_sectors(volume->origin.dev->bdev);
	entry->info.sectors = volume->sectors;
	/* Its regions may be new ones, and clean data may just have been dropped. */
	aclb_intents_mark_all(entry);
	if (volume->options.has_mode)
		entry->info.mode = volume->options.mode;
	entry->listed = !entry->transient;
	entry->volume = volume;
	if (entry->successor == volume)
		entry->successor = NULL;
	if (entry->first)
		pool->config->sectors = volume->sectors;
	mark_in_use(volume);
	pool->supers->outdated |= entry->listed;
	aclb_directory_configure_streams(pool);
	unlock_entry(pool);
}

static int first_open(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	struct aclb_volume_info *info;
	bool handed = takes_over(volume);
	int r;

	if (volume->entry->transient) {
		/* Nothing could tell what has been written past it. */
		if (!handed)
			aclb_entry_sweep(volume->pool, volume->entry, 0, ACLB_SWEEP_DROP_CLEAN);
		/* Nor what the table before has left in the origin's cache. */
		aclb_origin_needs_flush(&volume->origin);
	}
	if (handed || volume->entry->transient) {
		bind_entry(volume, NULL);
		return 0;
	}

	info = aclb_entry_copy_info(volume->pool, volume->entry);
	if (!info)
		return aclb_refuse(refusal, -ENOMEM, "no memory for the volume");
	r = meet_origin(volume, info, refusal);
	if (!r)
		bind_entry(volume, &info->origin);
	kfree(info);
	return r;
}

int aclb_volume_open(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	if (!volume->started)
		return first_open(volume, refusal);
	lock_entry(volume->pool);
	mark_in_use(volume);
	unlock_entry(volume->pool);
	return 0;
}

void aclb_volume_set_running(struct aclb_volume *volume, bool running)
{
	lockdep_assert_held(&volume->pool->lock);
	mutex_lock(&volume->pool->config_lock);
	volume->started = true;
	WRITE_ONCE(volume->cleaner->stopping, false);
	WRITE_ONCE(volume->running, running);
	mutex_unlock(&volume->pool->config_lock);
}

static void stop_work(struct aclb_volume *volume)
{
	mutex_lock(&volume->pool->lock);
	aclb_volume_set_running(volume, false);
	mutex_unlock(&volume->pool->lock);
	wait_var_event(&volume->borrowers, !atomic_read(&volume->borrowers));
	cancel_delayed_work_sync(&volume->rewarm->work);
	cancel_work_sync(&volume->unmarker->work);
	aclb_cleaner_stop(volume->cleaner);
	flush_work(&volume->eraser->work);
	aclb_fills_drain(volume);
}

/* For kfree().  NULL if it cannot be had, or could not be written. */
static struct aclb_fingerprint *last_fingerprint(struct aclb_volume *volume)
{
	struct aclb_fingerprint *print;

	if (!aclb_working_members(volume->pool))
		return NULL;
	print = kmalloc(sizeof(*print), GFP_KERNEL);
	if (print && !aclb_fingerprint_take(volume, print))
		return print;
	kfree(print);
	return NULL;
}

bool aclb_volume_close(struct aclb_volume *volume, bool pause)
{
	struct aclb_origin *origin = &volume->origin;
	struct aclb_entry *entry = volume->entry;
	struct aclb_fingerprint *print = NULL;
	bool done = true;

	stop_work(volume);
	if (!entry->transient && aclb_origin_flush_now(origin, aclb_origin_ticket(origin))) {
		aclb_log(DMERR, volume, "cannot flush the origin: the stop is not clean");
		done = false;
	} else if (!entry->transient && !pause) {
		print = last_fingerprint(volume);
		done = print;
	}

	lock_entry(volume->pool);
	if (print) {
		set_fingerprint(entry, print);
		entry->info.in_use = false;
		volume->pool->supers->outdated = true;
	}
	entry->unsampled = !print;
	entry->paused_by = done && pause ? current->pid : 0;
	unlock_entry(volume->pool);
	kfree(print);
	return done;
}
