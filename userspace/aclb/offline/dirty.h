/* SPDX-License-Identifier: GPL-2.0-only */
/* The dirty data of a stopped pool, block by block, whether slots or cells have it. */
#ifndef ACLB_OFFLINE_DIRTY_H
#define ACLB_OFFLINE_DIRTY_H

#include "offline.h"

struct dirty_block {
	u32 volume;
	u64 sector;			/* of that volume's origin, where the block begins */
	u64 end;			/* after the last that is claimed; 0 if none is */
	u64 in_cells[ACLB_RECORD_WORDS];
	u64 in_slots[ACLB_RECORD_WORDS];	/* and in no cell */
	unsigned int dirty_sectors;
	unsigned int lone_sectors;
	struct cell_run cells;
	struct block_claims slots;
};

/* It begins as zeroes. */
struct dirty_cursor {
	size_t claim;
	size_t cell;
};

/* The next block that has a claim of either kind, if any, by volume and sector. */
bool dirty_next(const struct offline_pool *pool, struct dirty_cursor *cursor,
		struct dirty_block *block);

/* Whether any block that has a claim includes this sector of that volume. */
bool dirty_covers(const struct offline_pool *pool, u32 volume, u64 sector);

/*
 * Read the sectors that are dirty in cells to their places in @data, which has room for a
 * block.  @found gets those that some mirror has intact.  @scratch is a cell's device_buffer().
 */
void dirty_read_cells(const struct offline_pool *pool, const struct dirty_block *block, u8 *data,
		      u8 *scratch, u64 *found);

#endif /* ACLB_OFFLINE_DIRTY_H */
