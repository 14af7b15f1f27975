/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The dirty data that a pool's slot tables claim, by volume and sector.  Only
 * dirty slots take memory, and less than they did in the module.
 */
#ifndef ACLB_OFFLINE_CLAIMS_H
#define ACLB_OFFLINE_CLAIMS_H

#include "format/findings.h"
#include "lib/device/device.h"

#define CHUNK_PAGES	256U	/* of a slot table, read or written at a time */
#define NO_BLOCK	U64_MAX

struct ledger {
	u32 slot;
	u64 sound[ACLB_RECORD_WORDS];	/* the sectors whose records have been read */
};

/* One member's part of it.  Its findings include the counts of damage and of claims. */
struct page_log {
	u32 nr_ledgers;
	struct ledger *ledgers;		/* for free() */
	u32 claimed_cells;
	u32 damaged_sectors;
	u32 unreadable_cells;		/* of those that are not settled */
	u32 rotten_cells;		/* see verify_dirty() */
	bool contradictory;
};

struct slot_table {
	struct aclb_geometry geometry;
	struct aclb_findings findings;
	u64 valid_sectors;
	struct aclb_volume_set cached;	/* the volumes that have some of those */
	bool claims_twice;		/* some block */
	bool has_annex;
	struct page_log log;
};

struct claim {
	u64 block;
	u64 generation;
	u32 slot_nr;
	u8 ssd;
	bool settled;
	bool unsynced;
	u64 dirty[];
};

/* Set @words, and leave the rest 0. */
struct claims {
	unsigned int words;	/* in a bitmap of a block's sectors */
	size_t count;
	size_t room;
	void *all;		/* for free() */
};

struct block_claims {
	u32 volume;
	unsigned int count;
	const struct claim *claims[ACLB_MAX_MEMBERS];	/* the one that prevails first */
};

static inline bool has_bit(const u64 *bitmap, u64 bit)
{
	return bitmap[bit / 64] & BIT_ULL(bit % 64);
}

static inline void add_bit(u64 *bitmap, u64 bit)
{
	bitmap[bit / 64] |= BIT_ULL(bit % 64);
}

/* With no bit set, for free(). */
u64 *slot_bitmap(const struct aclb_geometry *geometry);

/* Of a slot table or a ledger.  A page that cannot be read comes out as one that is damaged. */
void metadata_read(const struct device *device, u64 sector, u32 pages, u8 *data);

/* The slot has a claim, a claimed cell or a ledger, which the annex has to make way for. */
void slot_table_note_held(struct slot_table *slot_table, u32 slot);

void page_log_add_ledger(struct page_log *log, u32 slot);

/* Add those of SSD number @ssd, and fill in @slot_table, whose geometry is given. */
void claims_read(struct claims *claims, unsigned int ssd, const struct device *device,
		 const u8 *member_uuid, struct slot_table *slot_table);

/* After the last is read.  Returns a mask of the SSDs that claim some block twice. */
u64 claims_sort(struct claims *claims);

/* Add the slots of SSD number @ssd that have a claim to the bitmap @slots. */
void claims_mark_slots(const struct claims *claims, unsigned int ssd, u64 *slots);

/* The claims on the next block that has any.  @cursor begins at 0. */
bool claims_next(const struct claims *claims, size_t *cursor, struct block_claims *block);

/* Which block that will be, or NO_BLOCK. */
u64 claims_block_at(const struct claims *claims, size_t cursor);

/* Whether the block that includes @address has a claimed slot. */
bool claims_cover(const struct claims *claims, u64 address);

#endif /* ACLB_OFFLINE_CLAIMS_H */
