// SPDX-License-Identifier: GPL-2.0-only
/*
 * A backing device's header says whether it is dirty.  A cache device's does not, nor does it
 * list the backing devices, so one is never known to be clean.
 */

#include "bcache.h"
#include "format/layout.h"

#define HEADER_OFFSET		4096
#define MAGIC	"\xc6\x85\x73\xf6\x4e\x1a\x45\xca\x82\x65\xf5\x7f\x48\xba\x6d\x81"
#define USUAL_DATA_SECTOR	16
#define STATE_SHIFT		61
#define STATE_MASK		3

/* The other versions are cache devices', and from 9 on, bcachefs's. */
enum { BACKING = 1, BACKING_WITH_OFFSET = 4, BACKING_WITH_FEATURES = 6, LAST_VERSION = 6 };

/* In the two other states it runs without a cache. */
enum { STATE_CLEAN = 1, STATE_DIRTY = 2 };

struct header {
	__le64 checksum;
	__le64 sector;
	__le64 version;
	u8 magic[16];
	u8 uuid[16];
	u8 set_uuid[16];
	u8 label[32];
	__le64 flags;
	__le64 unused[9];
	__le64 data_sector;
};

static char *unregister_step(const struct header *header, const char *then)
{
	return text_of("with the cache and all its disks registered, run %s%s/unregister'%s",
		       "'echo 1 >/sys/fs/bcache/", uuid_words(header->set_uuid).text, then);
}

static void add_backing(struct warnings *warnings, const char *name, const struct header *header)
{
	unsigned int state = le64_to_cpu(header->flags) >> STATE_SHIFT & STATE_MASK;
	u64 sector = le64_to_cpu(header->version) == BACKING ? USUAL_DATA_SECTOR :
		     le64_to_cpu(header->data_sector);

	if (state == STATE_DIRTY)
		warnings_add(warnings, RISK_DIRTY,
			     text_of("%s is a bcache backing device, whose newest data is in %s",
				     name, "its cache"),
			     unregister_step(header, ""));
	else if (state == STATE_CLEAN)
		warnings_add(warnings, RISK_FORCEABLE,
			     text_of("%s is a bcache backing device, clean but still attached",
				     name),
			     unregister_step(header, ""));
	else
		warnings_add(warnings, RISK_FORCEABLE,
			     text_of("%s is a bcache backing device with no cache; %s %llu bytes",
				     name, "its data follows a header of",
				     sector * ACLB_SECTOR_BYTES),
			     text_of("cache its /dev/bcacheN instead, or %s",
				     "move the start of its partition past the header"));
}

void bcache_find_header(struct warnings *warnings, const struct area *area)
{
	struct header header;
	u64 version;

	if (!area_read(area, HEADER_OFFSET, &header, sizeof(header)) ||
	    memcmp(header.magic, MAGIC, sizeof(header.magic)) != 0)
		return;
	version = le64_to_cpu(header.version);
	if (version == BACKING || version == BACKING_WITH_OFFSET ||
	    version == BACKING_WITH_FEATURES)
		add_backing(warnings, area->name, &header);
	else if (version <= LAST_VERSION)
		warnings_add(warnings, RISK_DIRTY,
			     text_of("%s is a bcache cache device, and may hold dirty data",
				     area->name),
			     unregister_step(&header, ", and then 'wipefs --all' on it"));
}

void bcache_find_running(struct warnings *warnings, const struct device *device)
{
	dev_t disk = device_disk(device->number);
	char *cached __autofree = device_attribute(disk, "bcache/dev/dev");
	char *path __autofree = device_path(disk);

	/* The backing device has the same folder. */
	if (cached && parse_device(cached) == disk && device_has(disk, "bcache/cache"))
		warnings_add(warnings, RISK_FORCEABLE,
			     text_of("%s is cached by bcache already", device->path),
			     text_of("run 'echo 1 >/sys/block/%s/bcache/cache/unregister'",
				     basename(path)));
}
