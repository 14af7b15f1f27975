// SPDX-License-Identifier: GPL-2.0-only
/* What dm core sees of a pool: aclb if it maps the first volume too, and else aclb-pool. */

#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "io/paths.h"
#include "pool/run.h"
#include "pool/table.h"
#include "pool/volume.h"
#include "target/target.h"

static void pool_dtr(struct dm_target *ti)
{
	struct aclb_head *head = ti->private;

	kvfree(head->sysfs);
	aclb_head_release(head);
	kfree(head);
}

static int construct(struct aclb_head *head, unsigned int argc, char **argv,
		     struct aclb_refusal *refusal)
{
	bool has_first = head->ti->type == &aclb_target;

	head->table = aclb_table_alloc(head->md);
	head->first = has_first ? aclb_volume_alloc(head->ti) : NULL;
	if (!head->table || (has_first && !head->first) || aclb_sysfs_create(head))
		return aclb_refuse(refusal, -ENOMEM, "no memory for the table");
	if (has_first) {
		head->first->options = (struct aclb_volume_options){ ACLB_FIRST_NAME, true };
		head->table->first = head->first;
		aclb_limits_set_features(head->ti);
	}
	return aclb_table_line_parse(head->table, argc, argv, refusal) ?:
	       aclb_head_construct(head, refusal);
}

static int pool_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	struct aclb_head *head = kzalloc(sizeof(*head), GFP_KERNEL);
	struct aclb_refusal refusal;
	int r;

	ti->private = head;
	if (!head) {
		ti->error = "Cannot allocate the pool";
		return -ENOMEM;
	}
	head->ti = ti;
	head->md = dm_table_get_md(ti->table);
	r = construct(head, argc, argv, &refusal);
	if (r) {
		aclb_log(DMERR, head, "%s", refusal.text);
		ti->error = ACLB_TABLE_REFUSED;
		pool_dtr(ti);
	}
	return r;
}

static int first_map(struct dm_target *ti, struct bio *bio)
{
	return aclb_map(((struct aclb_head *)ti->private)->first, bio);
}

/* It has no data, but udev reads every new device. */
static int pool_map(struct dm_target *ti, struct bio *bio)
{
	if (bio_op(bio) != REQ_OP_READ)
		return DM_MAPIO_KILL;
	zero_fill_bio(bio);
	bio_endio(bio);
	return DM_MAPIO_SUBMITTED;
}

/* While the device is suspended, reclaim must not wait for I/O to it. */
static int pool_preresume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();
	struct aclb_head *head = ti->private;
	struct aclb_refusal refusal;
	int r = aclb_head_resume(head, &refusal);

	memalloc_noio_restore(noio);
	if (r)
		aclb_log(DMERR, head, "%s", refusal.text);
	return r;
}

static void pool_resume(struct dm_target *ti)
{
	unsigned int noio = memalloc_noio_save();

	aclb_sysfs_add(ti->private);
	memalloc_noio_restore(noio);
}

static void pool_presuspend(struct dm_target *ti)
{
	struct aclb_head *head = ti->private;

	if (head->running)
		aclb_prepare_suspend(head->pool, head->first);
}

static void pool_presuspend_undo(struct dm_target *ti)
{
	struct aclb_head *head = ti->private;

	if (head->running)
		aclb_cancel_suspend(head->pool, head->first);
}

static void pool_postsuspend(struct dm_target *ti)
{
	struct aclb_head *head = ti->private;
	unsigned int noio;

	if (!head->running)
		return;
	head->running = false;
	noio = memalloc_noio_save();
	aclb_sysfs_remove(head);
	aclb_suspend(head->pool, head->first);
	memalloc_noio_restore(noio);
}

static void pool_status(struct dm_target *ti, status_type_t type, unsigned int flags,
			char *result, unsigned int maxlen)
{
	struct aclb_head *head = ti->private;

	if (type == STATUSTYPE_INFO)
		aclb_status_print_pool(head->pool, head->first, result, maxlen);
	else if (type == STATUSTYPE_TABLE)
		aclb_table_line_print(head, result, maxlen);
	else
		*result = '\0';
}

static int pool_message(struct dm_target *ti, unsigned int argc, char **argv,
			char *result, unsigned int maxlen)
{
	struct aclb_head *head = ti->private;
	struct aclb_refusal refusal;
	int r;

	if (aclb_message_is(argc, argv, 1, "volumes")) {
		aclb_status_print_volumes(head->pool, result, maxlen);
		return 1;
	}
	if (aclb_message_is(argc, argv, 1, "corrupt")) {
		aclb_status_print_corrupt(head->pool, result, maxlen);
		return 1;
	}
	if (!READ_ONCE(head->started))
		r = aclb_refuse(&refusal, -EBUSY, "the pool has not been started");
	else if (aclb_message_has_ranges(argc, argv))
		r = aclb_range_control_message(head->first, argc, argv, result, maxlen, &refusal);
	else
		r = aclb_control_message(head->pool, argc, argv, &refusal);
	if (r < 0)
		aclb_log(DMERR, head, "%s", refusal.text);
	aclb_sysfs_sync(head);
	return r;
}

static int first_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn, void *data)
{
	return fn(ti, ((struct aclb_head *)ti->private)->first->origin.dev, 0, ti->len, data);
}

static void first_io_hints(struct dm_target *ti, struct queue_limits *limits)
{
	struct aclb_head *head = ti->private;

	mutex_lock(&head->pool->config_lock);
	aclb_limits_stack(head->first, head->joins ? head->pool->table : head->table, limits);
	mutex_unlock(&head->pool->config_lock);
}

#define POOL_OPERATIONS \
	.version = ACLB_TARGET_VERSION, \
	.features = ACLB_TARGET_FEATURES, \
	.module = THIS_MODULE, \
	.ctr = pool_ctr, \
	.dtr = pool_dtr, \
	.preresume = pool_preresume, \
	.resume = pool_resume, \
	.presuspend = pool_presuspend, \
	.presuspend_undo = pool_presuspend_undo, \
	.postsuspend = pool_postsuspend, \
	.status = pool_status, \
	.message = pool_message

struct target_type aclb_target = {
	POOL_OPERATIONS,
	.name = "aclb",
	.map = first_map,
	.end_io = aclb_end_io,
	.iterate_devices = first_iterate_devices,
	.io_hints = first_io_hints,
};

struct target_type aclb_pool_target = {
	POOL_OPERATIONS,
	.name = "aclb-pool",
	.map = pool_map,
};
