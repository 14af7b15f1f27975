// SPDX-License-Identifier: GPL-2.0-only
/* What dm core sees of a volume that has a device of its own: the aclb-volume target. */

#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "io/paths.h"
#include "pool/origin_check.h"
#include "pool/run.h"
#include "pool/volume.h"
#include "target/target.h"

static void volume_dtr(struct dm_target *ti)
{
	struct aclb_guest *guest = ti->private;

	if (guest->volume)
		aclb_volume_free(guest->volume);
	if (guest->pool)
		aclb_guest_leave(guest->pool);
	aclb_blockdev_close(guest->pool_dev);
	kfree(guest);
}

static int find_pool(struct aclb_guest *guest, const char *path, struct aclb_refusal *refusal)
{
	struct aclb_blockdev *dev = aclb_blockdev_peek(path, refusal);
	struct aclb_pool *pool;

	if (IS_ERR(dev))
		return PTR_ERR(dev);
	guest->pool_dev = dev;
	if (dev->bdev->bd_disk == dm_disk(guest->md))
		return aclb_refuse(refusal, -EINVAL, "a volume cannot replace its own pool");
	pool = aclb_guest_arrive(dev->bdev->bd_disk, path, refusal);
	if (IS_ERR(pool))
		return PTR_ERR(pool);
	guest->pool = pool;
	return 0;
}

static int construct(struct aclb_guest *guest, struct dm_target *ti, unsigned int argc,
		     char **argv, struct aclb_refusal *refusal)
{
	struct aclb_volume *volume = aclb_volume_alloc(ti);

	if (!volume)
		return aclb_refuse(refusal, -ENOMEM, "no memory for the table");
	guest->volume = volume;
	aclb_limits_set_features(ti);
	return aclb_volume_line_parse(&volume->options, argc, argv, refusal) ?:
	       find_pool(guest, argv[0], refusal) ?:
	       aclb_volume_set_origin(volume, argv[1], guest->pool->md, refusal) ?:
	       aclb_volume_construct(volume, guest->pool, refusal) ?:
	       aclb_origin_check_entry(volume, refusal);
}

static int volume_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	struct aclb_guest *guest = kzalloc(sizeof(*guest), GFP_KERNEL);
	struct aclb_refusal refusal;
	int r;

	ti->private = guest;
	if (!guest) {
		ti->error = "Cannot allocate the volume";
		return -ENOMEM;
	}
	guest->md = dm_table_get_md(ti->table);
	r = construct(guest, ti, argc, argv, &refusal);
	if (r) {
		aclb_log(DMERR, guest, "%s", refusal.text);
		ti->error = ACLB_TABLE_REFUSED;
		volume_dtr(ti);
	}
	return r;
}

static struct aclb_volume *volume_of(struct dm_target *ti)
{
	return ((struct aclb_guest *)ti->private)->volume;
}

static int volume_map(struct dm_target *ti, struct bio *bio)
{
	return aclb_map(volume_of(ti), bio);
}

/* While the device is suspended, reclaim must not wait for I/O to it. */
static int volume_preresume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();
	struct aclb_volume *volume = volume_of(ti);
	struct aclb_refusal refusal;
	int r = aclb_resume(volume->pool, volume, !volume->started, &refusal);

	if (r)
		aclb_log(DMERR, volume, "%s", refusal.text);
	else
		aclb_sysfs_add_volume(ti->private);
	memalloc_noio_restore(noio);
	return r;
}

static void volume_presuspend(struct dm_target *ti)
{
	struct aclb_volume *volume = volume_of(ti);

	if (volume->running)
		aclb_prepare_suspend(volume->pool, volume);
}

static void volume_presuspend_undo(struct dm_target *ti)
{
	struct aclb_volume *volume = volume_of(ti);

	if (volume->running)
		aclb_cancel_suspend(volume->pool, volume);
}

static void volume_postsuspend(struct dm_target *ti)
{
	struct aclb_volume *volume = volume_of(ti);
	unsigned int noio;

	if (!volume->running)
		return;
	noio = memalloc_noio_save();
	aclb_sysfs_remove_volume(ti->private);
	aclb_suspend(volume->pool, volume);
	memalloc_noio_restore(noio);
}

static void volume_status(struct dm_target *ti, status_type_t type, unsigned int flags,
			  char *result, unsigned int maxlen)
{
	if (type == STATUSTYPE_INFO)
		aclb_status_print_volume(volume_of(ti), result, maxlen);
	else if (type == STATUSTYPE_TABLE)
		aclb_volume_line_print(ti->private, result, maxlen);
	else
		*result = '\0';
}

static int volume_message(struct dm_target *ti, unsigned int argc, char **argv,
			  char *result, unsigned int maxlen)
{
	struct aclb_volume *volume = volume_of(ti);
	struct aclb_refusal refusal;
	int r = aclb_message_has_ranges(argc, argv) ?
		aclb_range_control_message(volume, argc, argv, result, maxlen, &refusal) :
		aclb_volume_control_message(volume, argc, argv, &refusal);

	if (r < 0)
		aclb_log(DMERR, volume, "%s", refusal.text);
	return r;
}

static int volume_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn, void *data)
{
	return fn(ti, volume_of(ti)->origin.dev, 0, ti->len, data);
}

static void volume_io_hints(struct dm_target *ti, struct queue_limits *limits)
{
	struct aclb_volume *volume = volume_of(ti);

	mutex_lock(&volume->pool->config_lock);
	aclb_limits_stack(volume, volume->pool->table, limits);
	mutex_unlock(&volume->pool->config_lock);
}

struct target_type aclb_volume_target = {
	.name = "aclb-volume",
	.version = ACLB_TARGET_VERSION,
	.features = ACLB_TARGET_FEATURES,
	.module = THIS_MODULE,
	.ctr = volume_ctr,
	.dtr = volume_dtr,
	.map = volume_map,
	.end_io = aclb_end_io,
	.preresume = volume_preresume,
	.presuspend = volume_presuspend,
	.presuspend_undo = volume_presuspend_undo,
	.postsuspend = volume_postsuspend,
	.status = volume_status,
	.message = volume_message,
	.iterate_devices = volume_iterate_devices,
	.io_hints = volume_io_hints,
};
