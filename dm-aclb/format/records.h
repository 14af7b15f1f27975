/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The slot table.  Each 512-byte sector holds whole records and is sealed on
 * its own, so a torn write leaves every sector either old or new.
 */
#ifndef ACLB_FORMAT_RECORDS_H
#define ACLB_FORMAT_RECORDS_H

#include "layout.h"

#define ACLB_RECORD_AREA	496U	/* bytes of a sector before the seal */
#define ACLB_RECORD_WORDS	(ACLB_MAX_BLOCK_SECTORS / 64)

/*
 * What a slot holds, with a bit for each sector of the block.  The dirty bits
 * are the slot's claim: they say that the origin must not be believed.  A
 * record with no valid bit is a hint that the block is worth caching.
 */
struct aclb_record {
	u64 block;		/* its first sector's address, in blocks */
	bool used;
	bool ledger;		/* instead: see ledger.h */
	bool unsynced;		/* the claim's mirror may hold other data */
	bool anchored;		/* the operator has pinned its block */
	bool settled;		/* its checksums are those of its data: see annex.h */
	u64 valid[ACLB_RECORD_WORDS];
	u64 dirty[ACLB_RECORD_WORDS];
};

/* One sector of records.  The masks have a bit for each. */
struct aclb_records_summary {
	u64 generation;
	u32 clean;		/* all valid, and neither dirty nor anchored */
	u32 dirty;		/* all dirty, and neither unsynced nor anchored */
	u32 others;		/* not free either; these have to be decoded */
	u32 settled;
	u64 blocks[ACLB_RECORD_AREA / (3 * sizeof(u64))];	/* of the clean and the dirty */
};

static inline u32 aclb_record_bytes(u32 block_sectors)
{
	return sizeof(__le64) + 2 * block_sectors / 8;
}

/* Store a used record, or a ledger's, as number @nr of @sector, which began as zeroes. */
void aclb_record_encode(void *sector, const struct aclb_geometry *geometry,
			unsigned int nr, const struct aclb_record *record);

/* Only for a sector that aclb_records_verify() has passed. */
void aclb_record_decode(const void *sector, const struct aclb_geometry *geometry,
			unsigned int nr, struct aclb_record *record);

/* @position is the sector's number within the slot table. */
void aclb_records_seal(void *sector, const u8 *member_uuid, u32 position,
		       u64 generation);

/* Fill @data with @pages pages of free slots, for the slot table from @first_page on. */
void aclb_records_format(void *data, const u8 *member_uuid, u32 first_page, u32 pages);

/*
 * Whether @sector was sealed by this member for this position, and all of its
 * records make sense.  If so, @generation is set.
 */
bool aclb_records_verify(const void *sector, const struct aclb_geometry *geometry,
			 const u8 *member_uuid, u32 position, u64 *generation);

/* Likewise, and say what it has. */
bool aclb_records_summarise(const void *sector, const struct aclb_geometry *geometry,
			    const u8 *member_uuid, u32 position,
			    struct aclb_records_summary *summary);

#endif /* ACLB_FORMAT_RECORDS_H */
