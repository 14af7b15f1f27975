// SPDX-License-Identifier: GPL-2.0-only
/*
 * Test disks as block devices: creation, limits, counters in sysfs, removal.
 */
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "testdisk.h"

#define TD_MAX_IO_SECTORS	(SZ_4M >> SECTOR_SHIFT)
#define TD_MAX_ZERO_SECTORS	(SZ_2G >> SECTOR_SHIFT)

DEFINE_MUTEX(td_disks_lock);	/* guards the list, and serialises commands */
LIST_HEAD(td_disks);

struct td_counter_file {
	struct device_attribute file;
	enum td_counter counter;
};

static ssize_t td_counter_show(struct device *dev, struct device_attribute *file, char *buf)
{
	enum td_counter counter = container_of(file, struct td_counter_file, file)->counter;
	struct td_disk *disk = dev_to_disk(dev)->private_data;

	return sysfs_emit(buf, "%lld\n", atomic64_read(&disk->counters[counter]));
}

#define TD_COUNTER_FILE(name, counter) \
	(&(&(struct td_counter_file){ \
		__ATTR(name, 0444, td_counter_show, NULL), counter \
	})->file.attr)

static struct attribute *td_counter_attrs[] = {
	TD_COUNTER_FILE(reads, TD_READS),
	TD_COUNTER_FILE(writes, TD_WRITES),
	TD_COUNTER_FILE(flushes, TD_FLUSHES),
	TD_COUNTER_FILE(fuas, TD_FUAS),
	TD_COUNTER_FILE(discards, TD_DISCARDS),
	TD_COUNTER_FILE(zeroings, TD_ZEROINGS),
	TD_COUNTER_FILE(sectors_read, TD_SECTORS_READ),
	TD_COUNTER_FILE(sectors_written, TD_SECTORS_WRITTEN),
	TD_COUNTER_FILE(errors, TD_ERRORS),
	TD_COUNTER_FILE(lies, TD_LIES),
	TD_COUNTER_FILE(pages_touched, TD_PAGES_TOUCHED),
	TD_COUNTER_FILE(held, TD_HELD),
	TD_COUNTER_FILE(in_flight, TD_IN_FLIGHT),
	TD_COUNTER_FILE(priority, TD_PRIORITY),
	TD_COUNTER_FILE(hints, TD_HINTS),
	TD_COUNTER_FILE(streams, TD_STREAMS),
	NULL
};

static const struct attribute_group td_counter_group = {
	.name = "testdisk",
	.attrs = td_counter_attrs,
};
__ATTRIBUTE_GROUPS(td_counter);

static const struct block_device_operations td_operations = {
	.owner = THIS_MODULE,
	.submit_bio = td_submit_bio,
};

/* Feature flags arrived after limits became an argument of blk_alloc_disk(). */
#ifdef BLK_FEAT_WRITE_CACHE
static struct gendisk *td_alloc_gendisk(const struct td_options *options)
{
	struct queue_limits limits = {
		.features = !options->write_cache ? 0 :
			    BLK_FEAT_WRITE_CACHE | (options->fua ? BLK_FEAT_FUA : 0),
		.logical_block_size = options->logical_bytes,
		.physical_block_size = options->physical_bytes,
		.max_hw_sectors = TD_MAX_IO_SECTORS,
		.max_hw_discard_sectors = options->discard ? TD_MAX_ZERO_SECTORS : 0,
		.discard_granularity = options->discard ? options->logical_bytes : 0,
		.max_write_zeroes_sectors = options->write_zeroes ? TD_MAX_ZERO_SECTORS : 0,
#ifdef TD_HAVE_WRITE_STREAMS
		.max_write_streams = options->streams,
#endif
	};

	return blk_alloc_disk(&limits, NUMA_NO_NODE);
}
#else
static struct gendisk *td_alloc_gendisk(const struct td_options *options)
{
	struct gendisk *gendisk = blk_alloc_disk(NUMA_NO_NODE);
	struct request_queue *queue;

	if (!gendisk)
		return ERR_PTR(-ENOMEM);
	queue = gendisk->queue;
	blk_queue_flag_set(QUEUE_FLAG_NONROT, queue);
	blk_queue_write_cache(queue, options->write_cache, options->write_cache && options->fua);
	blk_queue_logical_block_size(queue, options->logical_bytes);
	blk_queue_physical_block_size(queue, options->physical_bytes);
	blk_queue_max_hw_sectors(queue, TD_MAX_IO_SECTORS);
	if (options->discard) {
		blk_queue_max_discard_sectors(queue, TD_MAX_ZERO_SECTORS);
		queue->limits.discard_granularity = options->logical_bytes;
	}
	if (options->write_zeroes)
		blk_queue_max_write_zeroes_sectors(queue, TD_MAX_ZERO_SECTORS);
	return gendisk;
}
#endif

struct td_disk *td_disk_find(const char *name)
{
	struct td_disk *disk;

	list_for_each_entry(disk, &td_disks, link)
		if (!strcmp(disk->gendisk->disk_name + strlen(TD_PREFIX), name))
			return disk;
	return NULL;
}

static int td_publish(struct td_disk *disk, const char *name)
{
	struct gendisk *gendisk = td_alloc_gendisk(&disk->options);
	int err;

	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	disk->gendisk = gendisk;
	gendisk->fops = &td_operations;
	gendisk->private_data = disk;
	/* A partition scan would show in the counters. */
	gendisk->flags |= GENHD_FL_NO_PART;
	snprintf(gendisk->disk_name, DISK_NAME_LEN, TD_PREFIX "%s", name);
	set_capacity(gendisk, disk->options.size_bytes >> SECTOR_SHIFT);

	err = device_add_disk(NULL, gendisk, td_counter_groups);
	if (err)
		put_disk(gendisk);
	return err;
}

int td_disk_create(const char *name, char *line)
{
	struct td_disk *disk;
	int err;

	if (strlen(TD_PREFIX) + strlen(name) >= DISK_NAME_LEN || strpbrk(name, "/!="))
		return -EINVAL;
	if (td_disk_find(name))
		return -EEXIST;
	disk = kzalloc(sizeof(*disk), GFP_KERNEL);
	if (!disk)
		return -ENOMEM;
	mutex_init(&disk->lock);
	INIT_LIST_HEAD(&disk->held);
	td_store_init(&disk->store);
	disk->options = td_default_options;
	disk->options.seed = jhash(name, strlen(name), 0);

	err = td_parse_options(line, &disk->options, true);
	if (!err)
		err = td_publish(disk, name);
	if (err)
		kfree(disk);
	else
		list_add_tail(&disk->link, &td_disks);
	return err;
}

int td_disk_set(struct td_disk *disk, char *line)
{
	struct td_options options;
	int err;

	mutex_lock(&disk->lock);
	options = disk->options;
	err = td_parse_options(line, &options, false);
	if (!err)
		disk->options = options;
	mutex_unlock(&disk->lock);
	if (err)
		return err;
	set_capacity(disk->gendisk, options.size_bytes >> SECTOR_SHIFT);
	td_review_held(disk);
	return 0;
}

int td_disk_destroy(struct td_disk *disk)
{
	if (disk_openers(disk->gendisk) || atomic64_read(&disk->counters[TD_IN_FLIGHT]))
		return -EBUSY;
	list_del(&disk->link);
	del_gendisk(disk->gendisk);
	put_disk(disk->gendisk);
	td_store_erase(&disk->store);
	kfree(disk);
	return 0;
}
