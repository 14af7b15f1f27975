// SPDX-License-Identifier: GPL-2.0-only
/*
 * The on-disk format, as far as the test needs it.
 */
#include <fcntl.h>
#include <stdalign.h>
#include <unistd.h>

#include "format/annex.h"
#include "format/witness.h"

#include "content.h"
#include "disks.h"
#include "media.h"

static alignas(ACLB_PAGE_BYTES) char buffer[ACLB_SUPER_MAX_BYTES];

static void read_sectors(unsigned int disk, unsigned int first, size_t bytes)
{
	int fd = disks_open(disk, O_RDONLY);

	if (pread(fd, buffer, bytes, (off_t)(first * SECTOR_BYTES)) != (ssize_t)bytes)
		fail("cannot read sector %u of " DISK_NAME ": %m", first, disk);
	close(fd);
}

static void write_sectors(unsigned int disk, unsigned int first, size_t bytes)
{
	int fd = disks_open(disk, O_RDWR | O_SYNC);

	if (pwrite(fd, buffer, bytes, (off_t)(first * SECTOR_BYTES)) != (ssize_t)bytes)
		fail("cannot write sector %u of " DISK_NAME ": %m", first, disk);
	close(fd);
}

/* The test's few settings and volumes leave a superblock far short of this size. */
static bool read_copy(unsigned int disk, unsigned int copy, struct aclb_super *super)
{
	read_sectors(disk, copy * ACLB_SUPER_SPACING, ACLB_SUPER_BASE_BYTES);
	return aclb_super_decode(buffer, super) == ACLB_SUPER_VALID;
}

static void read_super(unsigned int disk, struct aclb_super *newest)
{
	bool found = false;

	for (unsigned int copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		struct aclb_super super;

		if (read_copy(disk, copy, &super) && (!found || super.events > newest->events)) {
			*newest = super;
			found = true;
		}
	}
	if (!found)
		fail(DISK_NAME " has no valid superblock", disk);
}

/* With no directory, the two formats differ only in their superblocks. */
void media_relabel(unsigned int disk)
{
	for (unsigned int copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		struct aclb_super super;

		if (!read_copy(disk, copy, &super))
			fail("a superblock of " DISK_NAME " is not valid", disk);
		super.format = 1;
		write_sectors(disk, copy * ACLB_SUPER_SPACING, aclb_super_encode(buffer, &super));
	}
}

void media_find_slots(unsigned int disk, unsigned int *first, unsigned int *count)
{
	struct aclb_geometry geometry;
	struct aclb_super super;

	read_super(disk, &super);
	aclb_geometry_init(&geometry, super.block_sectors, super.sector_bytes, super.slots);
	*first = geometry.data_start;
	*count = aclb_annex_first_slot(&geometry) * geometry.block_sectors;
}

/* Ledgers lie among the data, and are told from it by their content. */
void media_rot(unsigned int disk, unsigned int percent, struct rng *rng)
{
	unsigned int first, left, count;

	journal_note("alter %u%% of the data on " DISK_NAME, percent, disk);
	for (media_find_slots(disk, &first, &left); left; first += count, left -= count) {
		count = min_t(unsigned int, left, sizeof(buffer) / SECTOR_BYTES);
		read_sectors(disk, first, count * SECTOR_BYTES);
		for (char *data = buffer; data < buffer + count * SECTOR_BYTES;
		     data += SECTOR_BYTES)
			if (content_was_written(data) && rng_percent(rng, percent))
				content_spoil(data);
		write_sectors(disk, first, count * SECTOR_BYTES);
	}
}

bool media_vouches(unsigned int witness, unsigned int disk)
{
	struct aclb_super super;
	u64 number;

	read_super(disk, &super);
	read_sectors(witness, 0, ACLB_PAGE_BYTES);
	if (!aclb_witness_decode(buffer, super.pool_uuid, &number))
		fail("the witness is neither blank nor the pool's");
	return aclb_witness_vouches(number, &super);
}
