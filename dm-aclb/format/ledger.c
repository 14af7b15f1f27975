// SPDX-License-Identifier: GPL-2.0-only
/* Encoding, decoding and checking the sectors of a ledger. */

#include "ledger.h"

#define FLAG_CLAIMED	1U
#define FLAG_SETTLED	2U

struct disk_cell {
	__le64 address;
	__le64 generation;
	__le32 checksum;
	__le32 slot;
	u8 sectors;
	u8 valid;
	u8 dirty;
	u8 flags;
} __packed;

struct disk_ledger {
	struct disk_cell cells[ACLB_SECTOR_CELLS];
	u8 reserved[60];
	__le32 checksum;
} __packed;

static_assert(sizeof(struct disk_ledger) == ACLB_SECTOR_BYTES, "one sector");

void aclb_cell_encode(void *sector, unsigned int nr, const struct aclb_cell_record *record)
{
	struct disk_ledger *disk = sector;

	disk->cells[nr] = (struct disk_cell){
		.address = cpu_to_le64(record->address),
		.generation = cpu_to_le64(record->generation),
		.checksum = cpu_to_le32(record->checksum),
		.slot = cpu_to_le32(record->slot),
		.sectors = record->sectors,
		.valid = record->valid,
		.dirty = record->dirty,
		.flags = (record->claimed ? FLAG_CLAIMED : 0) |
			 (record->settled ? FLAG_SETTLED : 0),
	};
}

void aclb_cell_decode(const void *sector, unsigned int nr, struct aclb_cell_record *record)
{
	const struct disk_cell *cell = &((const struct disk_ledger *)sector)->cells[nr];

	*record = (struct aclb_cell_record){
		.address = le64_to_cpu(cell->address),
		.generation = le64_to_cpu(cell->generation),
		.checksum = le32_to_cpu(cell->checksum),
		.slot = le32_to_cpu(cell->slot),
		.sectors = cell->sectors,
		.valid = cell->valid,
		.dirty = cell->dirty,
		.claimed = cell->flags & FLAG_CLAIMED,
		.settled = cell->flags & FLAG_SETTLED,
	};
}

static __le32 checksum(const struct disk_ledger *disk, const u8 *member_uuid, u64 position)
{
	__le64 where = cpu_to_le64(position);
	u32 crc = aclb_crc32c(U32_MAX, member_uuid, ACLB_UUID_BYTES);

	crc = aclb_crc32c(crc, &where, sizeof(where));
	crc = aclb_crc32c(crc, disk, offsetof(struct disk_ledger, checksum));
	return cpu_to_le32(~crc);
}

void aclb_ledger_seal(void *sector, const u8 *member_uuid, u64 position)
{
	struct disk_ledger *disk = sector;

	disk->checksum = checksum(disk, member_uuid, position);
}

static bool cell_sane(const struct aclb_cell_record *record, const struct aclb_geometry *geometry)
{
	u32 first = record->address & (geometry->block_sectors - 1);

	if (!record->sectors)
		return !record->valid && !record->dirty && !record->claimed;
	return record->sectors <= ACLB_CELL_SECTORS &&
	       first + record->sectors <= geometry->block_sectors &&
	       !((first | record->sectors) & (geometry->grain - 1)) &&
	       !((record->valid | record->dirty) >> record->sectors) &&
	       !aclb_fragments(record->valid, geometry->grain) &&
	       !aclb_fragments(record->dirty, geometry->grain) &&
	       !(record->valid & record->dirty) && (record->claimed || !record->dirty) &&
	       record->slot < geometry->slots && !(record->generation >> ACLB_GENERATION_BITS);
}

bool aclb_ledger_verify(const void *sector, const struct aclb_geometry *geometry,
			const u8 *member_uuid, u64 position)
{
	const struct disk_ledger *disk = sector;
	struct aclb_cell_record record;
	unsigned int nr;

	if (disk->checksum != checksum(disk, member_uuid, position))
		return false;
	for (nr = 0; nr < ACLB_SECTOR_CELLS; nr++) {
		aclb_cell_decode(sector, nr, &record);
		if (!cell_sane(&record, geometry))
			return false;
	}
	return true;
}
