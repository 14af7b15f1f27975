// SPDX-License-Identifier: GPL-2.0-only
/* The order in which a pool's parts come and go. */

#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "background/copy_batch.h"
#include "base/compat.h"
#include "device/drives.h"
#include "health/health.h"
#include "io/fill.h"
#include "io/flush.h"
#include "metadata/commit.h"
#include "metadata/fingerprint.h"
#include "pool/assemble.h"
#include "pool/lifecycle.h"
#include "pool/registry.h"
#include "transfer/subio.h"

struct aclb_pool *aclb_pool_alloc(struct dm_target *ti)
{
	struct aclb_pool *pool = kvzalloc(sizeof(*pool), GFP_KERNEL);

	if (!pool)
		return NULL;
	pool->ti = ti;
	mutex_init(&pool->lock);
	mutex_init(&pool->config_lock);
	mutex_init(&pool->batch_lock);
	mutex_init(&pool->sampler.lock);
	spin_lock_init(&pool->alloc.lock);
	INIT_LIST_HEAD(&pool->registry_link);
	aclb_cgroup_queues_init(&pool->queues);
	aclb_origin_init(&pool->origin);
	aclb_health_init(pool);
	aclb_monitor_init(&pool->monitor);
	aclb_rebalancer_init(&pool->rebalancer);
	aclb_cleaner_init(&pool->cleaner);
	aclb_repair_init(&pool->repair);
	aclb_eraser_init(&pool->eraser);
	aclb_rewarm_init(&pool->rewarm);
	aclb_sysfs_init(&pool->sysfs);

	pool->config = kvzalloc(sizeof(*pool->config), GFP_KERNEL);
	if (!pool->config) {
		kvfree(pool);
		return NULL;
	}
	return pool;
}

static int create_queues(struct aclb_pool *pool)
{
	const char *name = dm_table_device_name(pool->ti->table);

	pool->retry_wq = alloc_workqueue("aclb-retry-%s", WQ_MEM_RECLAIM | WQ_UNBOUND, 0, name);
	pool->io_wq = alloc_workqueue("aclb-io-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->commit_wq = alloc_workqueue("aclb-commit-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->sync_wq = alloc_workqueue("aclb-sync-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	pool->erase_wq = alloc_workqueue("aclb-erase-%s", WQ_MEM_RECLAIM | WQ_UNBOUND, 0,
					 name);
	pool->background_wq = alloc_workqueue("aclb-%s",
					      WQ_MEM_RECLAIM | WQ_UNBOUND | WQ_FREEZABLE, 0,
					      name);
	return pool->retry_wq && pool->io_wq && pool->commit_wq && pool->sync_wq &&
	       pool->erase_wq && pool->background_wq ? 0 : -ENOMEM;
}

static int create_parts(struct aclb_pool *pool, u32 nr_slots)
{
	unsigned int i;
	int r;

	for (i = 0; i < pool->nr_members; i++) {
		if (pool->members[i].dev && bdev_stable_writes(pool->members[i].dev->bdev))
			pool->stable_writes = true;
		aclb_commit_init(&pool->members[i]);
		r = aclb_member_create(&pool->members[i]);
		if (r)
			return r;
	}
	return aclb_streams_create(pool) ?: aclb_batch_create(pool) ?:
	       aclb_requests_create(pool, nr_slots) ?: aclb_rebalancer_create(pool, nr_slots) ?:
	       aclb_index_create(pool, nr_slots);
}

static int allocate(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	u64 available_mib = (u64)si_mem_available() >> (20 - PAGE_SHIFT);
	u64 nr_slots = 0, needed_mib;
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++) {
		pool->members[i].first_slot = nr_slots;
		nr_slots += pool->members[i].geometry.slots;
	}
	if (nr_slots >= ACLB_MAX_SLOTS)
		return aclb_refuse(refusal, -EINVAL,
				   "the pool is too large: it must have fewer than %u blocks",
				   ACLB_MAX_SLOTS);

	needed_mib = DIV_ROUND_UP(nr_slots * aclb_slot_ram_bytes(pool->block_sectors), SZ_1M);
	if (needed_mib > available_mib || create_parts(pool, nr_slots))
		return aclb_refuse(refusal, -ENOMEM,
				   "not enough memory: the index needs %llu MiB of RAM, and %llu MiB is available",
				   needed_mib, available_mib);
	return 0;
}

int aclb_pool_construct(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	int r = aclb_drives_find(pool, refusal) ?: aclb_registry_add(pool, refusal);

	if (r)
		return r;
	pool->scratch = vmalloc(ACLB_SCRATCH_BYTES);
	if (!pool->scratch || create_queues(pool) || aclb_subios_create(pool))
		return aclb_refuse(refusal, -ENOMEM, "no memory to read the members");

	mutex_lock(&pool->lock);
	r = aclb_assemble_check(pool, refusal);
	mutex_unlock(&pool->lock);
	return r ?: allocate(pool, refusal);
}

