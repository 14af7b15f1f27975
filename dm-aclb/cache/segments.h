/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One member's part of the page log: which cells are free, and the slots that they are in.
 * Nothing here blocks.  Except where noted, the caller has interrupts off, as a block's lock
 * does, and not the lock of the member's slots.
 */
#ifndef ACLB_CACHE_SEGMENTS_H
#define ACLB_CACHE_SEGMENTS_H

#include "cache/cache.h"

static inline const struct aclb_log_segment *aclb_cell_segment(const struct aclb_cache *cache,
							       const struct aclb_cell *cell)
{
	unsigned int nr = cell->nr * ACLB_CELL_SECTORS >> cache->block_shift;

	return &aclb_cell_ledger(cell)->segments[nr];
}

/* The segment's slot, which the cell keeps from other use. */
struct aclb_slot *aclb_cell_slot(const struct aclb_cache *cache, const struct aclb_cell *cell);

/* The tag of the stream that is charged for that.  It may be out of date. */
static inline u16 aclb_cell_owner(const struct aclb_cache *cache, const struct aclb_cell *cell)
{
	return READ_ONCE(aclb_cell_slot(cache, cell)->owner);
}

/* The sector of that slot at which the cell begins. */
static inline unsigned int aclb_cell_offset(const struct aclb_cache *cache,
					    const struct aclb_cell *cell)
{
	return cell->nr * ACLB_CELL_SECTORS & (cache->block_sectors - 1);
}

/* These two need no lock, and their answers may be out of date. */
struct aclb_log_level aclb_member_log_level(const struct aclb_member *member);

static inline bool aclb_member_wants_ledger(const struct aclb_member *member,
					    const struct aclb_log_level *level)
{
	return aclb_paging_wants_ledger(level, member->geometry.block_sectors,
					member->geometry.slots) &&
	       aclb_clock_has_room(&member->slots->clock);
}

/* As aclb_lane_take(), from a new segment in @slot, which was taken and may go back. */
struct aclb_cell *aclb_segments_take_new(struct aclb_cache *cache, struct aclb_member *member,
					 aclb_slot_t slot, u16 owner, unsigned int count);

/* While loading: use @cell, whose segment is in @slot, for @address.  False if that cannot be. */
bool aclb_segments_adopt(struct aclb_cache *cache, struct aclb_cell *cell, aclb_slot_t slot,
			 sector_t address);

/* Make the segment of @cell, which is used, @owner's. */
void aclb_segment_take_over(struct aclb_cache *cache, const struct aclb_cell *cell, u16 owner);

/* Take a cell that is not claimed out of the index, and make it free. */
void aclb_cell_free(struct aclb_cache *cache, struct aclb_cell *cell);

/* For ACLB_CELL_CLAIMED and ACLB_CELL_DEAD, which are counted. */
void aclb_cell_set_flag(struct aclb_cache *cache, struct aclb_cell *cell,
			enum aclb_cell_flag flag, bool on);

/* The page of its member's records that has the cell's; see aclb_member_outdate_page(). */
u32 aclb_cell_page(const struct aclb_member *member, const struct aclb_cell *cell);

/*
 * Drop the pages of the segment in @slot that have not been read since the last call, or if it
 * goes only @whole, all or none.  True if the slot is then the caller's, to move in its clock.
 * Needs the lock of the member's slots, and that of the shard @locked.
 */
bool aclb_segment_evict(struct aclb_cache *cache, struct aclb_slot *slot, bool whole,
			struct aclb_shard *locked);

/* The rest take the lock of the member's slots, and need interrupts on. */

/*
 * If @slot is a segment, the block of its first used cell from *@nr on, which is then moved
 * past that.  Otherwise, and after the last, ACLB_NO_BLOCK.  Sets the cell's @flags.
 */
aclb_block_t aclb_segment_next_block(const struct aclb_cache *cache, struct aclb_member *member,
				     const struct aclb_slot *slot, u8 *nr, u8 *flags);

/* Let a ledger have segments. */
void aclb_ledger_open(struct aclb_member *member, struct aclb_ledger *ledger);

/* Free its empty segments.  If that leaves none, let it have no more, and return true. */
bool aclb_ledger_close(struct aclb_cache *cache, struct aclb_member *member,
		       struct aclb_ledger *ledger);

#endif /* ACLB_CACHE_SEGMENTS_H */
