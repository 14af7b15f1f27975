// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order in which a pool's parts come and go.
 *
 * A stop only pauses the pool if a table is waiting that can keep the index.  All is
 * made durable, but the origin is not sampled, which takes many seeks, and the
 * superblocks go on saying "in use".  If that table does not take the index after
 * all, the next start is as after a crash.  Calling the stop clean later would
 * vouch for devices that may have been written meanwhile.
 */

#include <linux/slab.h>

#include "background/cleaner.h"
#include "background/copy_batch.h"
#include "background/member_sampler.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "background/rebalancer.h"
#include "background/repair.h"
#include "health/health.h"
#include "io/fill.h"
#include "io/paths.h"
#include "io/rewarm.h"
#include "metadata/commit.h"
#include "metadata/fingerprint.h"
#include "pool/assemble.h"
#include "pool/bind.h"
#include "pool/lifecycle.h"
#include "transfer/transfer.h"

/* core/ can only point to the layers above it, but one allocation serves for all. */
struct whole_pool {
	struct aclb_pool pool;
	struct aclb_superblocks supers;
	struct aclb_health health;
	struct aclb_monitor monitor;
	struct aclb_member_sampler sampler;
	struct aclb_rebalancer rebalancer;
	struct aclb_repair repair;
	struct aclb_rewarm rewarm;
};

