// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: aclb-fill MEMBER...
 *
 * Rewrite the slot tables of a stopped pool, whose members are alike and even in number, so that
 * every slot has a block.  Half of the slots are dirty, with a mirror on the neighbouring member.
 * No data is written: filling a large pool with real I/O would take an emulator hours.
 */
#include <err.h>
#include <fcntl.h>
#include <unistd.h>

#include "format/annex.h"
#include "format/records.h"
#include "format/super.h"

#define CHUNK_SECTORS	2048U

static struct aclb_record record_of(u32 slot, unsigned int position, unsigned int members)
{
	struct aclb_record record = { .used = true };
	bool dirty = slot % 2;

	record.block = (u64)slot * members + (dirty ? position / 2 : position);
	/* The others may come to be read, and their checksums are not written either. */
	record.settled = !dirty;
	memset(record.valid, 0xff, sizeof(record.valid));
	memset(record.dirty, dirty ? 0xff : 0, sizeof(record.dirty));
	return record;
}

static void fill_sector(void *sector, const struct aclb_super *super,
			const struct aclb_geometry *geometry, u32 nr, unsigned int position)
{
	u32 end = aclb_annex_first_slot(geometry);

	memset(sector, 0, ACLB_SECTOR_BYTES);
	for (u32 i = 0, slot = nr * geometry->sector_records;
	     i < geometry->sector_records && slot < end; i++, slot++) {
		struct aclb_record record = record_of(slot, position, super->nr_members);

		aclb_record_encode(sector, geometry, i, &record);
	}
	aclb_records_seal(sector, super->member_uuid, nr, 1);
}

static void fill(const char *path, unsigned int position)
{
	static u8 buffer[CHUNK_SECTORS * ACLB_SECTOR_BYTES] __attribute((aligned(4096)));
	static struct aclb_super super;
	struct aclb_geometry geometry;
	int fd = open(path, O_RDWR | O_DIRECT | O_EXCL | O_CLOEXEC);
	u32 sectors, count;

	if (fd < 0 || pread(fd, buffer, sizeof(buffer), 0) != sizeof(buffer))
		err(1, "%s", path);
	if (aclb_super_decode(buffer, &super) != ACLB_SUPER_VALID)
		errx(1, "%s is no member", path);
	aclb_geometry_init(&geometry, super.block_sectors, super.sector_bytes, super.slots);
	sectors = geometry.record_pages * ACLB_PAGE_SECTORS;
	for (u32 first = 0; first < sectors; first += count) {
		count = min(sectors - first, CHUNK_SECTORS);
		for (u32 i = 0; i < count; i++)
			fill_sector(buffer + (size_t)i * ACLB_SECTOR_BYTES, &super, &geometry,
				    first + i, position);
		if (pwrite(fd, buffer, (size_t)count * ACLB_SECTOR_BYTES,
			   (off_t)(ACLB_RECORDS_START + first) * ACLB_SECTOR_BYTES) < 0)
			err(1, "%s", path);
	}
	close(fd);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++)
		fill(argv[i], i - 1);
	return 0;
}
