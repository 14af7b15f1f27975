// SPDX-License-Identifier: GPL-2.0-only
/* The order in which a pool's parts come and go. */

#include <linux/slab.h>
#include <linux/wait_bit.h>

#include "background/copy_batch.h"
#include "background/discarder.h"
#include "background/member_sampler.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "background/rebalancer.h"
#include "background/repair.h"
#include "background/scrubber.h"
#include "cache/market.h"
#include "cache/rot.h"
#include "health/health.h"
#include "health/watchdog.h"
#include "io/rewarm.h"
#include "metadata/directory.h"
#include "metadata/intents.h"
#include "metadata/lender.h"
#include "metadata/witness.h"
#include "pool/lifecycle.h"
#include "pool/rejoin.h"
#include "pool/table.h"

/* core/ can only point to the layers above it, but one allocation serves for all. */
struct whole_pool {
	struct aclb_pool pool;
	struct aclb_superblocks supers;
	struct aclb_health health;
	struct aclb_watchdog watchdog;
	struct aclb_monitor monitor;
	struct aclb_member_sampler sampler;
	struct aclb_rebalancer rebalancer;
	struct aclb_repair repair;
	struct aclb_lender lender;
	struct aclb_scrubber scrubber;
	struct aclb_discarder discarder;
	struct aclb_intents intents;
	struct aclb_witness witness;
	struct aclb_directory directory;
	struct aclb_leads leads;
	struct bio_set bios;
};

