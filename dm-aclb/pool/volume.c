// SPDX-License-Identifier: GPL-2.0-only
/* An entry that the superblocks do not list lasts only as long as a table names it. */

#include <linux/blkdev.h>
#include <linux/slab.h>

#include "background/cleaner.h"
#include "background/copy_batch.h"
#include "background/unmark.h"
#include "io/erase.h"
#include "io/rewarm.h"
#include "metadata/directory.h"
#include "pool/lifecycle.h"
#include "pool/registry.h"
#include "pool/volume.h"

/* The last volume's addresses must not wrap. */
#define MAX_GUEST_SECTORS	(ACLB_MAX_ORIGIN_SECTORS / 2)

struct whole_volume {
	struct aclb_volume volume;
	struct aclb_cgroup_queues queues;
	struct bio_set bios;
	struct aclb_cleaner cleaner;
	struct aclb_eraser eraser;
	struct aclb_rewarm rewarm;
	struct aclb_unmarker unmarker;
};

struct aclb_volume *aclb_volume_alloc(struct dm_target *ti)
{
	struct whole_volume *whole = kvzalloc(sizeof(*whole), GFP_KERNEL);
	struct aclb_volume *volume;

	if (!whole)
		return NULL;
	volume = &whole->volume;
	volume->ti = ti;
	volume->md = dm_table_get_md(ti->table);
	volume->sectors = ti->len;
	volume->inherits_writes = get_capacity(dm_disk(volume->md)) &&
				  !bdev_write_cache(dm_disk(volume->md)->part0);
	volume->transfers.queues = &whole->queues;
	volume->transfers.bios = &whole->bios;
	volume->cleaner = &whole->cleaner;
	volume->eraser = &whole->eraser;
	volume->rewarm = &whole->rewarm;
	volume->unmarker = &whole->unmarker;
	mutex_init(&volume->batch_lock);
	aclb_origin_init(&volume->origin);
	spin_lock_init(&volume->readahead_lock);
	INIT_LIST_HEAD(&volume->readaheads);
	aclb_cgroup_queues_init(&whole->queues);
	aclb_eraser_init(volume->eraser, volume);
	aclb_rewarm_init(volume->rewarm, volume);
	aclb_unmarker_init(volume->unmarker, volume);
	return volume;
}

/* If it is busy as a member or a device of a pool, say that. */
static int refuse_origin(struct aclb_volume *volume, const char *path, int error,
			 struct mapped_device *pool_md, struct aclb_refusal *refusal)
{
	struct aclb_blockdev *dev = error == -EBUSY ? aclb_blockdev_peek(path, refusal) : NULL;
	int r = 0;

	if (!IS_ERR_OR_NULL(dev)) {
		r = aclb_registry_claim_origin(pool_md, volume, dev->bdev, refusal);
		aclb_registry_release(volume);
		aclb_blockdev_close(dev);
	}
	return r ?: aclb_bdev_refuse(path, error, refusal);
}

int aclb_volume_set_origin(struct aclb_volume *volume, const char *path,
			   struct mapped_device *pool_md, struct aclb_refusal *refusal)
{
	struct dm_dev **dev = &volume->origin.dev;
	int r = dm_get_device(volume->ti, path, dm_table_get_mode(volume->ti->table), dev);
	sector_t sectors;

	if (r)
		return refuse_origin(volume, path, r, pool_md, refusal);
	r = aclb_bdev_check((*dev)->bdev, path, refusal) ?:
	    aclb_registry_claim_origin(pool_md, volume, (*dev)->bdev, refusal) ?:
	    aclb_drives_check_apart((*dev)->bdev, "origin", aclb_registry_is_own_disk, pool_md,
				    refusal);
	if (r)
		return r;
	sectors = min_t(u64, bdev_nr_sectors((*dev)->bdev),
			volume->options.first ? ACLB_MAX_ORIGIN_SECTORS : MAX_GUEST_SECTORS);
	if (volume->sectors > sectors)
		return aclb_refuse(refusal, -EINVAL,
				   "the length is %llu sectors, but the origin has only %llu",
				   volume->sectors, sectors);
	return 0;
}

static int check_entry(const struct aclb_volume *volume, const struct aclb_entry *entry,
		       struct aclb_refusal *refusal)
{
	const char *name = entry->info.name;

	if (entry->leaving)
		return aclb_refuse(refusal, -EBUSY, "the volume %s is being detached", name);
	if (entry->tables && entry->md != volume->md)
		return aclb_refuse(refusal, -EBUSY, "the volume %s is attached already, as %s",
				   name, dm_device_name(entry->md));
	if (volume->options.in_place && !entry->transient)
		return aclb_refuse(refusal, -EEXIST,
				   "the pool has a volume %s, which was not attached in place",
				   name);
	if (!volume->options.in_place && entry->transient)
		return aclb_refuse(refusal, -EINVAL,
				   "the volume %s is detached or in place, so it needs in_place 1",
				   name);
	if (volume->options.sector_bytes &&
	    volume->options.sector_bytes != entry->info.sector_bytes)
		return aclb_refuse(refusal, -EINVAL,
				   "sector_size was fixed at %u when the volume was attached",
				   entry->info.sector_bytes);
	return 0;
}

