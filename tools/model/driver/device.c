// SPDX-License-Identifier: GPL-2.0-only
/* A request's data moves when it is queued, and a timer ends it. */

#include <linux/module.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "compat.h"
#include "device.h"
#include "store.h"

/* As for SATA and NVMe. */
#define DISK_DEPTH	32
#define SSD_DEPTH	1023

struct command {
	struct hrtimer timer;
	struct disk_request seek;
};

static void end_at(struct command *command, u64 ns)
{
	hrtimer_start(&command->timer, ns_to_ktime(ns), HRTIMER_MODE_ABS);
}

static void begin_next(struct model_device *device, u64 now_ns)
{
	u64 done_ns;
	struct disk_request *next = disk_begin(&device->disk, now_ns, &done_ns);

	device->disk_busy = next;
	if (next)
		end_at(container_of(next, struct command, seek), done_ns);
}

static enum hrtimer_restart timer_fn(struct hrtimer *timer)
{
	struct request *request = blk_mq_rq_from_pdu(container_of(timer, struct command, timer));
	struct model_device *device = request->q->queuedata;

	if (!device->flash_memory) {
		spin_lock(&device->disk_lock);
		begin_next(device, ktime_get_ns());
		spin_unlock(&device->disk_lock);
	}
	blk_mq_end_request(request, BLK_STS_OK);
	return HRTIMER_NORESTART;
}

static void send_to_disk(struct model_device *device, struct request *request)
{
	struct command *command = blk_mq_rq_to_pdu(request);
	u64 now_ns;

	command->seek.sector = blk_rq_pos(request);
	command->seek.sectors = blk_rq_sectors(request);
	spin_lock_irq(&device->disk_lock);
	now_ns = ktime_get_ns();
	disk_add(&device->disk, &command->seek, now_ns);
	if (!device->disk_busy)
		begin_next(device, now_ns);
	spin_unlock_irq(&device->disk_lock);
}

static u64 time_on_ssd(struct ssd *ssd, struct request *request)
{
	u64 now_ns = ktime_get_ns(), done_ns = now_ns, sector = blk_rq_pos(request);
	u32 sectors = blk_rq_sectors(request);
	struct bio *bio;

	switch (req_op(request)) {
	case REQ_OP_READ:
		return ssd_read(ssd, now_ns, sector, sectors);
	case REQ_OP_WRITE:
		return ssd_write(ssd, now_ns, sector, sectors,
				 model_write_stream(request) % ssd->spec.flash.streams);
	case REQ_OP_DISCARD:
		__rq_for_each_bio(bio, request)
			done_ns = ssd_discard(ssd, now_ns, bio->bi_iter.bi_sector,
					      bio_sectors(bio));
		return done_ns;
	default:
		return ssd_flush(ssd, now_ns);
	}
}

static blk_status_t queue_request(struct blk_mq_hw_ctx *context,
				  const struct blk_mq_queue_data *data)
{
	struct model_device *device = context->queue->queuedata;
	struct request *request = data->rq;
	struct command *command = blk_mq_rq_to_pdu(request);
	int r = 0;

	model_timer_setup(&command->timer, timer_fn);
	blk_mq_start_request(request);
	mutex_lock(&device->lock);
	if (req_op(request) != REQ_OP_FLUSH)
		r = store_serve(&device->pages, request);
	if (!r && device->flash_memory)
		end_at(command, time_on_ssd(&device->ssd, request));
	else if (!r)
		send_to_disk(device, request);
	mutex_unlock(&device->lock);
	return r ? BLK_STS_NOSPC : BLK_STS_OK;
}

static const struct blk_mq_ops queue_operations = { .queue_rq = queue_request };
static const struct block_device_operations operations = { .owner = THIS_MODULE };

static struct model_device *device_of(struct device *dev)
{
	return dev_to_disk(dev)->queue->queuedata;
}

static ssize_t flash_bytes_show(struct device *dev, struct device_attribute *file, char *text)
{
	return sysfs_emit(text, "%llu\n", ssd_flash_bytes(&device_of(dev)->ssd));
}

static ssize_t busy_ns_show(struct device *dev, struct device_attribute *file, char *text)
{
	return sysfs_emit(text, "%llu\n", device_of(dev)->disk.busy_ns);
}

static DEVICE_ATTR_RO(flash_bytes);
static DEVICE_ATTR_RO(busy_ns);

static struct attribute *model_attrs[] = {
	&dev_attr_flash_bytes.attr, &dev_attr_busy_ns.attr, NULL
};

static const struct attribute_group model_group = { .name = "model", .attrs = model_attrs };
__ATTRIBUTE_GROUPS(model);

static int publish(struct model_device *device, const char *name, const struct ssd_spec *ssd)
{
	struct gendisk *gendisk = model_alloc_gendisk(device, ssd);
	int r;

	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	gendisk->fops = &operations;
	gendisk->flags |= GENHD_FL_NO_PART;
	strscpy(gendisk->disk_name, name, DISK_NAME_LEN);
	set_capacity(gendisk, device->disk.sectors);
	r = device_add_disk(NULL, gendisk, model_groups);
	if (r)
		put_disk(gendisk);
	else
		device->gendisk = gendisk;
	return r;
}

static int set_up(struct model_device *device, const char *name, const struct ssd_spec *ssd)
{
	int r;

	if (ssd) {
		device->flash_memory = kvmalloc(flash_memory_bytes(&ssd->flash), GFP_KERNEL);
		if (!device->flash_memory)
			return -ENOMEM;
		ssd_init(&device->ssd, ssd, device->flash_memory);
		ssd_precondition(&device->ssd);
	}
	device->tags = (struct blk_mq_tag_set){
		.ops = &queue_operations,
		.nr_hw_queues = 1,
		.queue_depth = ssd ? SSD_DEPTH : DISK_DEPTH,
		.cmd_size = sizeof(struct command),
		.numa_node = NUMA_NO_NODE,
		.flags = MODEL_MERGING | BLK_MQ_F_BLOCKING |
			 (ssd ? BLK_MQ_F_NO_SCHED_BY_DEFAULT : 0),
	};
	r = blk_mq_alloc_tag_set(&device->tags);
	if (r)
		return r;
	r = publish(device, name, ssd);
	if (r)
		blk_mq_free_tag_set(&device->tags);
	return r;
}

struct model_device *model_device_create(const char *name, u64 sectors,
					 const struct ssd_spec *ssd)
{
	struct model_device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	int r;

	if (!device)
		return ERR_PTR(-ENOMEM);
	mutex_init(&device->lock);
	spin_lock_init(&device->disk_lock);
	xa_init(&device->pages);
	device->disk.sectors = sectors;
	device->disk.random = get_random_u64();
	r = set_up(device, name, ssd);
	if (!r)
		return device;
	model_device_destroy(device);
	return ERR_PTR(r);
}

void model_device_destroy(struct model_device *device)
{
	if (device->gendisk) {
		del_gendisk(device->gendisk);
		put_disk(device->gendisk);
		blk_mq_free_tag_set(&device->tags);
	}
	store_free(&device->pages);
	kvfree(device->flash_memory);
	kfree(device);
}
