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

struct slot_table {
	struct aclb_geometry geometry;
	struct aclb_findings findings;
	u64 valid_sectors;
	struct aclb_volume_set cached;	/* the volumes that have some of those */
};

struct claim {
	u64 block;
	u64 generation;
	u32 slot_nr;
	u32 ssd;
	u64 dirty[];
};

/* Set @words, and leave the rest 0. */
struct claims {
	unsigned int words;	/* in a bitmap of a block's sectors */
	bool drop_lone;		/* see aclb_roster_drops_lone() */
	size_t count;
	size_t room;
	void *all;		/* for free() */
};

struct dirty_block {
	u32 volume;
	u64 sector;		/* of that volume's origin, where the block begins */
	u64 end;		/* after the last that is claimed */
	u64 dirty[ACLB_RECORD_WORDS];
	unsigned int dirty_sectors;
	unsigned int lone_sectors;
	unsigned int nr_claims;
	const struct claim *claims[ACLB_MAX_MEMBERS];	/* the one that prevails first */
};

static inline bool has_sector(const u64 *bitmap, unsigned int sector)
{
	return bitmap[sector / 64] & BIT_ULL(sector % 64);
}

/* Pages of a slot table.  One that cannot be read comes out as one that is damaged. */
void slot_table_read(const struct device *device, u32 first, u32 count, u8 *data);

/* Add those of SSD number @ssd, and fill in @slot_table, whose geometry is given. */
void claims_read(struct claims *claims, unsigned int ssd, const struct device *device,
		 const u8 *member_uuid, struct slot_table *slot_table);

/* After the last is read.  Returns a mask of the SSDs that claim some block twice. */
u64 claims_sort(struct claims *claims);

/* The next block that has a claim, if any.  @cursor begins at 0. */
bool claims_next(const struct claims *claims, size_t *cursor, struct dirty_block *block);

/* Whether any block that has a claim includes this sector of that volume. */
bool claims_cover(const struct claims *claims, u32 volume, u64 sector);

#endif /* ACLB_OFFLINE_CLAIMS_H */
