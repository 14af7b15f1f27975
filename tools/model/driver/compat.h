/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between the kernels that the benchmarks run on. */
#ifndef MODEL_COMPAT_H
#define MODEL_COMPAT_H

#include <linux/hrtimer.h>

#include "device.h"

#define MODEL_MAX_SECTORS		(SZ_1M >> SECTOR_SHIFT)
#define MODEL_MAX_DISCARD_SECTORS	(SZ_1G >> SECTOR_SHIFT)
#define MODEL_DISCARD_RANGES		256	/* in one request, as with NVMe */

#ifdef MODEL_HAVE_MERGE_FLAG
#define MODEL_MERGING	BLK_MQ_F_SHOULD_MERGE
#else
#define MODEL_MERGING	0
#endif

static inline void model_timer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*fn)(struct hrtimer *timer))
{
#ifdef MODEL_HAVE_HRTIMER_SETUP
	hrtimer_setup(timer, fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = fn;
#endif
}

static inline u32 model_write_stream(const struct request *request)
{
#ifdef MODEL_HAVE_WRITE_STREAMS
	return request->bio->bi_write_stream;
#else
	return 0;
#endif
}

/* An SSD has a write cache.  With no FUA of its own, such a write costs a flush. */
#ifdef BLK_FEAT_WRITE_CACHE
static inline struct gendisk *model_alloc_gendisk(struct model_device *device,
						  const struct ssd_spec *ssd)
{
	struct queue_limits limits = {
		.features = ssd ? BLK_FEAT_WRITE_CACHE : BLK_FEAT_ROTATIONAL,
		.physical_block_size = FLASH_PAGE_BYTES,
		.max_hw_sectors = MODEL_MAX_SECTORS,
		.max_segments = BIO_MAX_VECS,
		.max_hw_discard_sectors = ssd ? MODEL_MAX_DISCARD_SECTORS : 0,
		.max_discard_segments = MODEL_DISCARD_RANGES,
		.discard_granularity = ssd ? FLASH_PAGE_BYTES : 0,
#ifdef MODEL_HAVE_WRITE_STREAMS
		.max_write_streams = ssd ? ssd->flash.streams - 1 : 0,
#endif
	};

	return blk_mq_alloc_disk(&device->tags, &limits, device);
}
#else
static inline struct gendisk *model_alloc_gendisk(struct model_device *device,
						  const struct ssd_spec *ssd)
{
	struct gendisk *gendisk = blk_mq_alloc_disk(&device->tags, device);

	if (IS_ERR(gendisk))
		return gendisk;
	blk_queue_physical_block_size(gendisk->queue, FLASH_PAGE_BYTES);
	blk_queue_max_hw_sectors(gendisk->queue, MODEL_MAX_SECTORS);
	blk_queue_max_segments(gendisk->queue, BIO_MAX_VECS);
	if (ssd) {
		blk_queue_flag_set(QUEUE_FLAG_NONROT, gendisk->queue);
		blk_queue_write_cache(gendisk->queue, true, false);
		blk_queue_max_discard_sectors(gendisk->queue, MODEL_MAX_DISCARD_SECTORS);
		blk_queue_max_discard_segments(gendisk->queue, MODEL_DISCARD_RANGES);
		gendisk->queue->limits.discard_granularity = FLASH_PAGE_BYTES;
	}
	return gendisk;
}
#endif

#endif /* MODEL_COMPAT_H */
