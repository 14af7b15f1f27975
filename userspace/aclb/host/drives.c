// SPDX-License-Identifier: GPL-2.0-only
/* A device's drives are the whole disks at the bottom of what it is built on. */

#include <sys/sysmacros.h>

#include "drives.h"
#include "format/layout.h"
#include "lib/device/layers.h"
#include "lib/device/ssd_identity.h"
#include "lib/util/text_list.h"

/* Disks with one parent in sysfs, such as NVMe namespaces, are parts of one drive. */
static void add_drive(struct text_list *drives, dev_t disk)
{
	char *link __autofree = text_of(SYSFS_BLOCK "device", major(disk), minor(disk));
	char *parent __autofree = realpath(link, NULL);

	text_list_add(drives, "%s", parent ?: link);
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
static void add_drives(struct text_list *drives, dev_t number, enum drive_depth depth)
{
	struct device_list layer __cleanup(device_list_free) =
		layer_below(number, depth >= THROUGH_LOOPS);
	char *name __autofree = depth == BY_NAME ? ssd_identity(number) : NULL;

	if (name)
		text_list_add(drives, "name %s", name);
	if (!layer.count)
		add_drive(drives, device_disk(number));
	for (size_t i = 0; i < layer.count; i++)
		add_drives(drives, layer.numbers[i], depth);
}

static struct text_list drives_of(dev_t number, enum drive_depth depth)
{
	struct text_list drives = {};

	if (number)
		add_drives(&drives, number, depth);
	return drives;
}

static bool meet(const struct text_list *a, const struct text_list *b)
{
	for (size_t i = 0; i < a->count; i++)
		if (text_list_has(b, a->texts[i]))
			return true;
	return false;
}

void drives_find_sharers(const dev_t *devices, unsigned int count, enum drive_depth depth,
			 u64 *sharers)
{
	struct text_list drives[ACLB_MAX_MEMBERS];

	for (unsigned int i = 0; i < count; i++)
		drives[i] = drives_of(devices[i], depth);
	for (unsigned int i = 0; i < count; i++) {
		sharers[i] = 0;
		for (unsigned int j = 0; j < count; j++)
			if (meet(&drives[i], &drives[j]))
				sharers[i] |= BIT_ULL(j);
	}
	for (unsigned int i = 0; i < count; i++)
		text_list_clear(&drives[i]);
}

unsigned int drives_group(const dev_t *devices, unsigned int count, enum drive_depth depth,
			  u64 *groups)
{
	unsigned int nr_groups = 0;

	drives_find_sharers(devices, count, depth, groups);
	for (unsigned int link = 0; link < count; link++)
		for (unsigned int i = 0; i < count; i++)
			if (groups[i] & BIT_ULL(link))
				groups[i] |= groups[link];
	for (unsigned int i = 0; i < count; i++)
		nr_groups += groups[i] && __ffs64(groups[i]) == i;
	return nr_groups;
}

bool drives_are_one(const struct device_list *devices)
{
	struct text_list drives __cleanup(text_list_clear) = {};

	for (size_t i = 0; i < devices->count; i++)
		add_drives(&drives, devices->numbers[i], THROUGH_LOOPS);
	for (size_t i = 1; i < drives.count; i++)
		if (strcmp(drives.texts[i], drives.texts[0]) != 0)
			return false;
	return true;
}

u64 drives_shared_with(const dev_t *devices, unsigned int count, const struct device_list *others)
{
	struct text_list theirs __cleanup(text_list_clear) = {};
	u64 sharers = 0;

	for (size_t i = 0; i < others->count; i++)
		add_drives(&theirs, others->numbers[i], BY_NAME);
	for (unsigned int i = 0; i < count; i++) {
		struct text_list drives __cleanup(text_list_clear) = drives_of(devices[i], BY_NAME);

		if (meet(&drives, &theirs))
			sharers |= BIT_ULL(i);
	}
	return sharers;
}
