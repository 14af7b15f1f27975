// SPDX-License-Identifier: GPL-2.0-only
/* Members are found by their superblocks. */

#include <sys/stat.h>

#include "aclb/host/errands.h"
#include "scan.h"

struct reading {
	bool answered;
	bool opened;
	bool member;
	struct aclb_super super;
};

struct survey {
	const struct scan *scan;
	enum device_use use;
};

static void read_device(const void *context, size_t index, void *result)
{
	const struct survey *survey = context;
	const char *path = survey->scan->devices[index].path;
	struct device device __cleanup(device_close) = { .fd = -1 };
	struct reading *reading = result;
	struct superblocks supers;

	reading->answered = true;
	reading->opened = device_open(&device, path, survey->use);
	if (!reading->opened)
		return;
	reading->member = read_superblocks(&device, &supers, NULL);
	reading->super = supers.best;
	if (!reading->member && aclb_copies_ours(&supers.copies) && survey->use != DEVICE_PEEK)
		complain("%s has no superblock that can be used; see 'aclb check'", path);
}

/* Returns whether each device could be opened.  The others are dropped. */
static bool read_all(struct scan *scan, enum device_use use)
{
	struct survey survey = { scan, use };
	struct reading *readings __autofree = NULL;
	struct errands errands = {
		.patience_seconds = READ_PATIENCE_SECONDS,
		.result_bytes = sizeof(*readings),
		.run = read_device,
		.context = &survey,
	};
	size_t count = scan->count;

	for (size_t i = 0; i < count; i++)
		device_list_add(&errands.devices, scan->devices[i].number);
	readings = errands_run(&errands);
	device_list_free(&errands.devices);

	scan->count = 0;
	for (size_t i = 0; i < count; i++) {
		struct scanned scanned = scan->devices[i];

		scanned.silent = !readings[i].answered;
		scanned.member = readings[i].member;
		scanned.super = readings[i].super;
		if (scanned.silent || readings[i].opened)
			scan->devices[scan->count++] = scanned;
		else
			free(scanned.path);
	}
	return scan->count == count;
}

/* It takes @path over. */
static void add_device(struct scan *scan, dev_t number, char *path)
{
	for (size_t i = 0; i < scan->count; i++) {
		if (number && scan->devices[i].number == number) {
			free(path);
			return;
		}
	}
	scan->devices[scan->count++] = (struct scanned){
		.number = number,
		.path = path,
		.label = label_of(number),
		.sectors = device_sectors(number),
	};
}

/* Opening it says what is wrong with any other path. */
static bool add_path(struct scan *scan, const char *path)
{
	struct stat status = {};

	if (!stat(path, &status) && S_ISREG(status.st_mode))
		return complain("%s is a file, not a block device", path);
	add_device(scan, S_ISBLK(status.st_mode) ? status.st_rdev : 0, text_of("%s", path));
	return true;
}

bool scan_devices(struct scan *scan, char **paths, size_t count)
{
	struct device_list all __cleanup(device_list_free) =
		count ? (struct device_list){} : devices_available();
	bool done = true;

	*scan = (struct scan){ .devices = allocate((count + all.count) * sizeof(*scan->devices)) };
	for (size_t i = 0; i < count; i++)
		done &= add_path(scan, paths[i]);
	for (size_t i = 0; i < all.count; i++)
		add_device(scan, all.numbers[i], device_path(all.numbers[i]));
	return (read_all(scan, count ? DEVICE_READ : DEVICE_PEEK) || !count) && done;
}

void scan_free(struct scan *scan)
{
	for (size_t i = 0; i < scan->count; i++)
		free(scan->devices[i].path);
	free(scan->devices);
	*scan = (struct scan){};
}

bool is_member_of(const struct scanned *scanned, const char *pool_uuid)
{
	return scanned->member &&
	       !strcmp(uuid_words(scanned->super.pool_uuid).text, pool_uuid);
}

const struct scanned *scan_member_of(const struct scan *scan, const char *pool_uuid)
{
	for (size_t i = 0; i < scan->count; i++)
		if (is_member_of(&scan->devices[i], pool_uuid) && scan->devices[i].super.events)
			return &scan->devices[i];
	return NULL;
}

bool leads_a_pool(const struct scan *scan, size_t index)
{
	const struct scanned *scanned = &scan->devices[index];
	struct words uuid = uuid_words(scanned->super.pool_uuid);

	return scanned->member && scan_member_of(scan, uuid.text) == scanned;
}