static struct aclb_entry *new_entry(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	const struct aclb_volume_options *options = &volume->options;
	struct aclb_pool *pool = volume->pool;
	struct aclb_entry *entry = aclb_directory_add(pool, options->name, refusal);

	if (IS_ERR(entry))
		return entry;
	entry->transient = options->in_place;
	entry->info.mode = options->in_place ? ACLB_WRITETHROUGH : aclb_mode(pool->config);
	entry->info.sector_bytes = options->first ? pool->cache.sector_bytes :
				   options->sector_bytes ?:
				   bdev_logical_block_size(volume->origin.dev->bdev);
	return entry;
}

static int join_entry(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	struct aclb_entry *entry = aclb_directory_find(volume->pool, volume->options.name);
	int r;

	if (entry) {
		r = check_entry(volume, entry, refusal);
	} else {
		entry = new_entry(volume, refusal);
		r = PTR_ERR_OR_ZERO(entry);
	}
	if (r)
		return r;
	entry->tables++;
	entry->md = volume->md;
	volume->entry = entry;
	volume->base = aclb_volume_base(entry->info.number);
	volume->tally = &volume->pool->cache.index.tallies[entry->info.number];
	volume->sector_bytes = entry->info.sector_bytes;
	return 0;
}

static int check_sizes(const struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	unsigned int origin_bytes = bdev_logical_block_size(volume->origin.dev->bdev);

	if (origin_bytes > volume->sector_bytes)
		return aclb_refuse(refusal, -EINVAL,
				   "the origin's sector size of %u exceeds the %s's %u",
				   origin_bytes, volume->options.first ? "pool" : "volume",
				   volume->sector_bytes);
	if (volume->sector_bytes < volume->pool->cache.sector_bytes)
		return aclb_refuse(refusal, -EINVAL,
				   "the sector size of %u is below the pool's %u; sector_size can raise it, which a filesystem on the origin may not survive",
				   volume->sector_bytes, volume->pool->cache.sector_bytes);
	if (volume->sectors % to_sector(volume->sector_bytes))
		return aclb_refuse(refusal, -EINVAL,
				   "the length is not a multiple of the sector size, %u",
				   volume->sector_bytes);
	return 0;
}

static int create_parts(struct aclb_volume *volume)
{
	const char *name = dm_device_name(volume->md);
	struct aclb_transfers *transfers = &volume->transfers;

	transfers->cache = &volume->pool->cache;
	transfers->origin = &volume->origin;
	transfers->retry_wq = volume->pool->transfers.retry_wq;
	volume->counters = alloc_percpu(struct aclb_volume_counters);
	volume->io_wq = alloc_workqueue("aclb-io-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	volume->sync_wq = alloc_workqueue("aclb-sync-%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0, name);
	if (!volume->counters || !volume->io_wq || !volume->sync_wq)
		return -ENOMEM;
	return aclb_subios_create(transfers->bios) ?: aclb_cleaner_create(volume->cleaner, volume);
}

int aclb_volume_construct(struct aclb_volume *volume, struct aclb_pool *pool,
			  struct aclb_refusal *refusal)
{
	int r;

	kref_get(&pool->ref);
	volume->pool = pool;
	mutex_lock(&pool->config_lock);
	r = join_entry(volume, refusal);
	mutex_unlock(&pool->config_lock);
	r = r ?: check_sizes(volume, refusal);
	if (r)
		return r;
	if (create_parts(volume))
		return aclb_refuse(refusal, -ENOMEM, "no memory for the volume");

	mutex_lock(&pool->config_lock);
	volume->entry->successor = volume;
	mutex_unlock(&pool->config_lock);
	return 0;
}

static void leave_entry(struct aclb_volume *volume)
{
	struct aclb_entry *entry = volume->entry;
	struct aclb_pool *pool = volume->pool;
	/* A table that was refused or cleared need not wait for a pool that is busy. */
	bool bound = READ_ONCE(entry->volume) == volume, last;

	if (bound)
		mutex_lock(&pool->lock);
	mutex_lock(&pool->config_lock);
	if (entry->volume == volume)
		WRITE_ONCE(entry->volume, NULL);
	if (entry->successor == volume)
		entry->successor = NULL;
	last = !--entry->tables && !entry->listed;
	entry->leaving = last;
	mutex_unlock(&pool->config_lock);
	if (bound)
		mutex_unlock(&pool->lock);
	if (!last)
		return;

	aclb_entry_unpin(pool, entry, 0);
	aclb_entry_sweep(pool, entry, 0, ACLB_SWEEP_DROP_ALL);
	mutex_lock(&pool->lock);
	mutex_lock(&pool->config_lock);
	aclb_directory_remove(pool, entry);
	if (bound)
		aclb_directory_configure_streams(pool);
	mutex_unlock(&pool->config_lock);
	mutex_unlock(&pool->lock);
}

void aclb_volume_free(struct aclb_volume *volume)
{
	if (volume->entry)
		leave_entry(volume);
	if (volume->sync_wq)
		destroy_workqueue(volume->sync_wq);
	if (volume->io_wq)
		destroy_workqueue(volume->io_wq);
	aclb_cgroup_queues_drain(volume->transfers.queues);
	aclb_subios_destroy(&volume->transfers);
	aclb_batch_destroy(volume->cleaner->batches[0]);
	free_percpu(volume->counters);
	aclb_registry_release(volume);
	if (volume->origin.dev)
		dm_put_device(volume->ti, volume->origin.dev);
	if (volume->pool)
		aclb_pool_put(volume->pool);
	kvfree(container_of(volume, struct whole_volume, volume));
}
