// SPDX-License-Identifier: GPL-2.0-only
/*
 * A stacked device, such as dm's or md's, links to the devices below it in its
 * sysfs folder "slaves".  A disk with none is a drive, or a part of the device that
 * is its parent, as NVMe namespaces are.  Members that reach one drive count as
 * being on the same one, with all that reach any other drive of theirs.
 */

#include <linux/blkdev.h>
#include <linux/xarray.h>

#include "device/drives.h"

#define UNVISITED	XA_MARK_0

struct walk {
	aclb_disk_test_t *is_own;
	struct mapped_device *md;
	u8 *drive_of;			/* by position; NULL for an origin */
	unsigned int position;		/* of the member that it began at */
	struct xarray disks;		/* that it has met, referenced, by number */
	struct xarray drives;		/* the first position on each, by its device's address */

	/* Of the disk that is being visited. */
	struct kernfs_node *slaves;
	bool stacked;
};

static int meet(struct walk *walk, struct gendisk *disk)
{
	int r = xa_insert(&walk->disks, disk_devt(disk), disk, GFP_KERNEL);

	if (r)
		return r == -EBUSY ? 0 : r;
	get_device(disk_to_dev(disk));
	xa_set_mark(&walk->disks, disk_devt(disk), UNVISITED);
	return 0;
}

/* Only a link's name can be looked up from here, so each block device is tried. */
static int meet_if_slave(struct device *device, void *context)
{
	struct walk *walk = context;
	struct kernfs_node *link = sysfs_get_dirent(walk->slaves, dev_name(device));

	if (!link)
		return 0;
	sysfs_put(link);
	walk->stacked = true;
	return meet(walk, dev_to_bdev(device)->bd_disk);
}

static int meet_slaves(struct walk *walk, struct gendisk *disk)
{
	int r;

	/* A disk that is being deleted loses the folder. */
	mutex_lock(&disk->open_mutex);
	walk->slaves = disk_live(disk) && disk->slave_dir ? sysfs_get(disk->slave_dir->sd) : NULL;
	mutex_unlock(&disk->open_mutex);

	walk->stacked = false;
	if (!walk->slaves)
		return 0;
	r = class_for_each_device(disk_to_dev(disk)->class, NULL, walk, meet_if_slave);
	sysfs_put(walk->slaves);
	return r;
}

static int note_drive(struct walk *walk, struct device *drive)
{
	void *first = xa_cmpxchg(&walk->drives, (unsigned long)drive, NULL,
				 xa_mk_value(walk->position), GFP_KERNEL);
	u8 *drive_of = walk->drive_of, low, high;
	unsigned int i;

	if (!first || xa_is_err(first))
		return xa_err(first);
	low = min(drive_of[xa_to_value(first)], drive_of[walk->position]);
	high = max(drive_of[xa_to_value(first)], drive_of[walk->position]);
	for (i = 0; i <= walk->position; i++)
		if (drive_of[i] == high)
			drive_of[i] = low;
	return 0;
}

static int visit(struct walk *walk, struct gendisk *disk)
{
	struct device *device = disk_to_dev(disk);
	int r;

	if (walk->is_own(walk->md, disk))
		return -ELOOP;
	r = meet_slaves(walk, disk);
	if (r || walk->stacked || !walk->drive_of)
		return r;
	return note_drive(walk, device->parent ?: device);
}

static int walk_down(struct walk *walk, struct block_device *bdev)
{
	int r = meet(walk, bdev->bd_disk);
	unsigned long number = 0;
	struct gendisk *disk;

	while (!r && (disk = xa_find(&walk->disks, &number, ULONG_MAX, UNVISITED))) {
		xa_clear_mark(&walk->disks, number, UNVISITED);
		r = visit(walk, disk);
		number = 0;
	}
	xa_for_each(&walk->disks, number, disk)
		put_device(disk_to_dev(disk));
	xa_destroy(&walk->disks);
	return r;
}

int aclb_drives_find(struct aclb_member *const *members, unsigned int count, u8 *drives,
		     aclb_disk_test_t *is_own, struct mapped_device *md,
		     struct aclb_refusal *refusal)
{
	struct walk walk = { is_own, md, drives };
	unsigned int i;
	int r = 0;

	xa_init(&walk.disks);
	xa_init(&walk.drives);
	for (i = 0; i < count && !r; i++) {
		walk.position = i;
		drives[i] = i;
		if (members[i]->dev)
			r = walk_down(&walk, members[i]->dev->bdev);
	}
	xa_destroy(&walk.drives);

	if (r == -ELOOP)
		return aclb_member_refuse(members[walk.position], refusal, "rests on this pool");
	return r ? aclb_refuse(refusal, r, "no memory to find the members' drives") : 0;
}

int aclb_drives_check_apart(struct block_device *bdev, const char *what, aclb_disk_test_t *is_own,
			    struct mapped_device *md, struct aclb_refusal *refusal)
{
	struct walk walk = { is_own, md };
	int r;

	xa_init(&walk.disks);
	r = walk_down(&walk, bdev);
	if (r == -ELOOP)
		return aclb_refuse(refusal, -EINVAL, "the %s (%u:%u) rests on this pool", what,
				   MAJOR(bdev->bd_dev), MINOR(bdev->bd_dev));
	return r ? aclb_refuse(refusal, r, "no memory to find what the %s rests on", what) : 0;
}
