// SPDX-License-Identifier: GPL-2.0-only
/* sysfs links a device to those that it holds, but a loop device has to be asked. */

#include <errno.h>
#include <fcntl.h>
#include <linux/btrfs.h>
#include <linux/loop.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>

#include "layers.h"

/* A file on btrfs has a made-up device number, since there may be several devices. */
static void add_btrfs_devices(struct device_list *layer, const char *file)
{
	struct btrfs_ioctl_fs_info_args info = {};
	struct statfs filesystem;
	int fd __cleanup(close_fd) = -1;

	if (statfs(file, &filesystem) || (u32)filesystem.f_type != BTRFS_SUPER_MAGIC)
		return;
	fd = open(file, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0 || ioctl(fd, BTRFS_IOC_FS_INFO, &info))
		complain("cannot tell what %s is on: %s", file, strerror(errno));
	else
		*layer = devices_at(text_of("/sys/fs/btrfs/%s/devices/*",
					    uuid_words(info.fsid).text));
}

static void add_holding(struct device_list *layer, dev_t number, const char *file)
{
	if (!major(number))
		add_btrfs_devices(layer, file);
	if (!layer->count)
		device_list_add(layer, number);
}

/* The path may be another mount namespace's, or deleted, so the numbers come first. */
static void add_backing(struct device_list *layer, dev_t loop, const char *file)
{
	char *path __autofree = device_path(loop);
	struct loop_info64 info;
	int fd __cleanup(close_fd) = -1;

	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || ioctl(fd, LOOP_GET_STATUS64, &info))
		complain("cannot tell what %s is on: %s", path, strerror(errno));
	else
		add_holding(layer, info.lo_rdevice ?: info.lo_device, file);
}

struct device_list layer_below_file(const char *path)
{
	struct device_list layer = {};
	struct stat status;

	if (!stat(path, &status))
		add_holding(&layer, status.st_dev, path);
	return layer;
}

struct device_list layer_below(dev_t number, bool through_loops)
{
	dev_t disk = device_disk(number);
	char *file __autofree = through_loops ? device_attribute(disk, "loop/backing_file") : NULL;
	struct device_list layer = {};

	if (file)
		add_backing(&layer, disk, file);
	else
		layer = devices_linked(disk, "slaves/*");
	return layer;
}

/* NOLINTBEGIN(misc-no-recursion): it is only as deep as the stack of devices */

static bool layer_reaches(const struct device_list *layer, dev_t lower)
{
	for (size_t i = 0; i < layer->count; i++)
		if (devices_overlap(layer->numbers[i], lower) || rests_on(layer->numbers[i], lower))
			return true;
	return false;
}

bool rests_on(dev_t upper, dev_t lower)
{
	struct device_list layer __cleanup(device_list_free) = layer_below(upper, true);

	return layer_reaches(&layer, lower);
}

/* NOLINTEND(misc-no-recursion) */

bool file_rests_on(const char *path, dev_t lower)
{
	struct device_list layer __cleanup(device_list_free) = layer_below_file(path);

	return layer_reaches(&layer, lower);
}
