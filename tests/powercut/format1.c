// SPDX-License-Identifier: GPL-2.0-only
/*
 * With no directory, the two formats differ only in their superblocks.
 */
#include <fcntl.h>
#include <stdalign.h>
#include <unistd.h>

#include "format/super.h"

#include "disks.h"
#include "format1.h"

void format1_relabel(unsigned int disk)
{
	static alignas(ACLB_PAGE_BYTES) char buffer[ACLB_SUPER_MAX_BYTES];
	int fd = disks_open(disk, O_RDWR | O_SYNC);

	for (off_t copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		off_t offset = copy * ACLB_SUPER_SPACING * ACLB_SECTOR_BYTES;
		struct aclb_super super;

		if (pread(fd, buffer, ACLB_SUPER_BASE_BYTES, offset) < 0)
			fail("cannot read a superblock of " DISK_NAME ": %m", disk);
		if (aclb_super_decode(buffer, &super) != ACLB_SUPER_VALID)
			fail("a superblock of " DISK_NAME " is not valid", disk);
		super.format = 1;
		if (pwrite(fd, buffer, aclb_super_encode(buffer, &super), offset) < 0)
			fail("cannot write a superblock of " DISK_NAME ": %m", disk);
	}
	close(fd);
}
