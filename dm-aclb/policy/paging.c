// SPDX-License-Identifier: GPL-2.0-only
/*
 * A whole block takes an eighth of the RAM that its pages would, and a miss fetches it for
 * next to no more of the disk's time.  But if only one page of it is used, it takes sixteen
 * times the room.
 *
 * Small writes are kept as pages, unless they go on from a run that is no longer small.  Such
 * a run tends to fill its block, which then outlasts its pages in the cache.  A durable write
 * may be larger, and in any run, because it is acknowledged sooner as pages.
 *
 * A small miss fetches the whole block while the pool is half empty, and after that for as long as
 * the stream soon comes back to enough blocks for other sectors.  worth.c sees that, and may still
 * find a whole block worth keeping for later.  So scattered pages need not evict the first blocks.
 *
 * Segments wait in the eviction queues like blocks.  When its turn comes, a segment loses the
 * pages that have not been read since the last, and goes if that leaves none.  So the room
 * that pages have follows their use.  New pages fill the holes once those have added up.
 */
#include "paging.h"

#define SMALL_SHARE	4	/* of a block, at most */
#define DURABLE_SHARE	2

#define REMEMBERED	1024	/* misses */
#define FIRST_MISSES	64	/* before a new stream's record is believed */
#define RETURN_SHARE	16	/* whole blocks pay if one in so many is returned to */
#define DENSE_SHARE	4	/* or if a block has one in so many of its sectors cached */

#define HOLE_SHARE	8
#define SPARE_SHARE	8	/* is kept for overwriting the pages that there are */
#define DEAD_SHARE	8
#define LEAST_DEAD	64

/* The default budget holds this share of the pool, and at least so many bytes. */
#define AUTO_SHARE	10
#define AUTO_LEAST	(4ULL << 30)

u64 aclb_paging_budget(u32 page_ram_mib, u64 pool_sectors)
{
	if (page_ram_mib != ACLB_PAGE_RAM_AUTO)
		return (u64)page_ram_mib << 20;
	return max(div_u64(pool_sectors, AUTO_SHARE * ACLB_CELL_SECTORS),
		   AUTO_LEAST / ACLB_CELL_BYTES) * ACLB_CELL_RAM_BYTES;
}

bool aclb_paging_suits_write(const struct aclb_request *request, bool durable,
			     unsigned int block_sectors)
{
	if (durable)
		return request->sectors <= block_sectors / DURABLE_SHARE;
	return request->sectors <= block_sectors / SMALL_SHARE &&
	       request->run_sectors < block_sectors / SMALL_SHARE;
}

bool aclb_paging_is_small(const struct aclb_request *request, unsigned int block_sectors)
{
	return request->sectors <= block_sectors / SMALL_SHARE && !request->run_sectors;
}

void aclb_paging_note_return(struct aclb_locality *locality)
{
	WRITE_ONCE(locality->returns, min(READ_ONCE(locality->returns) + 1, REMEMBERED));
}

static void note_miss(struct aclb_locality *locality)
{
	u16 misses = READ_ONCE(locality->misses) + 1;

	if (misses >= REMEMBERED) {
		misses /= 2;
		WRITE_ONCE(locality->returns, READ_ONCE(locality->returns) / 2);
	}
	WRITE_ONCE(locality->misses, misses);
}

bool aclb_paging_suits_miss(struct aclb_locality *locality, const struct aclb_page_miss *miss)
{
	note_miss(locality);
	return !miss->roomy && miss->paged_sectors < miss->block_sectors / DENSE_SHARE &&
	       READ_ONCE(locality->returns) * RETURN_SHARE + FIRST_MISSES <
	       READ_ONCE(locality->misses);
}

bool aclb_paging_fills_holes(const struct aclb_log_level *level)
{
	return level->placed - level->used > level->placed / HOLE_SHARE;
}

bool aclb_paging_has_spare(const struct aclb_log_level *level)
{
	return level->known - level->used > level->known / SPARE_SHARE;
}

bool aclb_paging_wants_ledger(const struct aclb_log_level *level, unsigned int block_sectors,
			      u32 slots)
{
	/* The new ledger takes a slot itself. */
	return level->known - level->placed < aclb_ledger_cells(block_sectors) / 2 &&
	       level->known + aclb_segment_cells(block_sectors) <
	       (u64)slots * aclb_segment_cells(block_sectors);
}

bool aclb_paging_wants_sweep(const struct aclb_log_level *level)
{
	return level->dead > LEAST_DEAD + level->used / DEAD_SHARE;
}

/* Or else thinly claimed segments could fill the pool, and no volume have enough to clean. */
u64 aclb_paging_own_claimed(u64 claimed, u64 own_room, u64 pool_room)
{
	return pool_room < claimed ? div64_u64(own_room * claimed, max(pool_room, 1ULL)) : own_room;
}
