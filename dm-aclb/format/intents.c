// SPDX-License-Identifier: GPL-2.0-only
/* Encoding and decoding the map of intents. */

#include "intents.h"

#define SECTOR_WORDS	(ACLB_MAP_WORDS / ACLB_PAGE_SECTORS)

struct disk_intents {
	__le64 words[SECTOR_WORDS];
	__le32 number;
	__le32 checksum;
};

static_assert(sizeof(struct disk_intents) == ACLB_SECTOR_BYTES, "one sector");

/* A slot table's sector, which may have been here before the member grew, has another seed. */
static __le32 checksum(const struct disk_intents *disk, const u8 *member_uuid)
{
	u32 crc = aclb_crc32c(0, member_uuid, ACLB_UUID_BYTES);

	return cpu_to_le32(~aclb_crc32c(crc, disk, offsetof(struct disk_intents, checksum)));
}

void aclb_intents_encode(void *page, const struct aclb_intent_map *map, const u8 *member_uuid)
{
	struct disk_intents *disk = page;
	unsigned int i, j;

	for (i = 0; i < ACLB_PAGE_SECTORS; i++, disk++) {
		for (j = 0; j < SECTOR_WORDS; j++)
			disk->words[j] = cpu_to_le64(map->words[i * SECTOR_WORDS + j]);
		disk->number = cpu_to_le32(i);
		disk->checksum = checksum(disk, member_uuid);
	}
}

void aclb_intents_decode(const void *page, struct aclb_intent_map *map, const u8 *member_uuid)
{
	const struct disk_intents *disk = page;
	unsigned int i, j;

	for (i = 0; i < ACLB_PAGE_SECTORS; i++, disk++) {
		bool sealed = le32_to_cpu(disk->number) == i &&
			      disk->checksum == checksum(disk, member_uuid);

		for (j = 0; j < SECTOR_WORDS; j++)
			map->words[i * SECTOR_WORDS + j] = sealed ? le64_to_cpu(disk->words[j]) :
								    U64_MAX;
	}
}
