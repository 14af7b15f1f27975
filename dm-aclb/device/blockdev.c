// SPDX-License-Identifier: GPL-2.0-only
/* The module is one holder, so that a table can share members with the one it replaces. */

#include <linux/slab.h>

#include "device/blockdev.h"
#include "format/layout.h"

static char module_holder;

int aclb_bdev_refuse(const char *path, int error, struct aclb_refusal *refusal)
{
	if (error == -EBUSY)
		return aclb_refuse(refusal, error, "cannot open %.128s: it is mounted or in use",
				   path);
	return aclb_refuse(refusal, error, "cannot open %.128s as a block device (%pe)", path,
			   ERR_PTR(error));
}

int aclb_bdev_check(struct block_device *bdev, const char *path, struct aclb_refusal *refusal)
{
	if (bdev_read_only(bdev))
		return aclb_refuse(refusal, -EROFS, "%.128s is read-only", path);
	if (bdev_is_zoned(bdev))
		return aclb_refuse(refusal, -EINVAL, "%.128s is zoned", path);
	if (bdev_logical_block_size(bdev) > ACLB_PAGE_BYTES)
		return aclb_refuse(refusal, -EINVAL,
				   "%.128s has a sector size of %u, which exceeds %u", path,
				   bdev_logical_block_size(bdev), ACLB_PAGE_BYTES);
	return 0;
}

static int find_number(const char *path, dev_t *number)
{
	unsigned int major, minor;
	char more;

	if (sscanf(path, "%u:%u%c", &major, &minor, &more) != 2)
		return lookup_bdev(path, number);
	*number = MKDEV(major, minor);
	return MAJOR(*number) == major && MINOR(*number) == minor ? 0 : -EOVERFLOW;
}

static void *holder_of(const struct aclb_blockdev *dev)
{
	return dev->exclusive ? &module_holder : NULL;
}

static struct aclb_blockdev *open_as(const char *path, bool exclusive, struct aclb_refusal *refusal)
{
	struct aclb_blockdev *dev = kzalloc(sizeof(*dev), GFP_KERNEL);
	dev_t number;
	int r = dev ? find_number(path, &number) : -ENOMEM;

	if (!r) {
		dev->exclusive = exclusive;
		dev->bdev = aclb_bdev_open(number, holder_of(dev), &dev->handle);
		r = PTR_ERR_OR_ZERO(dev->bdev);
	}
	if (r) {
		kfree(dev);
		return ERR_PTR(aclb_bdev_refuse(path, r, refusal));
	}
	strscpy(dev->path, path, sizeof(dev->path));
	scnprintf(dev->name, sizeof(dev->name), "%u:%u", MAJOR(number), MINOR(number));
	return dev;
}

struct aclb_blockdev *aclb_blockdev_peek(const char *path, struct aclb_refusal *refusal)
{
	return open_as(path, false, refusal);
}

struct aclb_blockdev *aclb_blockdev_open(const char *path, struct aclb_refusal *refusal)
{
	struct aclb_blockdev *dev = open_as(path, true, refusal);
	int r;

	if (PTR_ERR_OR_ZERO(dev) == -EBUSY)
		dev = open_as(path, false, refusal);
	if (IS_ERR(dev))
		return dev;
	r = aclb_bdev_check(dev->bdev, path, refusal);
	if (!r)
		return dev;
	aclb_blockdev_close(dev);
	return ERR_PTR(r);
}

int aclb_blockdev_link(struct aclb_blockdev *dev, struct gendisk *holder)
{
	int r = dev->holder ? 0 : bd_link_disk_holder(dev->bdev, holder);

	if (!r)
		dev->holder = holder;
	return r;
}

void aclb_blockdev_close(struct aclb_blockdev *dev)
{
	if (!dev)
		return;
	if (dev->holder)
		bd_unlink_disk_holder(dev->bdev, dev->holder);
	aclb_bdev_close(dev->handle, holder_of(dev));
	kfree(dev);
}
