// SPDX-License-Identifier: GPL-2.0-only
/* What dm core sees of a pool.  pool.h has the overview. */

#include <linux/blkdev.h>
#include <linux/module.h>
#include <linux/sched/mm.h>

#include "base/compat.h"
#include "io/flush.h"
#include "io/read.h"
#include "io/write.h"
#include "pool/lifecycle.h"
#include "pool/registry.h"
#include "target/control.h"
#include "target/status.h"
#include "target/sysfs_files.h"
#include "target/table_line.h"

/* How the submitter wants its own bio treated; ours do not inherit these. */
#define SUBMITTER_FLAGS	(REQ_POLLED | REQ_NOWAIT | REQ_RAHEAD | REQ_FAILFAST_MASK | \
			 REQ_ALLOC_CACHE | REQ_DRV)

static int aclb_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	struct aclb_pool *pool = aclb_pool_alloc(ti);
	struct aclb_refusal refusal;
	int r;

	if (!pool) {
		ti->error = "Cannot allocate the pool";
		return -ENOMEM;
	}
	r = aclb_table_line_parse(pool, argc, argv, &refusal) ?:
	    aclb_pool_construct(pool, &refusal);
	if (r) {
		/* ti->error has to outlive the pool, so it cannot name a device. */
		aclb_log(DMERR, pool, "%s", refusal.text);
		ti->error = "Table refused, for the cause logged above";
		aclb_pool_free(pool);
		return r;
	}

	ti->private = pool;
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

static void aclb_dtr(struct dm_target *ti)
{
	aclb_pool_free(ti->private);
}

static int map_data(struct aclb_pool *pool, struct aclb_io *io, struct bio *bio)
{
	struct aclb_request_state state;
	bool fresh = aclb_requests_begin(pool, bio, &state);
	unsigned int sectors;
	sector_t next;
	int r;

	io->block = bio->bi_iter.bi_sector >> pool->block_shift;
	io->first = bio->bi_iter.bi_sector & (pool->block_sectors - 1);
	sectors = min(bio_sectors(bio), pool->block_sectors - io->first);
	io->end = io->first + sectors;
	io->counted = false;
	io->nowait = bio->bi_opf & REQ_NOWAIT;
	io->avoid = 0;
	io->failed_twice = 0;
	io->invalid = false;
	io->advice = state.advice;
	next = bio->bi_iter.bi_sector + sectors;

	aclb_submitter_get(&io->submitter, bio);
	io->stream = aclb_stream_account(pool, bio, io->block, sectors, fresh);
	if (unlikely(aclb_partition_slots(&io->stream->partition)))
		aclb_partition_begin(io);
	aclb_kick_monitor(pool);
	if (sectors < bio_sectors(bio))
		dm_accept_partial_bio(bio, sectors);
	io->iter = bio->bi_iter;
	r = state.request.write ? aclb_write_map(io) : aclb_read_map(io, &state);
	aclb_requests_end(&pool->requests, &state, next);
	return r;
}

static int aclb_map(struct dm_target *ti, struct bio *bio)
{
	struct aclb_io *io = dm_per_bio_data(bio, sizeof(*io));
	struct aclb_pool *pool = ti->private;

	io->pool = pool;
	io->bio = bio;
	io->route = ACLB_ROUTE_DONE;
	io->start_ns = 0;
	io->submitter.css = NULL;
	io->opf = bio->bi_opf & ~SUBMITTER_FLAGS;

	/* dm core sends a flush on its own, before any data that came with it. */
	if (unlikely(!bio_sectors(bio))) {
		aclb_flush(io);
		return DM_MAPIO_SUBMITTED;
	}
	/* Only blk-mq checks this.  A device above may date from smaller sectors. */
	if (unlikely((to_bytes(bio->bi_iter.bi_sector) | bio->bi_iter.bi_size) &
		     (pool->sector_bytes - 1)))
		return DM_MAPIO_KILL;
	if (op_is_write(bio_op(bio)) && unlikely(READ_ONCE(pool->writes_refused)))
		return DM_MAPIO_KILL;

	switch (bio_op(bio)) {
	case REQ_OP_READ:
	case REQ_OP_WRITE:
		return map_data(pool, io, bio);
	case REQ_OP_DISCARD:
	case REQ_OP_WRITE_ZEROES:
		io->iter = bio->bi_iter;
		return aclb_erase_map(io);
	default:
		return DM_MAPIO_KILL;
	}
}

