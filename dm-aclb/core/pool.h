/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pool: the SSDs and what is cached on them.  It is counted by reference, and
 * lasts from one table to the next.  Documentation/design.rst explains the parts and
 * the words.
 *
 * Locks are taken in this order.  Those on one line are never held together.
 *
 *	the sysfs lock, the registry's lock
 *	pool->batch_lock
 *	pool->lock, the rebalancer's lock
 *	pool->config_lock, the member sampler's lock
 *	dm's event lock
 *	the streams' lock, the eraser's, a cgroup queue's, an unfinished request's
 *	a partition's curve lock
 *	a shard lock, which is its blocks' lock; interrupts are off from here down
 *	the allocator's lock, the repair's, that of a member's slots or of its errors
 *	a second shard lock, by trylock only
 *
 * Work waits only for queues later in this list, so one rescuer thread for
 * each is enough to make progress when memory is short:
 *
 *	background_wq	cleaner, repair, rebalancer, monitor, re-warming; frozen in sleep
 *	erase_wq	discards, write-zeroes, and syncing blocks that reads wait for
 *	sync_wq		flushes, FUA, health
 *	commit_wq	commits and origin flushes; they wait only for devices
 *	io_wq		issuing deferred I/O; it waits for free bios, and to submit them
 *	retry_wq	sending bios again, or for a cgroup queue; it waits only to submit
 */
#ifndef ACLB_CORE_POOL_H
#define ACLB_CORE_POOL_H

#include <linux/kref.h>
#include <linux/mutex.h>

#include "cache/block.h"
#include "core/table.h"
#include "transfer/transfer.h"

struct aclb_pool {
	struct aclb_cache cache;
	struct aclb_transfers transfers;

	/* Fixed.  Each part's header says what guards its state. */
	struct mapped_device *md;
	struct workqueue_struct *io_wq;
	struct workqueue_struct *commit_wq;
	struct workqueue_struct *sync_wq;
	struct workqueue_struct *erase_wq;
	struct workqueue_struct *background_wq;
	struct aclb_superblocks *supers;
	struct aclb_health *health;
	struct aclb_monitor *monitor;
	struct aclb_member_sampler *sampler;
	struct aclb_rebalancer *rebalancer;
	struct aclb_repair *repair;
	struct aclb_rewarm *rewarm;
	struct aclb_copy_batch *batch;

	/* Changed under both @lock and @config_lock, and never while it runs. */
	struct aclb_table *table;	/* NULL if that went with no successor bound */
	struct aclb_volume *volume;	/* of @table, if there is one */
	struct aclb_config *config;	/* likewise */

	struct aclb_table *successor;	/* the last to be constructed; under @config_lock */
	bool running;		/* from preresume to postsuspend; written under @lock */
	pid_t paused_by;	/* 0 unless it has stopped for @successor; under @lock */

	struct kref ref ____cacheline_aligned_in_smp;	/* one for each table */
	struct mutex lock;		/* guards the superblocks and the health; held over I/O */
	struct mutex config_lock;	/* never held over I/O */
	struct mutex batch_lock;	/* guards @batch, and keeps erasing apart from it */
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

/* The sectors in @block: fewer than a whole block's at the origin's end, and none past it. */
static inline unsigned int aclb_block_length(const struct aclb_pool *pool, aclb_block_t block)
{
	sector_t sectors = pool->volume->sectors;

	return min_t(u64, pool->cache.block_sectors,
		     sectors - min(sectors, aclb_block_start(&pool->cache, block)));
}

#endif /* ACLB_CORE_POOL_H */
