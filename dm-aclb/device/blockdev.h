/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A block device that the module has opened itself.  dm lets a table take devices only
 * while it is constructed, but members come and go while their pool runs.  All of this
 * blocks.
 */
#ifndef ACLB_DEVICE_BLOCKDEV_H
#define ACLB_DEVICE_BLOCKDEV_H

#include "base/compat.h"
#include "base/refusal.h"

struct aclb_blockdev {
	struct block_device *bdev;
	char name[24];		/* major:minor */
	char path[129];		/* as it was given, for refusals */
	bool exclusive;
	void *handle;
	struct gendisk *holder;	/* that sysfs shows it under, if any */
};

/* Open it beside whoever else has it. */
struct aclb_blockdev *aclb_blockdev_peek(const char *path, struct aclb_refusal *refusal);

/*
 * Open it for writing, and keep all but this module out.  If someone else has it, it
 * is only peeked at, so that the caller can find out who.
 */
struct aclb_blockdev *aclb_blockdev_open(const char *path, struct aclb_refusal *refusal);

/* Have sysfs show an exclusive device under @holder, which must have been added. */
int aclb_blockdev_link(struct aclb_blockdev *dev, struct gendisk *holder);

/* @dev may be NULL. */
void aclb_blockdev_close(struct aclb_blockdev *dev);

/* Refuse a device that can be neither a member nor an origin. */
int aclb_bdev_check(struct block_device *bdev, const char *path, struct aclb_refusal *refusal);

/* Word the @error of opening @path. */
int aclb_bdev_refuse(const char *path, int error, struct aclb_refusal *refusal);

/* A partition overlaps its disk. */
static inline bool aclb_bdevs_overlap(struct block_device *a, struct block_device *b)
{
	return a->bd_disk == b->bd_disk &&
	       (a == b || !bdev_is_partition(a) || !bdev_is_partition(b));
}

#endif /* ACLB_DEVICE_BLOCKDEV_H */
