/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The claimed cells of a pool's page log, and which of them prevail.  Each takes as much
 * memory as it did in the module; clean ones take none.
 */
#ifndef ACLB_OFFLINE_CELLS_H
#define ACLB_OFFLINE_CELLS_H

#include "format/ledger.h"

struct cell_claim {
	u64 address;
	u64 generation;
	u64 position;	/* the sector of its SSD where its data begins */
	u32 checksum;
	u8 ssd;
	u8 sectors;
	u8 dirty;	/* after cells_reconcile(), only where it prevails */
};

/* Set @block_sectors, and leave the rest 0. */
struct cells {
	u32 block_sectors;
	size_t count;
	size_t room;
	struct cell_claim *all;	/* for free() */
};

/* Neighbours in the array: those of one block, or mirrors. */
struct cell_run {
	struct cell_claim *first;
	struct cell_claim *end;
};

#define for_each_cell(cell, run) \
	for (struct cell_claim *(cell) = (run).first; (cell) != (run).end; (cell)++)

void cells_add(struct cells *cells, const struct cell_claim *cell);

/* After the last is added: sort them by block, and apply rules 2 and 3 of format.rst. */
void cells_reconcile(struct cells *cells, bool drop_lone);

/* The number of a cell's block, and where in it the cell begins. */
u64 cell_block(const struct cells *cells, const struct cell_claim *cell);
unsigned int cell_offset(const struct cells *cells, const struct cell_claim *cell);

/* Those from @index on that are of that block.  There may be none. */
struct cell_run cells_of_block(const struct cells *cells, size_t index, u64 block);

/* Take the newest cell off @rest, with its mirrors.  False if there is none. */
bool cells_next_mirrors(struct cell_run *rest, struct cell_run *mirrors);

/* The sectors that at least one of them has dirty, and in @twice those that two have. */
u8 mirrors_dirty(struct cell_run mirrors, u8 *twice);

/* Whether the block that includes @address has a claimed cell. */
bool cells_cover(const struct cells *cells, u64 address);

#endif /* ACLB_OFFLINE_CELLS_H */
