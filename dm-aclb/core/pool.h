/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pool: the SSDs and what is cached on them.  It is counted by reference, and lasts
 * while any table names it.  Documentation/design.rst explains the parts and the words.
 *
 * Locks are taken in this order.  Those on one line are never held together.  Of these,
 * only a volume's own is held while waiting for an origin.
 *
 *	pool->change_lock, pool->run_lock, the sysfs lock
 *	volume->batch_lock, a cleaner's errand's
 *	pool->batch_lock, the discarder's lock
 *	pool->lock, the rebalancer's lock
 *	the lender's lock
 *	a member's commit lock, the registry's lock, the witness's
 *	pool->config_lock
 *	the member sampler's lock, dm's event lock
 *	the streams' lock, the eraser's, the scrubber's, a cgroup queue's, an unfinished request's
 *	a partition's curve lock
 *	a shard lock, which is its blocks' lock; interrupts are off from here down
 *	a CPU's placer's lock, a list of waiters', a tally's, that of a member's slots or errors
 *	a volume's marks' lock, that of a member's sheets, that of the rotten sectors
 *	a second shard lock, by trylock only
 *
 * Work waits only for queues later in this list, so one rescuer thread for
 * each is enough to make progress when memory is short:
 *
 *	background_wq	all of background/, warming and rejoining; frozen in sleep
 *	erase_wq	discards, write-zeroes, and what the repair cannot wait with
 *	volume->sync_wq	flushes and FUA once a member has failed, and reads after a mismatch
 *	health_wq
 *	the log's wq	the lender
 *	commit_wq	commits and intents; they wait only for members and the witness
 *	volume->io_wq	deferred I/O and origin flushes; it waits for free bios, and to submit
 *	the watchdog's	it waits only for pool->config_lock, and its probes for members
 *	retry_wq	sending bios again, or for a cgroup queue; it waits only to submit
 */
#ifndef ACLB_CORE_POOL_H
#define ACLB_CORE_POOL_H

#include <linux/kref.h>
#include <linux/mutex.h>

#include "cache/block.h"
#include "core/table.h"
#include "core/volume.h"

/* The tables that have a pool.  Under its run_lock. */
struct aclb_users {
	unsigned int guests;	/* of the aclb-volume target */
	unsigned int running;	/* of any target, and changes of members under way */
};

struct aclb_pool {
	struct aclb_cache cache;
	struct aclb_transfers transfers;
	struct aclb_directory *directory;

	/* Fixed.  Each part's header says what guards its state. */
	struct mapped_device *md;
	struct workqueue_struct *commit_wq;
	struct workqueue_struct *health_wq;
	struct workqueue_struct *erase_wq;
	struct workqueue_struct *background_wq;
	struct aclb_superblocks *supers;
	struct aclb_health *health;
	struct aclb_watchdog *watchdog;
	struct aclb_monitor *monitor;
	struct aclb_member_sampler *sampler;
	struct aclb_rebalancer *rebalancer;
	struct aclb_repair *repair;
	struct aclb_lender *lender;
	struct aclb_scrubber *scrubber;
	struct aclb_discarder *discarder;
	struct aclb_intents *intents;
	struct aclb_witness *witness;
	struct aclb_copy_batch *batch;

	/* Changed under both @lock and @config_lock, and never while it runs or has guests. */
	struct aclb_table *table;	/* referenced */
	struct aclb_config *config;	/* of @table */

	/* Under @config_lock. */
	struct aclb_table *successor;	/* the last to be constructed */
	struct dm_target *ti;	/* that is live on @md; NULL if dm has gone on to another target */

	bool running;		/* while it has a user that does; written under @lock */
	struct aclb_users users;

	struct kref ref ____cacheline_aligned_in_smp;	/* one for each target and volume */
	struct mutex change_lock;	/* held while a member joins, grows, leaves or rejoins */
	struct mutex run_lock;		/* held while it starts or stops */
	struct mutex lock;		/* guards the superblocks and the health; held over I/O */
	struct mutex config_lock;	/* never held over I/O */
	struct mutex batch_lock;	/* guards @batch, and keeps sweeps apart from it */
	atomic64_t generation;		/* of the last sector of records that was sealed */
};

static inline unsigned long aclb_working_members(const struct aclb_pool *pool)
{
	return aclb_working(&pool->cache.members);
}

static inline unsigned long aclb_active_members(const struct aclb_pool *pool)
{
	return aclb_active(&pool->cache.members);
}

/* Whether its blocks and sectors have the sizes that @config gives. */
static inline bool aclb_pool_fits(const struct aclb_pool *pool, const struct aclb_config *config)
{
	return pool->cache.block_sectors == aclb_config_block_sectors(config) &&
	       pool->cache.sector_bytes == config->values.sector_size;
}

/* The first volume's mode is the pool's setting. */
static inline enum aclb_mode aclb_entry_mode(const struct aclb_pool *pool,
					     const struct aclb_entry *entry)
{
	return entry->first ? aclb_mode(pool->config) : entry->info.mode;
}

static inline struct aclb_volume *aclb_volume_from(const struct aclb_pool *pool, u32 number)
{
	struct aclb_entry *entry;

	lockdep_assert(lockdep_is_held(&pool->lock) || lockdep_is_held(&pool->config_lock));
	while ((entry = aclb_entry_from(pool->directory, number)) && !entry->volume)
		number = entry->info.number + 1;
	return entry ? entry->volume : NULL;
}

/* Those that have been started, and may be suspended.  Needs pool->lock or pool->config_lock. */
#define aclb_for_each_volume(volume, pool) \
	for (volume = aclb_volume_from(pool, 0); volume; \
	     volume = aclb_volume_from(pool, aclb_volume_number(volume) + 1))

#endif /* ACLB_CORE_POOL_H */
