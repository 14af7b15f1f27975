// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cleaner takes a few thousand dirty blocks, oldest slots first, and sweeps
 * over them in the origin's order.  Dirty neighbours go along, so that the block
 * layer can merge the writes.  A whole block frees its slot with one seek at most, and a segment
 * may take one for each page.  So segments stay dirty until they are nearly all that is.
 *
 *	slots that are dirty	pool is idle	pool is busy
 *	up to dirty_low		rests		rests
 *	up to dirty_high	full speed	gently, if on its way down
 *	above that		full speed	gently
 *	nearly all		full speed	full speed
 *
 * Gently means small batches, half of the time, and not during a spike, nor while
 * a long sequential write has the origin.
 *
 * Each volume has a cleaner.  It rests unless the pool would be above the mark too
 * if every volume had as much dirty data as its own.  But dirty data cannot be evicted,
 * so a silent volume, whose disk has nothing else to do, cleans for as long as others keep
 * the pool full.
 */
#include "cleaning.h"

#define NEARLY_ALL	95	/* percent */
#define SEGMENTS_PERCENT	90
#define GENTLE_BLOCKS	8
#define FULL_SHARE	32	/* a pool is full with less than one slot in so many free */

/* The most dirty data that a volume may have, as a multiple of the room that is left. */
#define DIRTY_PER_ROOM	4

/* Each second: while it has to wait, and while all that is dirty is busy. */
#define POLLS		10
#define RETRIES		50

static bool is_above(struct aclb_dirty_level level, u32 percent)
{
	return level.claimed * 100 > level.slots * percent;
}

bool aclb_cleaning_wanted(struct aclb_dirty_level level, u32 low_mark, u32 high_mark)
{
	return is_above(level, min(low_mark, high_mark));
}

bool aclb_cleaning_has_share(struct aclb_dirty_level level, u64 own_claimed, u32 volumes,
			     u32 low_mark, u32 high_mark)
{
	const struct aclb_dirty_level if_all_alike = {
		.claimed = own_claimed * volumes, .slots = level.slots,
	};

	return aclb_cleaning_wanted(level, low_mark, high_mark) &&
	       (volumes == 1 || aclb_cleaning_wanted(if_all_alike, low_mark, high_mark));
}

bool aclb_cleaning_allows_dirty(struct aclb_dirty_level level, u64 own_claimed, u32 volumes)
{
	u64 room = level.slots - min(level.claimed, level.slots);

	return volumes == 1 || own_claimed < DIRTY_PER_ROOM * room;
}

bool aclb_cleaning_gives_way(struct aclb_dirty_level level, u64 free_slots, u32 volumes,
			     u32 low_mark)
{
	return volumes > 1 && low_mark < 100 && free_slots * FULL_SHARE < level.slots;
}

bool aclb_cleaning_is_pressed(struct aclb_dirty_level level)
{
	return is_above(level, NEARLY_ALL);
}

unsigned int aclb_cleaning_pace(struct aclb_cleaning *cleaning, struct aclb_dirty_level level,
				u32 high_mark, bool unhindered, bool spiking)
{
	cleaning->above_high |= is_above(level, high_mark);
	if (unhindered || (cleaning->above_high && aclb_cleaning_is_pressed(level)))
		return ACLB_BATCH_BLOCKS;
	return cleaning->above_high && !spiking ? GENTLE_BLOCKS : 0;
}

u64 aclb_cleaning_rest(const struct aclb_cleaning *cleaning, unsigned int pace,
		       unsigned int cleaned, u64 took, u32 hz)
{
	if (!pace)
		return hz / POLLS;
	if (!cleaned)
		return cleaning->next == cleaning->count ? hz / RETRIES : 0;
	return pace == GENTLE_BLOCKS ? took + 1 : 0;
}

static int compare_blocks(const void *a, const void *b)
{
	u64 x = *(const u64 *)a, y = *(const u64 *)b;

	return (x > y) - (x < y);
}

static u64 claimed_on(const struct aclb_sweeper *sweeper, unsigned int member)
{
	return READ_ONCE(sweeper->clocks[member]->count[ACLB_CLAIMED]);
}

/* Each member gives blocks in proportion to its claimed slots.  A slot may have many. */
static void gather(struct aclb_cleaning *cleaning, const struct aclb_sweeper *sweeper, u64 total,
		   enum aclb_claims kind)
{
	const u64 room = ACLB_SWEEP_BLOCKS - ACLB_MAX_MEMBERS;
	unsigned int i;

	cleaning->count = 0;
	aclb_for_each_id(i, sweeper->members) {
		u64 share = div64_u64(claimed_on(sweeper, i) * room + total - 1, total);

		/* It may have more by now than went into the total. */
		sweeper->gather(sweeper->context, i,
				min_t(u64, share, ACLB_SWEEP_BLOCKS - cleaning->count), kind);
	}
}

static void plan_sweep(struct aclb_cleaning *cleaning, const struct aclb_sweeper *sweeper)
{
	u64 total = 0;
	unsigned int i;

	aclb_for_each_id(i, sweeper->members)
		total += claimed_on(sweeper, i);
	total = max(total, 1ULL);

	cleaning->next = 0;
	cleaning->count = 0;
	WRITE_ONCE(cleaning->sweeps, cleaning->sweeps + 1);
	if (!sweeper->thorough)
		gather(cleaning, sweeper, total,
		       sweeper->segments * 100 > total * SEGMENTS_PERCENT ? ACLB_SEGMENTS :
									    ACLB_WHOLE_BLOCKS);
	/* Those may be other volumes', but for a few that are always being written. */
	if (cleaning->count < GENTLE_BLOCKS)
		gather(cleaning, sweeper, total, ACLB_ALL_CLAIMS);
	sort(cleaning->sweep, cleaning->count, sizeof(u64), compare_blocks, NULL);
}

void aclb_sweep_batch(struct aclb_cleaning *cleaning, const struct aclb_sweeper *sweeper,
		      unsigned int blocks)
{
	u64 block;

	if (cleaning->next == cleaning->count)
		plan_sweep(cleaning, sweeper);
	while (blocks && cleaning->next < cleaning->count) {
		for (block = cleaning->sweep[cleaning->next++]; blocks; block++) {
			unsigned int taken = sweeper->take(sweeper->context, block);

			if (!taken)
				break;
			blocks -= min(blocks, taken);
		}
		/* Those that went along may still be dirty when the next batch is taken. */
		while (cleaning->next < cleaning->count && cleaning->sweep[cleaning->next] < block)
			cleaning->next++;
	}
}
