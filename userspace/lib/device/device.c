// SPDX-License-Identifier: GPL-2.0-only
/* Opening, reading and naming devices.  libudev reads sysfs, and needs no daemon. */

#include <errno.h>
#include <fcntl.h>
#include <libudev.h>
#include <linux/blkzoned.h>
#include <linux/fs.h>
#include <mntent.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "device.h"
#include "format/layout.h"

/* What is built on a device or on its partitions. */
#define HOLDERS	"{,*[0-9]/}holders/*"

static struct udev *udev_context(void)
{
	static struct udev *udev;

	if (!udev)
		udev = udev_new();
	if (!udev)
		die("cannot use libudev");
	return udev;
}

static struct udev_device *look_up(dev_t number)
{
	return udev_device_new_from_devnum(udev_context(), 'b', number);
}

static void put_device(struct udev_device **device)
{
	udev_device_unref(*device);
}

/* NULL if it is missing or empty. */
static const char *attribute(struct udev_device *device, const char *name)
{
	const char *value = device ? udev_device_get_sysattr_value(device, name) : NULL;

	return value && value[strspn(value, " ")] ? value : NULL;
}

dev_t device_disk(dev_t number)
{
	struct udev_device *device __cleanup(put_device) = look_up(number);

	if (attribute(device, "partition"))
		number = udev_device_get_devnum(udev_device_get_parent(device));
	return number;
}

char *device_attribute(dev_t number, const char *name)
{
	struct udev_device *device __cleanup(put_device) = look_up(number);
	const char *value = attribute(device, name);

	return value ? text_of("%s", value) : NULL;
}

u64 device_sectors(dev_t number)
{
	char *size __autofree = device_attribute(number, "size");

	return size ? strtoull(size, NULL, 10) : 0;
}

bool devices_overlap(dev_t a, dev_t b)
{
	return a && b && (a == b || device_disk(a) == b || device_disk(b) == a);
}

char *device_path(dev_t number)
{
	struct udev_device *device __cleanup(put_device) = look_up(number);
	const char *node = device ? udev_device_get_devnode(device) : NULL;
	char *path = NULL;

	if (attribute(device, "dm/name"))
		path = text_of("/dev/mapper/%s", attribute(device, "dm/name"));
	if (!path || (node && access(path, F_OK))) {
		free(path);
		path = node ? text_of("%s", node) : text_of("%u:%u", major(number), minor(number));
	}
	return path;
}

char *device_identity(dev_t number)
{
	static const char *const sources[] = {
		"dm/uuid", "dm/name", "md/uuid", "loop/backing_file", "wwid", "device/wwid",
		"serial",
	};
	struct udev_device *device __cleanup(put_device) = look_up(number);
	struct udev_device *disk __cleanup(put_device) = look_up(device_disk(number));
	const char *start = attribute(device, "start");

	for (size_t i = 0; i < ARRAY_SIZE(sources); i++)
		if (attribute(disk, sources[i]))
			return text_of("%s:%s:%s", sources[i], attribute(disk, sources[i]),
				       start ? start : "0");
	return NULL;
}

bool device_has(dev_t number, const char *file)
{
	return path_exists(SYSFS_BLOCK "%s", major(number), minor(number), file);
}

void device_list_add(struct device_list *list, dev_t number)
{
	list->numbers = grown(list->numbers, list->count, sizeof(number));
	list->numbers[list->count++] = number;
}

void device_list_free(struct device_list *list)
{
	free(list->numbers);
}

struct device_list devices_at(char *folders)
{
	struct text_list files __cleanup(text_list_clear) = glob_paths("%s/dev", folders);
	struct device_list list = {};

	for (size_t i = 0; i < files.count; i++) {
		char *text __autofree = read_value("%s", files.texts[i]);

		if (text)
			device_list_add(&list, parse_device(text));
	}
	free(folders);
	return list;
}

struct device_list devices_linked(dev_t number, const char *folders)
{
	return devices_at(text_of(SYSFS_BLOCK "%s", major(number), minor(number), folders));
}

