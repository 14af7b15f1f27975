/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether data is kept as pages or as a whole block, and where pages go.  The rules are in
 * paging.c.  Nothing here blocks, and a race only loses a count.
 */
#ifndef ACLB_POLICY_PAGING_H
#define ACLB_POLICY_PAGING_H

#include "../format/ledger.h"
#include "extents.h"

/* The module's memory for each cell of a ledger. */
#define ACLB_CELL_RAM_BYTES	32U

/* The value of page_ram_mib that leaves it to the pool's size. */
#define ACLB_PAGE_RAM_AUTO	U32_MAX

/* How often one stream has soon come back to a block for other sectors.  It starts as zeroes. */
struct aclb_locality {
	u16 misses;	/* small ones, in blocks that had no slot */
	u16 returns;
};

/* A read that has missed. */
struct aclb_page_miss {
	unsigned int block_sectors;
	unsigned int paged_sectors;	/* of its block, that are in cells */
	bool roomy;			/* the pool is half empty, and may cache anything */
};

/* How full one member's part of the log is, in cells. */
struct aclb_log_level {
	u64 known;	/* that its ledgers have records for */
	u64 placed;	/* those of them whose segments have slots */
	u64 used;
	u64 dead;	/* used, but overwritten since */
	u64 spent;	/* of segments that have gained a hole since they were last discarded */
};

/* The most memory that the log may take, in a pool of @pool_sectors. */
u64 aclb_paging_budget(u32 page_ram_mib, u64 pool_sectors);

/* For a write to a block that has no claim of either kind.  It is @durable if it has FUA. */
bool aclb_paging_suits_write(const struct aclb_request *request, bool durable,
			     unsigned int block_sectors);

/* Whether a read is of the kind that may be cached as pages, and so is to be counted. */
bool aclb_paging_is_small(const struct aclb_request *request, unsigned int block_sectors);

/* For such a read, of a block that has no slot.  This counts it. */
bool aclb_paging_suits_miss(struct aclb_locality *locality, const struct aclb_page_miss *miss);

/* The block of such a read has soon been read elsewhere, for the first time. */
void aclb_paging_note_return(struct aclb_locality *locality);

/* Whether to fill the holes in old segments before taking another slot. */
bool aclb_paging_fills_holes(const struct aclb_log_level *level);

/* Whether it takes more blocks, even if it can get no more ledgers. */
bool aclb_paging_has_spare(const struct aclb_log_level *level);

/* Whether it is time to get another ledger, and to make dead cells free. */
bool aclb_paging_wants_ledger(const struct aclb_log_level *level, unsigned int block_sectors,
			      u32 slots);
bool aclb_paging_wants_sweep(const struct aclb_log_level *level);

/*
 * How many of the pool's @claimed slots count against a volume.  Its claims would fill @own_room
 * slots if they were packed, and those of all volumes @pool_room.
 */
u64 aclb_paging_own_claimed(u64 claimed, u64 own_room, u64 pool_room);

#endif /* ACLB_POLICY_PAGING_H */
