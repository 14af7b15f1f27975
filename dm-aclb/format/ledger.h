/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A ledger is a slot that holds the records of the page log's cells.  As in the slot table,
 * each sector is sealed on its own, so a torn write leaves every record either old or new.
 *
 * Its records are in ACLB_LEDGER_SEGMENTS groups.  Each group describes the cells of one
 * segment, in their order.
 */
#ifndef ACLB_FORMAT_LEDGER_H
#define ACLB_FORMAT_LEDGER_H

#include "layout.h"

#define ACLB_CELL_SECTORS	8U
#define ACLB_CELL_BYTES		(ACLB_CELL_SECTORS * ACLB_SECTOR_BYTES)
#define ACLB_SECTOR_CELLS	16U	/* records in a sector of a ledger */
#define ACLB_PAGE_CELLS		(ACLB_SECTOR_CELLS * ACLB_PAGE_SECTORS)
#define ACLB_LEDGER_SEGMENTS	(ACLB_SECTOR_CELLS * ACLB_CELL_SECTORS)
#define ACLB_GENERATION_BITS	48

/* What a cell holds: a run of one block's sectors.  The masks have a bit for each. */
struct aclb_cell_record {
	u64 address;		/* of the first sector */
	u64 generation;		/* orders the cells of one block; mirrors have the same */
	u32 checksum;		/* of the data */
	u32 slot;		/* of the segment */
	u8 sectors;		/* 0 if the cell is free */
	u8 valid;		/* and clean */
	u8 dirty;
	bool claimed;		/* it overrules older cells, in all of its sectors */
	bool settled;		/* the data was durable before this record was written */
};

static inline u32 aclb_segment_cells(u32 block_sectors)
{
	return block_sectors / ACLB_CELL_SECTORS;
}

static inline u32 aclb_ledger_cells(u32 block_sectors)
{
	return block_sectors * ACLB_SECTOR_CELLS;
}

/* Where the data is of a ledger's record @nr, whose segment is in @slot. */
static inline u64 aclb_cell_sector(const struct aclb_geometry *geometry, u32 slot, u32 nr)
{
	return aclb_slot_sector(geometry, slot) +
	       (u64)nr * ACLB_CELL_SECTORS % geometry->block_sectors;
}

/* A cell's checksum is taken in pieces, from this seed. */
#define ACLB_CELL_SEED		U32_MAX

/* Store a used record as number @nr of @sector, which began as zeroes. */
void aclb_cell_encode(void *sector, unsigned int nr, const struct aclb_cell_record *record);

/* Only for a sector that aclb_ledger_verify() has passed. */
void aclb_cell_decode(const void *sector, unsigned int nr, struct aclb_cell_record *record);

/* @position is the sector's number on the member. */
void aclb_ledger_seal(void *sector, const u8 *member_uuid, u64 position);

/* Whether @sector was sealed by this member for this position, and its records make sense. */
bool aclb_ledger_verify(const void *sector, const struct aclb_geometry *geometry,
			const u8 *member_uuid, u64 position);

#endif /* ACLB_FORMAT_LEDGER_H */
