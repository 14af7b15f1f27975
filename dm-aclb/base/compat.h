/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Differences between kernels.  Kbuild finds each feature by compiling a use of
 * it, because stable and vendor kernels gain them too.
 */
#ifndef ACLB_BASE_COMPAT_H
#define ACLB_BASE_COMPAT_H

#include <linux/blkdev.h>
#include <linux/file.h>
#include <linux/hrtimer.h>

/* Kernels that no longer have sparse count locks. */
#ifndef __cond_lock
#define __cond_lock(lock, taken) ((void)(lock), (taken))
#endif

/* It used to go without saying. */
#ifndef ACLB_HAVE_WQ_PERCPU
#define WQ_PERCPU 0
#endif

static inline void aclb_hrtimer_setup(struct hrtimer *timer,
				      enum hrtimer_restart (*fn)(struct hrtimer *))
{
#ifdef ACLB_HAVE_HRTIMER_SETUP
	hrtimer_setup(timer, fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = fn;
#endif
}

static inline u8 aclb_bio_write_hint(const struct bio *bio)
{
#ifdef ACLB_HAVE_WRITE_HINT
	return bio->bi_write_hint;
#else
	return 0;
#endif
}

static inline void aclb_bio_set_write_hint(struct bio *bio, u8 hint)
{
#ifdef ACLB_HAVE_WRITE_HINT
	bio->bi_write_hint = hint;
#endif
}

static inline unsigned int aclb_bdev_write_streams(struct block_device *bdev)
{
#ifdef ACLB_HAVE_WRITE_STREAMS
	return bdev_max_write_streams(bdev);
#else
	return 0;
#endif
}

static inline void aclb_bio_set_write_stream(struct bio *bio, u8 stream)
{
#ifdef ACLB_HAVE_WRITE_STREAMS
	bio->bi_write_stream = stream;
#endif
}

static inline void aclb_copy_zeroing_limits(struct queue_limits *to,
					    const struct queue_limits *from)
{
	to->max_write_zeroes_sectors = from->max_write_zeroes_sectors;
#ifdef ACLB_HAVE_ZEROES_UNMAP
	to->max_hw_wzeroes_unmap_sectors = from->max_hw_wzeroes_unmap_sectors;
	to->max_user_wzeroes_unmap_sectors = from->max_user_wzeroes_unmap_sectors;
#endif
}

/* Older kernels inherit this, newer ones only if it is not implied by integrity. */
static inline void aclb_inherit_stable_writes(struct queue_limits *limits,
					      struct block_device *bdev)
{
#ifdef BLK_FEAT_STABLE_WRITES
	if (bdev_stable_writes(bdev))
		limits->features |= BLK_FEAT_STABLE_WRITES;
#endif
}

/* With a @holder a device is opened exclusively and for writing, and else for reading. */
#ifdef BLK_OPEN_READ
#define aclb_bdev_mode(holder)	((holder) ? BLK_OPEN_READ | BLK_OPEN_WRITE : BLK_OPEN_READ)
#else
#define aclb_bdev_mode(holder)	((holder) ? FMODE_READ | FMODE_WRITE | FMODE_EXCL : FMODE_READ)
#endif

/* Sets @handle, for aclb_bdev_close(). */
static inline struct block_device *aclb_bdev_open(dev_t number, void *holder, void **handle)
{
#if defined(ACLB_HAVE_BDEV_FILE)
	struct file *file = bdev_file_open_by_dev(number, aclb_bdev_mode(holder), holder, NULL);

	*handle = file;
	return IS_ERR(file) ? ERR_CAST(file) : file_bdev(file);
#elif defined(ACLB_HAVE_BDEV_HANDLE)
	struct bdev_handle *own = bdev_open_by_dev(number, aclb_bdev_mode(holder), holder, NULL);

	*handle = own;
	return IS_ERR(own) ? ERR_CAST(own) : own->bdev;
#elif defined(BLK_OPEN_READ)
	*handle = blkdev_get_by_dev(number, aclb_bdev_mode(holder), holder, NULL);
	return *handle;
#else
	*handle = blkdev_get_by_dev(number, aclb_bdev_mode(holder), holder);
	return *handle;
#endif
}

static inline void aclb_bdev_close(void *handle, void *holder)
{
#if defined(ACLB_HAVE_BDEV_FILE)
	bdev_fput(handle);
#elif defined(ACLB_HAVE_BDEV_HANDLE)
	bdev_release(handle);
#elif defined(BLK_OPEN_READ)
	blkdev_put(handle, holder);
#else
	blkdev_put(handle, aclb_bdev_mode(holder));
#endif
}

#endif /* ACLB_BASE_COMPAT_H */