/* Once the pool is not running, any of these that is queued again does nothing. */
static void cancel_work_items(struct aclb_pool *pool)
{
	cancel_delayed_work_sync(&pool->rewarm.work);
	cancel_work_sync(&pool->repair.sync_work);
	cancel_delayed_work_sync(&pool->repair.work);
	cancel_delayed_work_sync(&pool->cleaner.work);
	aclb_monitor_stop(pool);
	cancel_delayed_work_sync(&pool->rebalancer.work);
	aclb_fills_drain(pool);
	cancel_delayed_work_sync(&pool->health_work);
}

static void destroy_queue(struct workqueue_struct *wq)
{
	if (wq)
		destroy_workqueue(wq);
}

void aclb_pool_free(struct aclb_pool *pool)
{
	unsigned int i;

	/* Stopping may have kicked them, though they would do nothing now. */
	cancel_work_items(pool);
	cancel_work_sync(&pool->event_work);
	cancel_work_sync(&pool->sysfs.work);
	destroy_queue(pool->background_wq);
	destroy_queue(pool->erase_wq);
	destroy_queue(pool->sync_wq);
	destroy_queue(pool->commit_wq);
	destroy_queue(pool->io_wq);
	destroy_queue(pool->retry_wq);
	aclb_registry_remove(pool);

	aclb_index_destroy(&pool->index);
	aclb_rebalancer_destroy(&pool->rebalancer);
	aclb_requests_destroy(&pool->requests);
	aclb_batch_destroy(pool->batch);
	aclb_streams_destroy(&pool->streams);
	bioset_exit(&pool->bios);
	vfree(pool->scratch);

	for (i = 0; i < pool->nr_members; i++) {
		aclb_member_destroy(&pool->members[i]);
		if (pool->members[i].dev)
			dm_put_device(pool->ti, pool->members[i].dev);
	}
	kvfree(pool->members);
	if (pool->origin.dev)
		dm_put_device(pool->ti, pool->origin.dev);
	for (i = 0; i < pool->nr_options; i++)
		kfree(pool->options[i]);
	kvfree(pool->options);
	kvfree(pool->config);
	kvfree(pool);
}

static int start_locked(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	if (!pool->loaded) {
		int r = aclb_assemble_load(pool, refusal);

		if (r)
			return r;
		aclb_rescue_reset(&pool->rescue);
		pool->writes_refused = false;
		pool->recorded = (struct aclb_super_state){};
	}

	aclb_health_update(pool, true);
	/* Loading may have dropped claims, and mended sectors of the tables. */
	aclb_commit(pool, aclb_working_members(pool));
	if (!pool->loaded && !aclb_working_members(pool))
		return aclb_refuse(refusal, -EIO, "no member can be written");

	WRITE_ONCE(pool->loaded, true);
	WRITE_ONCE(pool->running, true);
	/* For a failure in that commit, and to set the workers going. */
	aclb_health_update(pool, true);
	return 0;
}

int aclb_pool_start(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	char name[DM_NAME_LEN] = "";
	int r;

	/* It fails only for a device that is being removed. */
	dm_copy_name_and_uuid(dm_table_get_md(pool->ti->table), name, NULL);
	mutex_lock(&pool->lock);
	strscpy(pool->name, name, sizeof(pool->name));
	r = start_locked(pool, refusal);
	mutex_unlock(&pool->lock);
	if (r)
		return r;

	aclb_monitor_start(pool);
	queue_delayed_work(pool->background_wq, &pool->rewarm.work, 0);
	return 0;
}

void aclb_pool_stop(struct aclb_pool *pool)
{
	bool was_running;

	if (READ_ONCE(pool->running))
		aclb_flush_for_stop(pool);
	mutex_lock(&pool->lock);
	was_running = pool->running;
	WRITE_ONCE(pool->running, false);
	mutex_unlock(&pool->lock);
	if (!was_running)
		return;
	cancel_work_items(pool);

	mutex_lock(&pool->lock);
	aclb_commit_everything(pool);
	if (aclb_origin_flush_now(&pool->origin, aclb_origin_ticket(&pool->origin))) {
		aclb_log(DMERR, pool, "cannot flush the origin: the stop is not clean");
		aclb_health_update(pool, true);
	} else {
		if (aclb_working_members(pool))
			aclb_fingerprint_take(pool);
		aclb_health_update(pool, false);
	}
	mutex_unlock(&pool->lock);
}
