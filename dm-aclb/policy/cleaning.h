/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When to write dirty data back, and in what order.  The rules are in cleaning.c.
 * One worker owns a struct aclb_cleaning.  Only the caller's own functions may block.
 */
#ifndef ACLB_POLICY_CLEANING_H
#define ACLB_POLICY_CLEANING_H

#include "eviction.h"

#define ACLB_BATCH_BLOCKS	32
#define ACLB_SWEEP_BLOCKS	4096

/* After so long with no request, background work has the devices to itself. */
#define ACLB_IDLE_MS		1000

/* After so long with no request, a volume is silent. */
#define ACLB_SILENT_MS		5000

/* A long sequential write is taken to have the origin for so long after its last request. */
#define ACLB_STREAM_MS		200

struct aclb_dirty_level {
	u64 claimed;
	u64 slots;	/* that dirty data may have */
	u64 packed;	/* what the claims would take if no segment had a hole */
};

/* Starts as zeroes. */
struct aclb_cleaning {
	bool above_high;	/* and not back down to the low mark yet */

	/* Blocks that were dirty, in ascending order. */
	unsigned int next;
	unsigned int count;
	u32 sweeps;		/* that have begun; anyone may read it */
	u64 sweep[ACLB_SWEEP_BLOCKS];
};

/* The cleaner has a hand for each, on each member. */
enum aclb_claims {
	ACLB_WHOLE_BLOCKS,
	ACLB_SEGMENTS,
	ACLB_ALL_CLAIMS,
	ACLB_NR_CLAIMS
};

static inline bool aclb_claims_include(enum aclb_claims kind, bool segment)
{
	return kind != (segment ? ACLB_WHOLE_BLOCKS : ACLB_SEGMENTS);
}

/* How a sweep finds the dirty blocks. */
struct aclb_sweeper {
	const struct aclb_clock *const *clocks;
	u64 members;
	void *context;
	/* Give aclb_sweep_add() about @count blocks, of the member's next claims of that @kind. */
	void (*gather)(void *context, unsigned int member, u32 count, enum aclb_claims kind);
	/* Add the block to the batch, if it is dirty.  Returns for how many it counts, or 0. */
	unsigned int (*take)(void *context, u64 block);
	u64 segments;		/* of the claimed slots */
	bool thorough;		/* more than room is at stake */
};

/* Whether there is more dirty data than there should be.  The marks are in percent. */
bool aclb_cleaning_wanted(struct aclb_dirty_level level, u32 low_mark, u32 high_mark);

/* Whether it is wanted of one of the pool's @volumes, which has @own_claimed of the slots. */
bool aclb_cleaning_has_share(struct aclb_dirty_level level, u64 own_claimed, u32 volumes,
			     u32 low_mark, u32 high_mark);

/* Whether that volume may claim one more.  If not, its write goes through to its origin. */
bool aclb_cleaning_allows_dirty(struct aclb_dirty_level level, u64 own_claimed, u32 volumes);

/*
 * Whether one that is silent is to clean all of its data, unhindered, when @free_slots of the
 * pool's belong to no block.
 */
bool aclb_cleaning_gives_way(struct aclb_dirty_level level, u64 free_slots, u32 volumes,
			     u32 low_mark);

/* Whether writes are about to find no room. */
bool aclb_cleaning_is_pressed(struct aclb_dirty_level level);

/* While it is wanted: how many blocks to clean now.  @unhindered is for an idle pool. */
unsigned int aclb_cleaning_pace(struct aclb_cleaning *cleaning, struct aclb_dirty_level level,
				u32 high_mark, bool unhindered, bool spiking);

/*
 * How long to rest, when @cleaned of the @pace blocks have taken @took.  Both times
 * are in the caller's ticks, of which a second has @hz.
 */
u64 aclb_cleaning_rest(const struct aclb_cleaning *cleaning, unsigned int pace,
		       unsigned int cleaned, u64 took, u32 hz);

/* For when it is no longer wanted. */
static inline void aclb_cleaning_stop(struct aclb_cleaning *cleaning)
{
	cleaning->above_high = false;
}

/* Take the sweep's next @blocks or fewer, in ascending order.  It begins anew if it has ended. */
void aclb_sweep_batch(struct aclb_cleaning *cleaning, const struct aclb_sweeper *sweeper,
		      unsigned int blocks);

static inline void aclb_sweep_add(struct aclb_cleaning *cleaning, u64 block)
{
	if (cleaning->count < ACLB_SWEEP_BLOCKS)
		cleaning->sweep[cleaning->count++] = block;
}

#endif /* ACLB_POLICY_CLEANING_H */
