/* SPDX-License-Identifier: GPL-2.0-only */
/* Block devices, and for offline work, images of them in files. */
#ifndef ACLB_LIB_DEVICE_DEVICE_H
#define ACLB_LIB_DEVICE_DEVICE_H

#include <sys/types.h>

#include "lib/util/file.h"

#define SYSFS_BLOCK	"/sys/dev/block/%u:%u/"

/* Of the file behind a pool's witness, whose loop device no list of devices includes. */
#define WITNESS_SUFFIX	".witness"

struct device {
	char *path;
	dev_t number;		/* 0 for a file */
	u64 sectors;
	unsigned int sector_bytes;
	bool read_only;		/* it can still be opened for writing */
	bool zoned;
	int fd;
};

enum device_use {
	DEVICE_PEEK,		/* read; quiet if it cannot be opened */
	DEVICE_READ,
	DEVICE_OWN,		/* read and write, if nothing else has it */
};

bool device_open(struct device *device, const char *path, enum device_use use);
void device_close(struct device *device);

/*
 * I/O goes past the page cache, so it needs memory from device_buffer(), which is
 * for free(), and whole sectors of the device.  On failure these only set errno.
 */
void *device_buffer(size_t bytes);
bool device_read(const struct device *device, u64 sector, void *data, size_t bytes);
bool device_write(const struct device *device, u64 sector, const void *data, size_t bytes);
bool device_zero(const struct device *device, u64 sector, u64 sectors);
bool device_discard(const struct device *device, u64 sector, u64 sectors);
bool device_flush(const struct device *device);

/* From "MAJOR:MINOR"; "-" and NULL give 0. */
dev_t parse_device(const char *word);

/* Whether the two share any sector, as a disk and its partition do. */
bool devices_overlap(dev_t a, dev_t b);

/* The disk that a partition is on; any other device is its own. */
dev_t device_disk(dev_t number);

/* Whether its folder in sysfs has that file. */
bool device_has(dev_t number, const char *file);

/* Its size, without opening it. */
u64 device_sectors(dev_t number);

/* Whether it or a partition of it is mounted, or is a part of another device. */
bool device_is_used(dev_t number);

/* The same, not counting a dm device that may be a pool, or be about to become one. */
bool device_has_other_use(dev_t number);

/* Have udev, if it runs, look at the device and its partitions again. */
void device_announce(dev_t number);

/* These return strings for free(). */

/* A file in its folder in sysfs, or NULL if that is missing or blank. */
char *device_attribute(dev_t number, const char *name);

/* The path by which people know it, such as /dev/sda or /dev/mapper/vg-lv. */
char *device_path(dev_t number);

/* A name that outlasts a reboot, such as its WWID, or NULL if it has none. */
char *device_identity(dev_t number);

struct device_list {
	size_t count;
	dev_t *numbers;
};

void device_list_add(struct device_list *list, dev_t number);
void device_list_free(struct device_list *list);

/* Those whose folders in sysfs match the pattern @folders, which this takes over. */
struct device_list devices_at(char *folders);

/* The same, with a pattern within the device's own folder. */
struct device_list devices_linked(dev_t number, const char *folders);

/* Those that could be put in a pool: not empty, not suspended, and not a part of another. */
struct device_list devices_available(void);

/* The same, with those that are suspended or a part of another. */
struct device_list devices_present(void);

#endif /* ACLB_LIB_DEVICE_DEVICE_H */
