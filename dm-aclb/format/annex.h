/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A member's annex has the map of intents, and then a checksum for each sector of each slot, in
 * pages that are called sheets.  It begins in the gap after the slot table, and what does not
 * fit there takes the place of the last slots.
 */
#ifndef ACLB_FORMAT_ANNEX_H
#define ACLB_FORMAT_ANNEX_H

#include "layout.h"

#define ACLB_SHEET_SUMS	1024U

static_assert(ACLB_SHEET_SUMS * sizeof(__le32) == ACLB_PAGE_BYTES, "a sheet is a page");

static inline u32 aclb_sheet_slots(const struct aclb_geometry *geometry)
{
	return ACLB_SHEET_SUMS / geometry->block_sectors;
}

/* The slots before the annex. */
u32 aclb_annex_first_slot(const struct aclb_geometry *geometry);

u64 aclb_intents_sector(const struct aclb_geometry *geometry);

/* Where the sheet of @slot is. */
u64 aclb_sheet_sector(const struct aclb_geometry *geometry, u32 slot);

/* The place in that sheet of the slot's first sector. */
static inline u32 aclb_sheet_place(const struct aclb_geometry *geometry, u32 slot)
{
	return slot % aclb_sheet_slots(geometry) * geometry->block_sectors;
}

/* Of the 512 bytes that are cached for @address. */
static inline __le32 aclb_sector_sum(u64 address, const void *data)
{
	u32 seed = ~((u32)address ^ (u32)(address >> 32) * 0x9e3779b1U);

	return cpu_to_le32(aclb_crc32c(seed, data, ACLB_SECTOR_BYTES));
}

#endif /* ACLB_FORMAT_ANNEX_H */
