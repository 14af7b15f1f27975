// SPDX-License-Identifier: GPL-2.0-only
/* All that matters is in the first sector, which cannot tear. */

#include "witness.h"

#define MAGIC	0x5449572d424c4341ULL	/* "ACLB-WIT" */

struct disk_witness {
	__le64 magic;
	u8 pool_uuid[ACLB_UUID_BYTES];
	__le64 number;
	__le64 checksum;
};

static __le64 checksum(const struct disk_witness *disk)
{
	return cpu_to_le64(~aclb_crc32c(U32_MAX, disk, offsetof(struct disk_witness, checksum)));
}

void aclb_witness_encode(void *page, const u8 *pool_uuid, u64 number)
{
	struct disk_witness *disk = page;

	memset(page, 0, ACLB_PAGE_BYTES);
	disk->magic = cpu_to_le64(MAGIC);
	memcpy(disk->pool_uuid, pool_uuid, ACLB_UUID_BYTES);
	disk->number = cpu_to_le64(number);
	disk->checksum = checksum(disk);
}

bool aclb_witness_decode(const void *page, const u8 *pool_uuid, u64 *number)
{
	const struct disk_witness *disk = page;
	const u8 *bytes = page;

	*number = 0;
	if (le64_to_cpu(disk->magic) != MAGIC)
		return !bytes[0] && !memcmp(bytes, bytes + 1, ACLB_PAGE_BYTES - 1);
	if (memcmp(disk->pool_uuid, pool_uuid, ACLB_UUID_BYTES) != 0)
		return false;
	if (disk->checksum == checksum(disk))
		*number = le64_to_cpu(disk->number);
	return true;
}