/* One of its HOLDERS, or 0. */
static dev_t holder_of(dev_t number)
{
	struct device_list holders __cleanup(device_list_free) = devices_linked(number, HOLDERS);

	return holders.count ? holders.numbers[0] : 0;
}

static bool is_witness(struct udev_device *device)
{
	const char *file = attribute(device, "loop/backing_file");
	const char *size = attribute(device, "size");

	return file && strstr(file, WITNESS_SUFFIX) && size &&
	       strtoull(size, NULL, 10) == ACLB_PAGE_SECTORS;
}

static struct device_list list_devices(bool free_only)
{
	struct udev_enumerate *all = udev_enumerate_new(udev_context());
	struct device_list list = {};
	struct udev_list_entry *entry;

	if (!all || udev_enumerate_add_match_subsystem(all, "block") < 0 ||
	    udev_enumerate_scan_devices(all) < 0)
		die("cannot list the block devices");
	udev_list_entry_foreach(entry, udev_enumerate_get_list_entry(all)) {
		const char *syspath = udev_list_entry_get_name(entry);
		struct udev_device *device __cleanup(put_device) =
			udev_device_new_from_syspath(udev_context(), syspath);
		const char *size = attribute(device, "size");
		const char *suspended = attribute(device, "dm/suspended");
		dev_t number = device ? udev_device_get_devnum(device) : 0;

		if (number && size && *size != '0' && !is_witness(device) &&
		    !(free_only && ((suspended && *suspended == '1') || holder_of(number))))
			device_list_add(&list, number);
	}
	udev_enumerate_unref(all);
	return list;
}

struct device_list devices_present(void)
{
	return list_devices(false);
}

struct device_list devices_available(void)
{
	return list_devices(true);
}

/* A mount of the device or of one that overlaps it, until the next call; or NULL. */
static const struct mntent *mount_of(dev_t number)
{
	FILE *mounts = setmntent("/proc/self/mounts", "r");
	struct mntent *mount;
	struct stat status;

	if (!mounts)
		return NULL;
	while ((mount = getmntent(mounts)))
		if (*mount->mnt_fsname == '/' && !stat(mount->mnt_fsname, &status) &&
		    S_ISBLK(status.st_mode) && devices_overlap(status.st_rdev, number))
			break;
	endmntent(mounts);
	return mount;
}

bool device_is_used(dev_t number)
{
	return holder_of(number) || mount_of(number);
}

/* LVM and its like give each dm device a UUID; aclb does not. */
static bool may_be_pool(const char *holder)
{
	struct udev_device *device __cleanup(put_device) =
		udev_device_new_from_syspath(udev_context(), holder);

	return strstr(holder, "/holders/dm-") && !attribute(device, "dm/uuid");
}

bool device_has_other_use(dev_t number)
{
	struct text_list holders __cleanup(text_list_clear) =
		glob_paths(SYSFS_BLOCK HOLDERS, major(number), minor(number));
	bool used = mount_of(number);

	for (size_t i = 0; i < holders.count; i++)
		used = used || !may_be_pool(holders.texts[i]);
	return used;
}

void device_announce(dev_t number)
{
	struct text_list files __cleanup(text_list_clear) =
		glob_paths(SYSFS_BLOCK "{,*[0-9]/}uevent", major(number), minor(number));

	for (size_t i = 0; i < files.count; i++) {
		int fd __cleanup(close_fd) = open(files.texts[i], O_WRONLY | O_CLOEXEC);

		if (fd >= 0)
			dprintf(fd, "change");
	}
}

static void complain_of_user(const char *path, dev_t number)
{
	const struct mntent *mount = mount_of(number);
	dev_t holder = holder_of(number);
	char *name __autofree = NULL;

	if (mount) {
		complain("%s is in use: %s is mounted on %s", path, mount->mnt_fsname,
			 mount->mnt_dir);
		return;
	}
	if (!holder) {
		complain("%s is in use, as swap or by a program", path);
		return;
	}
	name = device_path(holder);
	complain("%s is in use: it is held by %s", path, name);
}

