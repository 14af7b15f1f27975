/* SPDX-License-Identifier: GPL-2.0-only */
/* A block device that keeps its data in RAM, and takes the time that a model says. */
#ifndef MODEL_DEVICE_H
#define MODEL_DEVICE_H

#include <linux/blk-mq.h>

#include "disk.h"
#include "ssd.h"

struct model_device {
	struct list_head link;		/* control.c's */
	struct gendisk *gendisk;
	struct blk_mq_tag_set tags;

	struct mutex lock;		/* guards the next three */
	struct xarray pages;
	struct ssd ssd;
	void *flash_memory;		/* NULL for a disk */

	spinlock_t disk_lock;		/* guards the rest; interrupts off */
	struct disk disk;
	bool disk_busy;
};

/* With no @ssd, it is a disk.  An SSD starts as a used one.  Returns an error pointer, if any. */
struct model_device *model_device_create(const char *name, u64 sectors,
					 const struct ssd_spec *ssd);
void model_device_destroy(struct model_device *device);

#endif /* MODEL_DEVICE_H */
