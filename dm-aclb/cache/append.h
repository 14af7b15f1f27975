/* SPDX-License-Identifier: GPL-2.0-only */
/* Giving a locked block new cells.  Nothing here blocks. */
#ifndef ACLB_CACHE_APPEND_H
#define ACLB_CACHE_APPEND_H

#include "cache/block.h"

#define ACLB_MAX_MIRRORS	2

/* A run of a block's sectors, in neighbouring cells of each of some members. */
struct aclb_append {
	u64 generation;
	u16 first;
	u16 end;
	u8 nr_copies;		/* 0 if it has no cells */
	struct aclb_cell *cells[ACLB_MAX_MIRRORS];	/* the first of each copy */
	struct aclb_location locations[ACLB_MAX_MIRRORS];
};

static inline unsigned int aclb_append_cells(const struct aclb_append *append)
{
	return DIV_ROUND_UP(append->end - append->first, ACLB_CELL_SECTORS);
}

/* Whether blocks that have no claimed cell may be kept as pages. */
bool aclb_append_allowed(const struct aclb_cache *cache);

/* Several appends that do not overlap may share one, and are then finished together. */
static inline u64 aclb_append_generation(struct aclb_block *block)
{
	return ++block->shard->generation;
}

/*
 * Give @append, whose first three fields are set, pending cells on @copies drives.  Returns
 * -ENOSPC if there are none, or -EAGAIN if the lender has been asked to make room.
 */
int aclb_append_reserve(struct aclb_block *block, struct aclb_append *append, unsigned int copies,
			const struct aclb_alloc_request *request);

/* Have the next commit claim the cells, whose checksums are set, though they are pending. */
void aclb_append_claim_early(struct aclb_block *block, const struct aclb_append *append);

/*
 * The pending cells of @generation have been written.  Their @valid sectors become valid, and
 * their @dirty ones, if any, replace those of older cells.  Returns true if that takes
 * another commit.
 */
bool aclb_append_finish(struct aclb_block *block, u64 generation, const unsigned long *valid,
			const unsigned long *dirty);

/* Give up those that are still pending. */
void aclb_append_abandon(struct aclb_block *block, u64 generation);

#endif /* ACLB_CACHE_APPEND_H */
