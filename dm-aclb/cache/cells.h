/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The cells of a locked block, newest first, and every change that can be made to them.  A
 * valid sector of a cell is a copy like any other; block.h has what looks at both kinds.
 * Documentation/design.rst gives the rules for their claims.
 */
#ifndef ACLB_CACHE_CELLS_H
#define ACLB_CACHE_CELLS_H

#include "cache/block.h"

/* The first cell of the block in the chain that starts at @link. */
static __always_inline struct aclb_cell *aclb_find_cell(const struct aclb_block *block, u32 link)
{
	sector_t start = aclb_block_start(block->cache, block->number);

	while (link != ACLB_NO_LINK) {
		struct aclb_cell *cell = aclb_log_cell(&block->cache->log, link);

		if (cell->address - start < block->cache->block_sectors)
			return cell;
		link = cell->next;
	}
	return NULL;
}

static inline struct aclb_cell *aclb_first_cell(const struct aclb_block *block)
{
	lockdep_assert_held(&block->shard->lock);
	if (!block->shard->nr_cell_buckets)
		return NULL;
	return aclb_find_cell(block, *aclb_cell_chain(block->shard, block->number));
}

#define aclb_for_each_cell(cell, block) \
	for (cell = aclb_first_cell(block); cell; cell = aclb_find_cell(block, (cell)->next))

/* Its first sector in the block. */
static inline unsigned int aclb_cell_first(const struct aclb_block *block,
					   const struct aclb_cell *cell)
{
	return cell->address & (block->cache->block_sectors - 1);
}

/* The mask of all of its sectors. */
static inline u8 aclb_cell_all(const struct aclb_cell *cell)
{
	return U8_MAX >> (ACLB_CELL_SECTORS - 1 - cell->last);
}

static inline bool aclb_cell_on(const struct aclb_cell *cell, unsigned long members)
{
	return members & BIT(aclb_cell_member(cell));
}

static inline bool aclb_cell_within(const struct aclb_block *block, const struct aclb_cell *cell,
				    unsigned int first, unsigned int end)
{
	return aclb_cell_first(block, cell) < end &&
	       aclb_cell_first(block, cell) + cell->last >= first;
}

/* Mirrors are neighbours.  @other may be NULL. */
static inline bool aclb_cells_mirror(const struct aclb_cell *cell, const struct aclb_cell *other)
{
	return other && other->generation == cell->generation && other->address == cell->address;
}

/* Which of the block's @sectors the cell covers, as a mask of its own. */
static inline u8 aclb_cell_mask(const struct aclb_block *block, const struct aclb_cell *cell,
				const unsigned long *sectors)
{
	unsigned int first = aclb_cell_first(block, cell), bit = first % BITS_PER_LONG;
	const unsigned long *word = &sectors[BIT_WORD(first)];
	unsigned long mask = word[0] >> bit;

	if (bit + cell->last >= BITS_PER_LONG)
		mask |= word[1] << (BITS_PER_LONG - bit);
	return mask & aclb_cell_all(cell);
}

/* The reverse. */
static inline void aclb_cell_add_to(const struct aclb_block *block, const struct aclb_cell *cell,
				    u8 mask, unsigned long *sectors)
{
	unsigned int first = aclb_cell_first(block, cell), bit = first % BITS_PER_LONG;
	unsigned long *word = &sectors[BIT_WORD(first)];

	word[0] |= (unsigned long)mask << bit;
	if (bit + cell->last >= BITS_PER_LONG)
		word[1] |= mask >> (BITS_PER_LONG - bit);
}

/* Where its data is.  The slot is not pinned. */
struct aclb_location aclb_cell_location(const struct aclb_block *block,
					const struct aclb_cell *cell);

/* These three are as their namesakes in block.h, for the cells on @members alone. */
void aclb_cells_view_within(const struct aclb_block *block, unsigned long members,
			    unsigned int first, unsigned int end, struct aclb_view *view);
unsigned long aclb_cells_members(const struct aclb_block *block, u8 flags);
struct aclb_cell *aclb_cells_source(const struct aclb_block *block, unsigned long members,
				    unsigned int first, unsigned int *end);

static inline void aclb_cells_view(const struct aclb_block *block, unsigned long members,
				   struct aclb_view *view)
{
	aclb_cells_view_within(block, members, 0, ACLB_MAX_BLOCK_SECTORS, view);
}

bool aclb_cells_claimed(const struct aclb_block *block);

/* Count a read in favour of the cells that it is of.  Returns true if any was unread. */
bool aclb_cells_note_read(const struct aclb_block *block, unsigned int first, unsigned int end);

/* Likewise, for the cells on @members. */
void aclb_cells_forget_clean(struct aclb_block *block, unsigned long members,
			     const unsigned long *sectors);
void aclb_cells_mark_clean(struct aclb_block *block, const unsigned long *sectors);
bool aclb_cells_purge(struct aclb_block *block, unsigned int member);

/* Clean data needs just one copy. */
void aclb_cells_drop_mirrors(struct aclb_block *block);

/* Make holes of the clean cells that have not been read lately. */
void aclb_cells_drop_unread(struct aclb_block *block);

/* Its record is out of date.  If that is in its claim, it is @urgent for the next commit. */
void aclb_cell_outdate(struct aclb_cache *cache, struct aclb_cell *cell, bool urgent);

/* Its record may come to be claimed. */
void aclb_cell_claim(struct aclb_block *block, struct aclb_cell *cell);

/* Leave it no sector, and no say over older cells. */
void aclb_cell_abandon(struct aclb_block *block, struct aclb_cell *cell);

/* Whether its record must stay claimed, because an older one might otherwise prevail. */
bool aclb_cell_hides_claim(const struct aclb_block *block, const struct aclb_cell *cell);

/* Its record is durable, and not claimed. */
void aclb_cell_release(struct aclb_block *block, struct aclb_cell *cell);

/* For aclb_block_unlock(). */
void aclb_cells_settle(struct aclb_block *block);

#endif /* ACLB_CACHE_CELLS_H */