static int create_queues(struct aclb_pool *pool)
{
	const char *name = dm_device_name(pool->md);

	pool->transfers.retry_wq = alloc_workqueue("aclb-retry-%s", WQ_MEM_RECLAIM | WQ_UNBOUND, 0,
						   name);
	pool->io_wq = alloc_workqueue("aclb-io-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->commit_wq = alloc_workqueue("aclb-commit-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->sync_wq = alloc_workqueue("aclb-sync-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->erase_wq = alloc_workqueue("aclb-erase-%s", WQ_MEM_RECLAIM | WQ_UNBOUND, 0, name);
	pool->background_wq = alloc_workqueue("aclb-%s", WQ_MEM_RECLAIM | WQ_UNBOUND | WQ_FREEZABLE,
					      0, name);
	return pool->transfers.retry_wq && pool->io_wq && pool->commit_wq && pool->sync_wq &&
	       pool->erase_wq && pool->background_wq ? 0 : -ENOMEM;
}

static int create_cache(struct aclb_cache *cache, const struct aclb_table *table, u32 nr_slots)
{
	cache->block_sectors = aclb_config_block_sectors(&table->config);
	cache->block_shift = ilog2(cache->block_sectors);
	cache->sector_bytes = table->config.values.sector_size;
	cache->bitmap_longs = BITS_TO_LONGS(cache->block_sectors);
	cache->members.md = table->md;
	spin_lock_init(&cache->alloc.lock);
	return aclb_streams_create(&cache->streams) ?: aclb_index_create(&cache->index, nr_slots);
}

int aclb_pool_create(struct aclb_table *table, u32 nr_slots)
{
	struct whole_pool *whole = kvzalloc(sizeof(*whole), GFP_KERNEL);
	struct aclb_pool *pool;

	if (!whole)
		return -ENOMEM;
	pool = &whole->pool;
	table->pool = pool;
	pool->md = table->md;
	pool->supers = &whole->supers;
	pool->health = &whole->health;
	pool->monitor = &whole->monitor;
	pool->sampler = &whole->sampler;
	pool->rebalancer = &whole->rebalancer;
	pool->repair = &whole->repair;
	pool->rewarm = &whole->rewarm;
	kref_init(&pool->ref);
	mutex_init(&pool->lock);
	mutex_init(&pool->config_lock);
	mutex_init(&pool->batch_lock);
	mutex_init(&pool->sampler->lock);
	aclb_health_init(pool, aclb_pending_work_kick);
	aclb_monitor_init(pool);
	aclb_repair_init(pool);
	aclb_rewarm_init(pool);

	/* The rebalancer is first, since a failure cancels its work too. */
	return aclb_rebalancer_create(pool) ?: create_cache(&pool->cache, table, nr_slots) ?:
	       create_queues(pool) ?: aclb_subios_create(&pool->transfers, &pool->cache) ?:
	       aclb_batch_create(pool);
}

/* Once the pool is not running, any of these that is queued again does nothing. */
static void cancel_work_items(struct aclb_pool *pool)
{
	cancel_delayed_work_sync(&pool->rewarm->work);
	cancel_work_sync(&pool->repair->sync_work);
	cancel_delayed_work_sync(&pool->repair->work);
	aclb_monitor_stop(pool);
	cancel_delayed_work_sync(&pool->rebalancer->work);
	cancel_delayed_work_sync(&pool->health->work);
}

static void destroy_queue(struct workqueue_struct *wq)
{
	if (wq)
		destroy_workqueue(wq);
}

static void release_pool(struct kref *ref)
{
	struct aclb_pool *pool = container_of(ref, struct aclb_pool, ref);

	/* Stopping may have kicked them. */
	cancel_work_items(pool);
	cancel_work_sync(&pool->health->event_work);
	destroy_queue(pool->background_wq);
	destroy_queue(pool->erase_wq);
	destroy_queue(pool->sync_wq);
	destroy_queue(pool->commit_wq);
	destroy_queue(pool->io_wq);
	destroy_queue(pool->transfers.retry_wq);

	aclb_batch_destroy(pool->batch);
	bioset_exit(&pool->transfers.bios);
	aclb_index_destroy(&pool->cache.index);
	aclb_streams_destroy(&pool->cache.streams);
	aclb_rebalancer_destroy(pool->rebalancer);
	kvfree(container_of(pool, struct whole_pool, pool));
}

void aclb_pool_put(struct aclb_pool *pool)
{
	kref_put(&pool->ref, release_pool);
}

static int first_start(struct aclb_table *table, struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = table->pool;
	bool keep = aclb_bind_keeps_index(pool, table);

	if (pool->table != table && aclb_bind(table, keep))
		return aclb_refuse(refusal, -ENOMEM, "no memory for the members' slots");
	return aclb_assemble_start(pool, keep, refusal);
}

static int start_locked(struct aclb_table *table, struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = table->pool;
	int r = table->started ? 0 : first_start(table, refusal);

	pool->paused_by = 0;
	if (r)
		return r;
	aclb_health_update(pool, true);
	/* Loading may have dropped claims, and mended sectors of the slot tables. */
	aclb_commit(pool, aclb_working_members(pool));
	if (!table->started && !aclb_working_members(pool))
		return aclb_refuse(refusal, -EIO, "no member can be written");

	WRITE_ONCE(table->volume.cleaner->stopping, false);
	/* Pairs with aclb_registry_get_live_pool(). */
	smp_store_release(&table->started, true);
	WRITE_ONCE(pool->running, true);
	/* For a failure in that commit, and to set the workers going. */
	aclb_health_update(pool, true);
	return 0;
}

int aclb_pool_start(struct aclb_table *table, struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = table->pool;
	char name[DM_NAME_LEN] = "";
	int r;

	/* Work that was kicked during the stop must not come to life amid the start. */
	cancel_work_items(pool);
	/* It fails only for a device that is being removed. */
	dm_copy_name_and_uuid(pool->md, name, NULL);
	mutex_lock(&pool->lock);
	strscpy(pool->supers->name, name, sizeof(pool->supers->name));
	r = start_locked(table, refusal);
	mutex_unlock(&pool->lock);
	if (r)
		return r;

	aclb_monitor_start(pool);
	queue_delayed_work(pool->background_wq, &pool->rewarm->work, 0);
	return 0;
}

static bool hands_over(struct aclb_pool *pool)
{
	bool keep;

	mutex_lock(&pool->config_lock);
	keep = pool->successor && aclb_bind_keeps_index(pool, pool->successor);
	mutex_unlock(&pool->config_lock);
	return keep;
}

/* A batch of cleaning, and a backlog of hints, would each make a reload's pause long. */
void aclb_pool_prepare_stop(struct aclb_pool *pool)
{
	if (!READ_ONCE(pool->running) || !hands_over(pool))
		return;
	WRITE_ONCE(pool->volume->cleaner->stopping, true);
	cancel_delayed_work_sync(&pool->volume->cleaner->work);
	aclb_commit_everything(pool);
}

void aclb_pool_cancel_stop(struct aclb_pool *pool)
{
	if (!READ_ONCE(pool->running))
		return;
	WRITE_ONCE(pool->volume->cleaner->stopping, false);
	aclb_kick_health(pool);
}

void aclb_pool_stop(struct aclb_pool *pool)
{
	struct aclb_origin *origin;
	bool clean = false;

	if (!READ_ONCE(pool->running))
		return;
	aclb_flush_for_stop(pool);
	mutex_lock(&pool->lock);
	WRITE_ONCE(pool->running, false);
	mutex_unlock(&pool->lock);
	cancel_work_items(pool);
	/* Nothing kicks these two any more.  They are the volume's, and must not outlive it. */
	cancel_delayed_work_sync(&pool->volume->cleaner->work);
	flush_workqueue(pool->erase_wq);
	aclb_fills_drain(pool);

	mutex_lock(&pool->lock);
	origin = &pool->volume->origin;
	aclb_commit_everything(pool);
	if (aclb_origin_flush_now(origin, aclb_origin_ticket(origin)))
		aclb_log(DMERR, pool, "cannot flush the origin: the stop is not clean");
	else if (hands_over(pool))
		pool->paused_by = current->pid;
	else
		clean = true;
	if (clean && aclb_working_members(pool))
		aclb_fingerprint_take(pool);
	aclb_health_update(pool, !clean);
	mutex_unlock(&pool->lock);
}
