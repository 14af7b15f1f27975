/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * dm-aclb caches one slow device on several fast ones.
 *
 * origin	the slow device
 * member	one of the fast ones; together they are the pool
 * drive	the hardware under a member; several may share one
 * block	an aligned run of the origin's sectors, the unit of caching
 * slot		room for one block on a member
 * copy		a slot that belongs to a given block; a block has any number
 * valid	of a sector in a copy: it holds the current data
 * dirty	of a sector in a copy: the origin lacks the current data
 * lone		of a dirty sector: just one working drive has it
 * stranded	of a dirty sector: no working member has it
 * lost		of a stranded sector: it cannot be copied off its member at present
 * record	a slot's entry in its member's table
 * claim	the dirty bits of a record
 * commit	to make a member's dirty data, and then its records, durable
 * hold		a place in the queue of operations on a block
 * extent	an aligned MiB of the origin, the unit of admission
 * stream	the I/O of one cgroup or one range of sectors
 * partition	how much of the cache a named stream can count on
 *
 * Calls run downwards:
 *
 *	target, table, control, status, sysfs
 *	lifecycle, assemble, registry, drives
 *	read, write, flush, erase, fill, cleaner, mover, rewarm, monitor
 *	rebalancer
 *	relocate
 *	batch
 *	health
 *	rescue
 *	probe, planner, backlog, space, commit, superblock, slot_table, fingerprint
 *	metadata
 *	block, hold, index, transfer, leg, queue, member, errors,
 *	origin, stream, partition, intake
 *	format/, policy/
 *
 * A lower layer that needs a higher one's attention queues its work item.
 *
 * Locks are taken in this order:
 *
 *	sysfs lock
 *	pool->batch_lock
 *	pool->lock, or the rebalancer's lock
 *	pool->config_lock, or the sampler's lock
 *	streams lock
 *	a partition's curve lock
 *	shard lock		interrupts off from here down
 *	placer lock, or member->lock
 *	a second shard lock	by trylock only
 *
 * Work waits only for queues later in this list, so one rescuer thread for
 * each is enough to make progress when memory is short:
 *
 *	background_wq	cleaner, mover, rebalancer, monitor, re-warming; frozen in sleep
 *	erase_wq	discards, write-zeroes, and syncing blocks that reads wait for
 *	sync_wq		flushes, FUA, health
 *	commit_wq	commits and origin flushes; they wait only for devices
 *	io_wq		issuing deferred I/O; it waits for free bios, and to submit them
 *	retry_wq	sending bios again, or for a queue; it waits only to submit
 */
#ifndef ACLB_CORE_POOL_H
#define ACLB_CORE_POOL_H

#include <linux/bio.h>
#include <linux/device-mapper.h>
#include <linux/dm-ioctl.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "background/cleaner.h"
#include "background/member_sampler.h"
#include "background/monitor.h"
#include "background/rebalancer.h"
#include "background/repair.h"
#include "cache/alloc.h"
#include "cache/index.h"
#include "config/config.h"
#include "device/member.h"
#include "device/origin.h"
#include "format/super.h"
#include "health/rescue.h"
#include "io/erase.h"
#include "io/rewarm.h"
#include "metadata/superblock.h"
#include "stream/request.h"
#include "stream/stream.h"
#include "target/sysfs.h"
#include "transfer/cgroup_queue.h"

#define DM_MSG_PREFIX "aclb"

/* A set of members is one word, changed with atomic bit operations. */
static_assert(BITS_PER_LONG >= ACLB_MAX_MEMBERS, "needs a 64-bit kernel");

#define ACLB_SCRATCH_BYTES	SZ_256K

struct aclb_copy_batch;

struct aclb_pool {
	/* Fixed once the table is constructed. */
	struct dm_target *ti;
	unsigned int block_sectors;
	unsigned int block_shift;
	unsigned int sector_bytes;
	unsigned int nr_members;
	struct aclb_member *members;
	u8 uuid[ACLB_UUID_BYTES];
	char **options;		/* the table's keys and values */
	unsigned int nr_options;
	bool accept_loss;
	bool accept_origin;
	bool stable_writes;	/* a member checksums pages, which must then hold still */
	struct bio_set bios;
	struct workqueue_struct *retry_wq;
	struct workqueue_struct *io_wq;
	struct workqueue_struct *commit_wq;
	struct workqueue_struct *sync_wq;
	struct workqueue_struct *erase_wq;
	struct workqueue_struct *background_wq;

	/* Any context may set a bit in these.  @failed never loses one. */
	unsigned long failed;
	unsigned long suspect;	/* gave an error, and is to be probed */