static int end_route(struct aclb_io *io, blk_status_t *status)
{
	switch (io->route) {
	case ACLB_ROUTE_ORIGIN:
	case ACLB_ROUTE_SPILL:
		return aclb_read_end_origin(io, *status);
	case ACLB_ROUTE_HIT:
		return aclb_read_end(io, *status);
	case ACLB_ROUTE_WRITE:
		return aclb_write_end(io, status);
	default:
		return DM_ENDIO_DONE;
	}
}

static int aclb_end_io(struct dm_target *ti, struct bio *bio, blk_status_t *status)
{
	struct aclb_io *io = dm_per_bio_data(bio, sizeof(*io));
	int r = end_route(io, status);

	/* Unless it is done, it is someone else's by now. */
	if (r != DM_ENDIO_DONE)
		return r;
	if (unlikely(io->start_ns))
		aclb_partition_end(io);
	if (io->submitter.css)
		aclb_submitter_put(&io->submitter);
	return r;
}

/* While the device is suspended, reclaim must not wait for I/O to it. */
static int aclb_preresume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();
	struct aclb_pool *pool = ti->private;
	struct aclb_refusal refusal;
	int r = aclb_pool_start(pool, &refusal);

	memalloc_noio_restore(noio);
	if (r)
		aclb_log(DMERR, pool, "%s", refusal.text);
	return r;
}

static void aclb_resume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();

	aclb_sysfs_add(ti->private);
	memalloc_noio_restore(noio);
}

static void aclb_postsuspend(struct dm_target *ti)
{
	aclb_sysfs_remove(ti->private);
	aclb_pool_stop(ti->private);
}

static void aclb_status(struct dm_target *ti, status_type_t type, unsigned int flags,
			char *result, unsigned int maxlen)
{
	if (type == STATUSTYPE_INFO)
		aclb_status_print(ti->private, result, maxlen);
	else if (type == STATUSTYPE_TABLE)
		aclb_table_line_print(ti->private, result, maxlen);
	else
		*result = '\0';
}

static int aclb_message(struct dm_target *ti, unsigned int argc, char **argv,
			char *result, unsigned int maxlen)
{
	struct aclb_pool *pool = ti->private;
	struct aclb_refusal refusal;
	int r = aclb_control_message(pool, argc, argv, &refusal);

	if (r)
		aclb_log(DMERR, pool, "%s", refusal.text);
	else
		aclb_sysfs_sync_streams(pool);
	return r;
}

/*
 * dm core offers write-zeroes only if every device named here has it, and members
 * are never sent one.  So their limits are stacked in aclb_io_hints() instead.
 */
static int aclb_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn,
				void *data)
{
	struct aclb_pool *pool = ti->private;

	return fn(ti, pool->origin.dev, 0, ti->len, data);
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
	struct aclb_pool *pool = ti->private;
	struct block_device *origin = pool->origin.dev->bdev;
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++)
		if (pool->members[i].geometry.slots)
			stack_member(limits, &pool->members[i]);

	limits->logical_block_size = pool->sector_bytes;
	limits->physical_block_size = max(limits->physical_block_size, pool->sector_bytes);
	limits->io_min = max(limits->io_min, limits->physical_block_size);
	aclb_inherit_stable_writes(limits, origin);

	/* The members never see a discard, and the origin splits its own. */
	limits->max_hw_discard_sectors = to_sector(SZ_2G);
	limits->max_discard_sectors = limits->max_hw_discard_sectors;
	limits->discard_granularity = pool->sector_bytes;
	limits->discard_alignment = 0;
	if (bdev_max_discard_sectors(origin))
		limits->discard_granularity = max(pool->sector_bytes,
						  bdev_discard_granularity(origin));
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