static bool measure(struct device *device, const struct stat *status)
{
	u64 bytes = status->st_size;
	int sector_bytes = ACLB_SECTOR_BYTES, read_only = 0;
	u32 zone_sectors = 0;

	if (S_ISBLK(status->st_mode)) {
		device->number = status->st_rdev;
		if (ioctl(device->fd, BLKGETSIZE64, &bytes) ||
		    ioctl(device->fd, BLKSSZGET, &sector_bytes) ||
		    ioctl(device->fd, BLKROGET, &read_only) ||
		    ioctl(device->fd, BLKGETZONESZ, &zone_sectors))
			return false;
	}
	device->sectors = bytes / ACLB_SECTOR_BYTES;
	device->sector_bytes = sector_bytes;
	device->read_only = read_only;
	device->zoned = zone_sectors;
	return true;
}

bool device_open(struct device *device, const char *path, enum device_use use)
{
	/* O_NONBLOCK leaves the tray of an empty drive alone. */
	int flags = O_CLOEXEC | O_NONBLOCK | (use == DEVICE_OWN ? O_RDWR : O_RDONLY);
	bool quiet = use == DEVICE_PEEK;
	struct stat status;

	*device = (struct device){ .fd = -1 };
	if (stat(path, &status))
		return !quiet && complain("cannot open %s: %s", path, strerror(errno));
	if (!S_ISBLK(status.st_mode) && !S_ISREG(status.st_mode))
		return !quiet && complain("%s is not a block device", path);
	if (S_ISBLK(status.st_mode))
		flags |= O_DIRECT | (use == DEVICE_OWN ? O_EXCL : 0);

	device->fd = open(path, flags);
	if (device->fd >= 0 && measure(device, &status)) {
		device->path = text_of("%s", path);
		return true;
	}
	if (!quiet && errno == EBUSY)
		complain_of_user(path, status.st_rdev);
	else if (!quiet)
		complain("cannot open %s: %s", path, strerror(errno));
	device_close(device);
	return false;
}

void device_close(struct device *device)
{
	if (device->fd >= 0)
		close(device->fd);
	free(device->path);
	device->fd = -1;
	device->path = NULL;
}

void *device_buffer(size_t bytes)
{
	void *buffer;

	if (posix_memalign(&buffer, sysconf(_SC_PAGESIZE), bytes))
		die("out of memory");
	return memset(buffer, 0, bytes);
}

static bool whole(ssize_t done, size_t bytes)
{
	if (done >= 0 && (size_t)done != bytes)
		errno = EIO;
	return done >= 0 && (size_t)done == bytes;
}

bool device_read(const struct device *device, u64 sector, void *data, size_t bytes)
{
	return whole(pread(device->fd, data, bytes, (off_t)(sector * ACLB_SECTOR_BYTES)), bytes);
}

bool device_write(const struct device *device, u64 sector, const void *data, size_t bytes)
{
	return whole(pwrite(device->fd, data, bytes, (off_t)(sector * ACLB_SECTOR_BYTES)), bytes);
}

static bool erase(const struct device *device, unsigned long how, u64 sector, u64 sectors)
{
	u64 range[] = { sector * ACLB_SECTOR_BYTES, sectors * ACLB_SECTOR_BYTES };

	return !ioctl(device->fd, how, range);
}

bool device_zero(const struct device *device, u64 sector, u64 sectors)
{
	return erase(device, BLKZEROOUT, sector, sectors);
}

bool device_discard(const struct device *device, u64 sector, u64 sectors)
{
	return erase(device, BLKDISCARD, sector, sectors);
}

bool device_flush(const struct device *device)
{
	return !fsync(device->fd);
}

dev_t parse_device(const char *word)
{
	const char *colon = word ? strchr(word, ':') : NULL;

	return colon ? makedev(strtoul(word, NULL, 10), strtoul(colon + 1, NULL, 10)) : 0;
}
