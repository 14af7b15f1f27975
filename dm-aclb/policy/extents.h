/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What has lately been asked of each extent of the origin.  The array is
 * described in extents.c.
 *
 * Any number of CPUs may use it at once, with no lock.  A race can lose or garble
 * one extent's figures, which steer only what is cached.
 */
#ifndef ACLB_POLICY_EXTENTS_H
#define ACLB_POLICY_EXTENTS_H

#include "params.h"

#define ACLB_EXTENT_SHIFT	11
#define ACLB_EXTENT_SECTORS	((u32)BIT(ACLB_EXTENT_SHIFT))

/* The whole of a share. */
#define ACLB_SHARE_ONE		255U

/* A request as the application issued it, before any split. */
struct aclb_request {
	u64 sector;
	u32 sectors;
	u32 run_sectors;	/* of the requests in sequence that led up to it */
	bool write;
	bool metadata;		/* a filesystem has marked it so */
};

struct aclb_extent {
	u64 members;		/* that its blocks were placed on */
	u32 tag;
	u32 run_sectors;	/* that end at @next */
	u32 variance;		/* of the size of requests, in sectors squared */
	u32 promoted_s;		/* when a block was last cached */
	u16 mean_16ths;		/* of that size, in sixteenths of a sector */
	u16 next;		/* sector of the extent after the last request */
	u8 frequency;		/* visits, halved with each age */
	u8 age;
	u8 sequential_share;
	u8 write_share;
};

struct aclb_extents {
	struct aclb_extent *entries;
	u64 pool_sectors;
	u32 size;
	u32 age_blocks;
	u64 passed_blocks;
	u8 age;
};

/* How many extents to keep for a pool of @slots. */
u32 aclb_extents_size(u64 slots);

/* There are aclb_extents_size() @entries, zeroed. */
void aclb_extents_init(struct aclb_extents *extents, struct aclb_extent *entries, u64 slots,
		       u32 block_sectors);

/* The pool has come to have @slots.  The number of extents stays. */
static inline void aclb_extents_set_slots(struct aclb_extents *extents, u64 slots,
					  u32 block_sectors)
{
	WRITE_ONCE(extents->age_blocks, max(slots, 1ULL));
	WRITE_ONCE(extents->pool_sectors, slots * block_sectors);
}

/*
 * Count @request in the extent that has @sector, and return that.  Call it for
 * each extent of the request, in order; the first call sets its run_sectors.
 */
struct aclb_extent *aclb_extents_note(struct aclb_extents *extents,
				      struct aclb_request *request, u64 sector);

/* A block that is read ahead will hit, but it was no more in the cache than a miss. */
static inline void aclb_extents_pass_block(struct aclb_extents *extents)
{
	WRITE_ONCE(extents->passed_blocks, READ_ONCE(extents->passed_blocks) + 1);
}

/* Time is measured in those and in blocks that missed, of which this is the count so far. */
static inline void aclb_extents_set_time(struct aclb_extents *extents, u64 blocks)
{
	u8 age = div_u64(blocks + READ_ONCE(extents->passed_blocks), extents->age_blocks);

	if (age != extents->age)
		WRITE_ONCE(extents->age, age);
}

#endif /* ACLB_POLICY_EXTENTS_H */