	/* Written under @lock, read anywhere. */
	unsigned long draining;	/* includes @drained */
	unsigned long drained;
	unsigned long failure_settled;	/* health.c has dealt with these */
	unsigned int dirty_copies;	/* as the superblocks allow */
	bool write_back;		/* likewise */
	bool cleaning_all;	/* until nothing is dirty */
	bool has_lost;
	bool needs_mirrors;	/* there is lone data, and should not be */
	bool writes_refused;	/* they could be undone by a returning member */
	bool loaded;		/* the index has been read from the members */
	bool running;		/* between preresume and postsuspend */

	struct aclb_index index;
	struct aclb_requests requests;
	struct aclb_origin origin;
	struct aclb_streams streams;
	struct aclb_monitor monitor;
	struct aclb_member_sampler sampler;
	struct aclb_rebalancer rebalancer;
	struct aclb_cgroup_queues queues;

	/* Changed under both @lock and @config_lock.  See config.h. */
	struct aclb_config *config;
	struct mutex config_lock;	/* never held over I/O */

	struct aclb_alloc alloc ____cacheline_aligned_in_smp;
	atomic64_t generation;	/* of the last table sector that was sealed */
	atomic_t nr_fills;
	atomic_long_t latencies[ACLB_LATENCY_CLASSES];	/* of the members' requests */

	/* Guards the superblocks, and what follows.  Held over I/O. */
	struct mutex lock;
	char name[DM_NAME_LEN];	/* as of the last start */
	u64 events;
	u32 next_serial;
	struct aclb_super_state recorded;	/* as last written */
	bool super_outdated;	/* in something other than its state */
	unsigned long activating;	/* draining, but to be recorded as active */
	struct aclb_rescue rescue;
	unsigned int reported_state;	/* by the last dm event */
	struct aclb_super super;	/* room to build one in */
	void *scratch;		/* ACLB_SCRATCH_BYTES */
	struct delayed_work health_work;
	struct work_struct event_work;

	/* Keeps cleaning, moving and erasing apart.  Guards @batch. */
	struct mutex batch_lock;
	struct aclb_copy_batch *batch;
	struct aclb_cleaner cleaner;
	struct aclb_repair repair;
	struct aclb_eraser eraser;
	struct aclb_rewarm rewarm;

	struct aclb_sysfs sysfs;
	struct list_head registry_link;
};

#define aclb_log(level, pool, format, ...) \
	level("%s: " format, dm_table_device_name((pool)->ti->table), ##__VA_ARGS__)

static inline unsigned long aclb_working_members(const struct aclb_pool *pool)
{
	return GENMASK(pool->nr_members - 1, 0) & ~READ_ONCE(pool->failed);
}

static inline bool aclb_member_works(const struct aclb_member *member)
{
	return !test_bit(member->index, &member->pool->failed);
}

/* The members that take new blocks. */
static inline unsigned long aclb_active_members(const struct aclb_pool *pool)
{
	return aclb_working_members(pool) & ~READ_ONCE(pool->draining);
}

/* While this is so, no write or flush may be acknowledged. */
static inline bool aclb_failure_pending(const struct aclb_pool *pool)
{
	/* Pairs with the release in health.c, so writes_refused is current. */
	return READ_ONCE(pool->failed) != smp_load_acquire(&pool->failure_settled);
}

static inline bool aclb_has_stranded(const struct aclb_pool *pool)
{
	return READ_ONCE(pool->rescue.failed_with_data);
}

/* The sectors in @block: fewer than a whole block's at the origin's end. */
static inline unsigned int aclb_block_length(const struct aclb_pool *pool,
					     u64 block)
{
	return min_t(u64, pool->block_sectors,
		     pool->ti->len - (block << pool->block_shift));
}

/* The kicks are safe in any context.  A stopped pool ignores them. */
static inline void aclb_kick_health(struct aclb_pool *pool)
{
	mod_delayed_work(pool->sync_wq, &pool->health_work, 0);
}

static inline void aclb_kick_cleaner(struct aclb_pool *pool)
{
	queue_delayed_work(pool->background_wq, &pool->cleaner.work, 0);
}

static inline void aclb_kick_repair(struct aclb_pool *pool)
{
	mod_delayed_work(pool->background_wq, &pool->repair.work, 0);
}

static inline void aclb_kick_monitor(struct aclb_pool *pool)
{
	if (likely(READ_ONCE(pool->monitor.awake)))
		return;
	WRITE_ONCE(pool->monitor.awake, true);
	WRITE_ONCE(pool->monitor.woken_ns, ktime_get_ns());
	queue_work(pool->background_wq, &pool->monitor.work);
}

#endif /* ACLB_CORE_POOL_H */
