// SPDX-License-Identifier: GPL-2.0-only
/* The size of a member's slot table and data area. */

#include "layout.h"
#include "records.h"

bool aclb_block_size_valid(u32 block_sectors)
{
	return block_sectors >= ACLB_MIN_BLOCK_SECTORS &&
	       block_sectors <= ACLB_MAX_BLOCK_SECTORS &&
	       !(block_sectors & (block_sectors - 1));
}

bool aclb_sector_size_valid(u32 sector_bytes)
{
	return sector_bytes >= ACLB_SECTOR_BYTES && sector_bytes <= ACLB_PAGE_BYTES &&
	       !(sector_bytes & (sector_bytes - 1));
}

void aclb_geometry_init(struct aclb_geometry *geometry, u32 block_sectors,
			u32 sector_bytes, u32 slots)
{
	u64 table_end;

	geometry->block_sectors = block_sectors;
	geometry->grain = sector_bytes / ACLB_SECTOR_BYTES;
	geometry->slots = slots;
	geometry->record_bytes = aclb_record_bytes(block_sectors);
	geometry->sector_records = ACLB_RECORD_AREA / geometry->record_bytes;
	geometry->record_pages = DIV_ROUND_UP(slots, aclb_page_records(geometry));

	table_end = aclb_page_sector(geometry->record_pages);
	geometry->data_start = (table_end + block_sectors - 1) &
			       ~(u64)(block_sectors - 1);
}

u32 aclb_slots_that_fit(u32 block_sectors, u64 device_sectors)
{
	u32 fits = 0, too_many = ACLB_MAX_SLOTS + 1;
	struct aclb_geometry geometry;

	while (too_many - fits > 1) {
		u32 slots = fits + (too_many - fits) / 2;

		aclb_geometry_init(&geometry, block_sectors, ACLB_SECTOR_BYTES, slots);
		if (aclb_slot_sector(&geometry, slots) <= device_sectors)
			fits = slots;
		else
			too_many = slots;
	}
	return fits;
}
