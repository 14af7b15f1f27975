// SPDX-License-Identifier: GPL-2.0-only
/* What dm core sees of a pool.  io/dispatch.c has its I/O. */

#include <linux/blkdev.h>
#include <linux/module.h>
#include <linux/sched/mm.h>

#include "base/compat.h"
#include "io/paths.h"
#include "pool/lifecycle.h"
#include "pool/registry.h"
#include "target/target.h"

static struct aclb_pool *pool_of(struct dm_target *ti)
{
	return ((struct aclb_table *)ti->private)->pool;
}

static void aclb_dtr(struct dm_target *ti)
{
	struct aclb_table *table = ti->private;

	kvfree(table->sysfs);
	aclb_table_free(table);
}

static int aclb_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	struct aclb_table *table = aclb_table_alloc(ti);
	struct aclb_refusal refusal;
	int r;

	ti->private = table;
	if (!table) {
		ti->error = "Cannot allocate the pool";
		return -ENOMEM;
	}
	r = aclb_sysfs_create(table, &refusal) ?:
	    aclb_table_line_parse(table, argc, argv, &refusal) ?:
	    aclb_table_construct(table, &refusal);
	if (r) {
		/* ti->error has to outlive the table, so it cannot name a device. */
		aclb_log(DMERR, table, "%s", refusal.text);
		ti->error = "Table refused, for the cause logged above";
		aclb_dtr(ti);
		return r;
	}

	ti->per_io_data_size = sizeof(struct aclb_io);
	/* Records need committing even if no device has a write cache. */
	ti->flush_supported = true;
	ti->num_flush_bios = 1;
	/* A discard frees slots even if the origin cannot take it. */
	ti->discards_supported = true;
	ti->num_discard_bios = 1;
	ti->num_write_zeroes_bios = 1;
	return 0;
}

/* While the device is suspended, reclaim must not wait for I/O to it. */
static int aclb_preresume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();
	struct aclb_table *table = ti->private;
	struct aclb_refusal refusal;
	int r = aclb_pool_start(table, &refusal);

	memalloc_noio_restore(noio);
	if (r)
		aclb_log(DMERR, table, "%s", refusal.text);
	return r;
}

static void aclb_resume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();

	aclb_sysfs_add(ti->private);
	memalloc_noio_restore(noio);
}

static void aclb_presuspend(struct dm_target *ti)
{
	aclb_pool_prepare_stop(pool_of(ti));
}

static void aclb_presuspend_undo(struct dm_target *ti)
{
	aclb_pool_cancel_stop(pool_of(ti));
}

static void aclb_postsuspend(struct dm_target *ti)
{
	aclb_sysfs_remove(ti->private);
	aclb_pool_stop(pool_of(ti));
}

static void aclb_status(struct dm_target *ti, status_type_t type, unsigned int flags,
			char *result, unsigned int maxlen)
{
	if (type == STATUSTYPE_INFO)
		aclb_status_print(pool_of(ti), result, maxlen);
	else if (type == STATUSTYPE_TABLE)
		aclb_table_line_print(ti->private, result, maxlen);
	else
		*result = '\0';
}

static int aclb_message(struct dm_target *ti, unsigned int argc, char **argv,
			char *result, unsigned int maxlen)
{
	struct aclb_table *table = ti->private;
	struct aclb_refusal refusal;
	int r = aclb_control_message(table, argc, argv, &refusal);

	if (r)
		aclb_log(DMERR, table, "%s", refusal.text);
	else
		aclb_sysfs_sync_streams(table);
	return r;
}

/*
 * dm core offers write-zeroes only if every device named here has it, and members
 * are never sent one.  So their limits are stacked in aclb_io_hints() instead.
 */
static int aclb_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn,
				void *data)
{
	struct aclb_table *table = ti->private;

	return fn(ti, table->volume.origin.dev, 0, ti->len, data);
}

static void stack_member(struct queue_limits *limits, const struct aclb_member *member)
{
	struct block_device *bdev = member->dev->bdev;
	struct queue_limits own = bdev_get_queue(bdev)->limits;

	aclb_copy_zeroing_limits(&own, limits);
	blk_stack_limits(limits, &own, get_start_sect(bdev) + member->geometry.data_start);
}

static void aclb_io_hints(struct dm_target *ti, struct queue_limits *limits)
{
	struct aclb_table *table = ti->private;
	struct block_device *origin = table->volume.origin.dev->bdev;
	unsigned int sector_bytes = table->pool->cache.sector_bytes;
	struct aclb_member *member;

	aclb_for_each_listed(member, table)
		if (member->geometry.slots)
			stack_member(limits, member);

	limits->logical_block_size = sector_bytes;
	limits->physical_block_size = max(limits->physical_block_size, sector_bytes);
	limits->io_min = max(limits->io_min, limits->physical_block_size);
	aclb_inherit_stable_writes(limits, origin);

	/* The members never see a discard, and the origin splits its own. */
	limits->max_hw_discard_sectors = to_sector(SZ_2G);
	limits->max_discard_sectors = limits->max_hw_discard_sectors;
	limits->discard_granularity = sector_bytes;
	limits->discard_alignment = 0;
	if (bdev_max_discard_sectors(origin))
		limits->discard_granularity = max(sector_bytes, bdev_discard_granularity(origin));
}

static struct target_type aclb_target = {
	.name = "aclb",
	.version = { 1, 3, 0 },
	.features = DM_TARGET_SINGLETON | DM_TARGET_ALWAYS_WRITEABLE | DM_TARGET_NOWAIT,
	.module = THIS_MODULE,
	.ctr = aclb_ctr,
	.dtr = aclb_dtr,
	.map = aclb_map,
	.end_io = aclb_end_io,
	.preresume = aclb_preresume,
	.resume = aclb_resume,
	.presuspend = aclb_presuspend,
	.presuspend_undo = aclb_presuspend_undo,
	.postsuspend = aclb_postsuspend,
	.status = aclb_status,
	.message = aclb_message,
	.iterate_devices = aclb_iterate_devices,
	.io_hints = aclb_io_hints,
};

static int __init aclb_init(void)
{
	int r = aclb_registry_init();

	if (r)
		return r;
	aclb_sysfs_files_init();
	r = dm_register_target(&aclb_target);
	if (r)
		aclb_registry_exit();
	return r;
}

static void __exit aclb_exit(void)
{
	dm_unregister_target(&aclb_target);
	aclb_registry_exit();
}

module_init(aclb_init);
module_exit(aclb_exit);

MODULE_DESCRIPTION("Device-mapper cache on several SSDs, with load-aware placement");
MODULE_LICENSE("GPL");
