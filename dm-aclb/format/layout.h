/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where things lie on a member:
 *
 *	0	superblock, first copy
 *	512 KiB	superblock, second copy
 *	1 MiB	slot table: one record for each slot
 *	...	the slots, aligned to the block size
 *
 * Documentation/format.rst describes every field.  Nothing in format/ does
 * I/O, blocks or allocates; the module and the tools share it.
 */
#ifndef ACLB_FORMAT_LAYOUT_H
#define ACLB_FORMAT_LAYOUT_H

#include "../base/portable.h"

#define ACLB_SECTOR_BYTES	512U
#define ACLB_UUID_BYTES		16

#define ACLB_MIN_BLOCK_SECTORS	64U
#define ACLB_MAX_BLOCK_SECTORS	512U

#define ACLB_SUPER_COPIES	2
#define ACLB_SUPER_SPACING	1024U	/* sectors from one copy to the next */
#define ACLB_RECORDS_START	2048U	/* sector */

/* Metadata is written in whole pages, which suits any device's sector size. */
#define ACLB_PAGE_SECTORS	8U
#define ACLB_PAGE_BYTES		(ACLB_PAGE_SECTORS * ACLB_SECTOR_BYTES)

#define ACLB_MAX_MEMBERS	64
#define ACLB_MIN_MEMBER_SECTORS	4096U
#define ACLB_MAX_SLOTS		0x80000000U	/* in a member, and in a pool */
#define ACLB_VOLUME_SHIFT	54
#define ACLB_MAX_ORIGIN_SECTORS	BIT_ULL(ACLB_VOLUME_SHIFT)

struct aclb_geometry {
	u32 block_sectors;
	u32 grain;		/* 512-byte sectors in a sector of the pool */
	u32 slots;
	u32 record_bytes;
	u32 sector_records;	/* records in a sector of the slot table */
	u32 record_pages;
	u64 data_start;		/* sector */
};

/* The module's memory for each slot, rounded. */
#define ACLB_SLOT_RAM_BYTES	29U

/* The bits of a mask of sectors that are part of only some of a sector of the pool. */
static inline u64 aclb_fragments(u64 mask, u32 grain)
{
	u64 run = BIT_ULL(grain) - 1;

	return mask ^ (mask & div_u64(U64_MAX, run)) * run;
}

bool aclb_block_size_valid(u32 block_sectors);
bool aclb_sector_size_valid(u32 sector_bytes);

/* The arguments must be such as a valid superblock has. */
void aclb_geometry_init(struct aclb_geometry *geometry, u32 block_sectors,
			u32 sector_bytes, u32 slots);

/* The most slots that a device holds, up to ACLB_MAX_SLOTS. */
u32 aclb_slots_that_fit(u32 block_sectors, u64 device_sectors);

/* Where a slot begins.  One past the last slot gives the size needed. */
static inline u64 aclb_slot_sector(const struct aclb_geometry *geometry,
				   u32 slot)
{
	return geometry->data_start + (u64)slot * geometry->block_sectors;
}

static inline u32 aclb_page_records(const struct aclb_geometry *geometry)
{
	return geometry->sector_records * ACLB_PAGE_SECTORS;
}

static inline u64 aclb_page_sector(u32 page)
{
	return ACLB_RECORDS_START + (u64)page * ACLB_PAGE_SECTORS;
}

#endif /* ACLB_FORMAT_LAYOUT_H */
