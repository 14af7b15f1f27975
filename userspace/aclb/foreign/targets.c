// SPDX-License-Identifier: GPL-2.0-only
/* Neither target marks its origin or records which it is, and libblkid knows neither's header. */

#include <libdevmapper.h>

#include "aclb/host/errands.h"
#include "aclb/inplace/lvm.h"
#include "aclb/view/problems.h"
#include "lib/device/dm.h"
#include "lvmcache.h"
#include "targets.h"

#define WRITECACHE_MAGIC	0x23489321
#define CACHE_MAGIC		06142003
#define CACHE_MAGIC_OFFSET	32
#define ENTRIES_AT_ONCE		65536

struct writecache_header {
	__le32 magic;
	__le32 version;
	__le32 block_bytes;
	__le32 unused;
	__le64 nr_entries;
	__le64 sequence;
	__le64 padding[4];
};

/* It counts if its sequence number is below the header's.  All that counts is dirty. */
struct writecache_entry {
	__le64 origin_sector;
	__le64 sequence;
};

/* @device is the mapping @number itself, or a part of it. */
static void look_at_mapping(struct warnings *warnings, const struct device *device, dev_t number)
{
	char *name __autofree = device_attribute(number, "dm/name");
	char *path __autofree = device_path(number);
	char *step, *volume, *layer;
	struct mapping mapping;

	if (!name || !mapping_status(name, &mapping))
		return;
	free(mapping.words);
	if (strcmp(mapping.type, "cache") != 0 && strcmp(mapping.type, "writecache") != 0)
		return;

	if (lvm_owns(number) && dm_split_lvm_name(NULL, NULL, &name, &volume, &layer))
		step = lvmcache_step(name, volume);
	else if (!strcmp(mapping.type, "cache"))
		step = text_of("clean it with the policy 'cleaner', and remove it");
	else
		step = text_of("unmount it, run 'dmsetup message %s 0 flush', and remove it",
			       name_for_shell(name));

	if (number == device->number)
		warnings_add(warnings, RISK_FORCEABLE,
			     text_of("%s is cached by dm-%s already", device->path, mapping.type),
			     step);
	else
		warnings_add(warnings, RISK_DIRTY,
			     text_of("%s is a part of %s, a dm-%s that may have dirty data",
				     device->path, path, mapping.type), step);
}

void targets_find_running(struct warnings *warnings, const struct device *device)
{
	struct device_list holders __cleanup(device_list_free) =
		devices_linked(device->number, "{,*[0-9]/}holders/*");

	look_at_mapping(warnings, device, device->number);
	for (size_t i = 0; i < holders.count; i++)
		look_at_mapping(warnings, device, holders.numbers[i]);
}

static bool read_writecache(const struct area *area, struct writecache_header *header)
{
	return area_read(area, 0, header, sizeof(*header)) &&
	       le32_to_cpu(header->magic) == WRITECACHE_MAGIC;
}

/* What cannot be read or understood may be. */
static bool writecache_is_dirty(const struct area *area, const struct writecache_header *header)
{
	struct writecache_entry *entries __autofree = allocate(ENTRIES_AT_ONCE * sizeof(*entries));
	u64 total = le64_to_cpu(header->nr_entries);

	if (le32_to_cpu(header->version) != 1)
		return true;
	for (u64 done = 0; done < total; done += ENTRIES_AT_ONCE) {
		size_t count = min(total - done, (u64)ENTRIES_AT_ONCE);

		if (!area_read(area, sizeof(*header) + done * sizeof(*entries), entries,
			       count * sizeof(*entries)))
			return true;
		for (size_t i = 0; i < count; i++)
			if (le64_to_cpu(entries[i].sequence) < le64_to_cpu(header->sequence))
				return true;
	}
	return false;
}

static char *restart_step(void)
{
	return text_of("start that cache with its table, and run 'dmsetup message NAME 0 flush'");
}

void targets_find_header(struct warnings *warnings, const struct area *area)
{
	struct writecache_header header;
	__le64 magic;

	if (area_read(area, CACHE_MAGIC_OFFSET, &magic, sizeof(magic)) &&
	    le64_to_cpu(magic) == CACHE_MAGIC)
		warnings_add(warnings, RISK_DIRTY,
			     text_of("%s has the metadata of a dm-cache, which may have dirty data",
				     area->name),
			     text_of("clean that cache with the policy 'cleaner'; %s",
				     "if it is clean, zero the first MiB of this device"));
	else if (!read_writecache(area, &header))
		return;
	else if (writecache_is_dirty(area, &header))
		warnings_add(warnings, RISK_DIRTY,
			     text_of("%s is the SSD of a dm-writecache, and holds dirty data",
				     area->name), restart_step());
	else
		warnings_add(warnings, RISK_FORCEABLE,
			     text_of("%s is the SSD of a dm-writecache, and holds no dirty data",
				     area->name),
			     text_of("see that nothing starts that cache at boot"));
}

static void read_candidate(const void *context, size_t index, void *dirty)
{
	const struct device_list *candidates = context;
	char *path __autofree = device_path(candidates->numbers[index]);
	struct device device __cleanup(device_close) = { .fd = -1 };
	struct writecache_header header;
	struct area area;

	if (!device_open(&device, path, DEVICE_PEEK))
		return;
	area = area_of(&device);
	*(bool *)dirty = read_writecache(&area, &header) && writecache_is_dirty(&area, &header);
}

/* Hard disks are left to sleep. */
static bool may_be_ssd(dev_t number)
{
	char *rotational __autofree = device_attribute(device_disk(number), "queue/rotational");

	return rotational && *rotational == '0' && !device_has(number, "aclb");
}

void targets_find_elsewhere(struct warnings *warnings, const struct device *origin)
{
	struct device_list all __cleanup(device_list_free) = devices_available();
	bool *dirty __autofree = NULL;
	struct errands errands = {
		.patience_seconds = READ_PATIENCE_SECONDS,
		.result_bytes = sizeof(*dirty),
		.run = read_candidate,
		.context = &errands.devices,
	};

	for (size_t i = 0; i < all.count; i++)
		if (!devices_overlap(all.numbers[i], origin->number) && may_be_ssd(all.numbers[i]))
			device_list_add(&errands.devices, all.numbers[i]);
	dirty = errands_run(&errands);
	for (size_t i = 0; i < errands.devices.count; i++) {
		char *path __autofree = device_path(errands.devices.numbers[i]);

		if (dirty[i])
			warnings_add(warnings, RISK_FORCEABLE,
				     text_of("%s, the SSD of a stopped dm-writecache, %s %s", path,
					     "holds dirty data that may be the newest of",
					     origin->path), restart_step());
	}
	device_list_free(&errands.devices);
}