/* A volume whose origin hangs may occupy a worker in each of the unbound queues. */
static int create_queues(struct aclb_pool *pool)
{
	const unsigned int unbound = WQ_MEM_RECLAIM | WQ_UNBOUND;
	const char *name = dm_device_name(pool->md);

	pool->transfers.retry_wq = alloc_workqueue("aclb-retry-%s", unbound, WQ_MAX_ACTIVE, name);
	pool->commit_wq = alloc_workqueue("aclb-commit-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->cache.log.wq = alloc_workqueue("aclb-log-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->health_wq = alloc_workqueue("aclb-health-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->erase_wq = alloc_workqueue("aclb-erase-%s", unbound, WQ_MAX_ACTIVE, name);
	pool->background_wq = alloc_workqueue("aclb-%s", unbound | WQ_FREEZABLE, WQ_MAX_ACTIVE,
					      name);
	pool->watchdog->wq = alloc_workqueue("aclb-watch-%s", unbound, 0, name);
	pool->watchdog->probe_wq = alloc_workqueue("aclb-probe-%s", unbound, 0, name);
	return pool->transfers.retry_wq && pool->commit_wq && pool->health_wq && pool->erase_wq &&
	       pool->cache.log.wq && pool->background_wq && pool->watchdog->wq &&
	       pool->watchdog->probe_wq ? 0 : -ENOMEM;
}

static int create_cache(struct aclb_cache *cache, const struct aclb_table *table, u32 nr_slots)
{
	cache->block_sectors = aclb_config_block_sectors(&table->config);
	cache->block_shift = ilog2(cache->block_sectors);
	cache->sector_bytes = table->config.values.sector_size;
	cache->bitmap_longs = BITS_TO_LONGS(cache->block_sectors);
	cache->members.md = table->md;
	aclb_log_init(cache);
	return aclb_placer_create(&cache->placer) ?: aclb_streams_create(&cache->streams) ?:
	       aclb_index_create(&cache->index, nr_slots);
}

/* A member that has failed or been drained may have left pinned blocks to be fetched again. */
static void health_updated(struct aclb_pool *pool)
{
	aclb_pending_work_kick(pool);
	aclb_rewarm_all(pool);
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
	pool->watchdog = &whole->watchdog;
	pool->monitor = &whole->monitor;
	pool->sampler = &whole->sampler;
	pool->rebalancer = &whole->rebalancer;
	pool->repair = &whole->repair;
	pool->lender = &whole->lender;
	pool->scrubber = &whole->scrubber;
	pool->discarder = &whole->discarder;
	pool->intents = &whole->intents;
	pool->witness = &whole->witness;
	pool->directory = &whole->directory;
	pool->transfers.cache = &pool->cache;
	aclb_market_init(&pool->cache, &whole->leads);
	pool->transfers.bios = &whole->bios;
	kref_init(&pool->ref);
	mutex_init(&pool->change_lock);
	mutex_init(&pool->run_lock);
	mutex_init(&pool->lock);
	mutex_init(&pool->config_lock);
	mutex_init(&pool->batch_lock);
	mutex_init(&pool->sampler->lock);
	mutex_init(&pool->witness->lock);
	xa_init_flags(&pool->cache.rotten, XA_FLAGS_LOCK_IRQ);
	aclb_health_init(pool, health_updated);
	aclb_monitor_init(pool);
	aclb_repair_init(pool);
	aclb_scrubber_init(pool, aclb_rewarm_all);
	aclb_discarder_init(pool);
	aclb_intents_init(pool);
	aclb_lender_init(pool, aclb_kick_health);
	aclb_watchdog_init(pool, aclb_rejoin_fn);

	/* The rebalancer is first, since a failure cancels its work too. */
	if (aclb_rebalancer_create(pool) || create_cache(&pool->cache, table, nr_slots) ||
	    create_queues(pool) || aclb_subios_create(&whole->bios))
		return -ENOMEM;
	pool->batch = aclb_batch_create(pool, NULL, GFP_KERNEL);
	return pool->batch ? 0 : -ENOMEM;
}

void aclb_pool_cancel_work(struct aclb_pool *pool)
{
	cancel_delayed_work_sync(&pool->watchdog->rejoin);
	cancel_work_sync(&pool->repair->sync_work);
	cancel_delayed_work_sync(&pool->repair->work);
	cancel_delayed_work_sync(&pool->scrubber->work);
	aclb_monitor_stop(pool);
	cancel_delayed_work_sync(&pool->discarder->work);
	cancel_delayed_work_sync(&pool->rebalancer->work);
	cancel_work_sync(&pool->lender->work);
	cancel_delayed_work_sync(&pool->lender->timeout);
	WRITE_ONCE(pool->cache.log.wanting, 0);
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
	aclb_pool_cancel_work(pool);
	/* The last commit of a failed member may need the watchdog, and may kick it. */
	if (pool->commit_wq)
		flush_workqueue(pool->commit_wq);
	wait_var_event(&pool->intents->in_flight, !READ_ONCE(pool->intents->in_flight));
	cancel_delayed_work_sync(&pool->watchdog->work);
	destroy_queue(pool->watchdog->wq);
	destroy_queue(pool->watchdog->probe_wq);
	cancel_work_sync(&pool->health->event_work);
	destroy_queue(pool->background_wq);
	destroy_queue(pool->erase_wq);
	destroy_queue(pool->health_wq);
	destroy_queue(pool->cache.log.wq);
	destroy_queue(pool->commit_wq);
	destroy_queue(pool->transfers.retry_wq);

	aclb_blockdev_close(pool->witness->dev);
	aclb_rot_reset(&pool->cache);
	aclb_batch_destroy(pool->batch);
	aclb_subios_destroy(&pool->transfers);
	if (pool->table)
		aclb_table_put(pool->table);
	aclb_directory_destroy(pool->directory);
	aclb_log_reset(&pool->cache);
	aclb_index_destroy(&pool->cache.index);
	aclb_streams_destroy(&pool->cache.streams);
	aclb_placer_destroy(&pool->cache.placer);
	aclb_rebalancer_destroy(pool->rebalancer);
	kvfree(container_of(pool, struct whole_pool, pool));
}

void aclb_pool_put(struct aclb_pool *pool)
{
	kref_put(&pool->ref, release_pool);
}
