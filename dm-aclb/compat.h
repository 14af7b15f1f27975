/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Differences between kernels.  Kbuild looks in the headers for each feature,
 * because stable kernels gain them too.
 */
#ifndef ACLB_COMPAT_H
#define ACLB_COMPAT_H

#include <linux/blkdev.h>
#include <linux/dm-io.h>
#include <linux/ioprio.h>

static inline int aclb_dm_io(struct dm_io_request *request,
			     struct dm_io_region *region)
{
#ifdef ACLB_HAVE_DM_IO_PRIORITY
	return dm_io(request, 1, region, NULL, IOPRIO_DEFAULT);
#else
	return dm_io(request, 1, region, NULL);
#endif
}

static inline void aclb_copy_write_hint(struct bio *to, const struct bio *from)
{
#ifdef ACLB_HAVE_WRITE_HINT
	to->bi_write_hint = from->bi_write_hint;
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

#endif /* ACLB_COMPAT_H */
