// SPDX-License-Identifier: GPL-2.0-only
/*
 * A read hits in an LRU cache of n blocks if fewer than n others were used since
 * its block last was.  That distance is its depth in a stack of blocks.
 *
 * As in SHARDS, the stack holds only the blocks whose hash is under a threshold,
 * and each stands for as many as were left out.  The threshold makes a full stack
 * as large as the pool, so the cost is the same for any pool.
 *
 * Only misses are counted.  Whether a very hot block is sampled is luck, and it
 * would swing a count of hits; its misses are few either way.
 *
 * The sizes are eight to an octave, so a small tenant is measured as finely as a
 * large one.
 */
#include "curve.h"

#define PER_OCTAVE	8U

static u64 hash_of(u64 block)
{
	return (block + 1) * 0x9e3779b97f4a7c15ULL;
}

static u32 depth_at(unsigned int point)
{
	if (point < PER_OCTAVE)
		return point + 1;
	return (PER_OCTAVE + 1 + point % PER_OCTAVE) << (point / PER_OCTAVE - 1);
}

void aclb_curve_init(struct aclb_curve *curve, u32 slots)
{
	memset(curve->reads, 0, sizeof(curve->reads));
	curve->depth = 0;
	curve->span = max(slots, ACLB_CURVE_DEPTH);
	curve->threshold = div_u64((u64)U32_MAX * ACLB_CURVE_DEPTH, curve->span);
}

bool aclb_curve_wants(const struct aclb_curve *curve, u64 block)
{
	u64 hash = hash_of(block);

	/* A use of the block at the top changes nothing. */
	return hash >> 32 <= curve->threshold &&
	       !(READ_ONCE(curve->depth) && READ_ONCE(curve->stack[0]) == (u32)hash);
}

void aclb_curve_note(struct aclb_curve *curve, u64 block, bool read)
{
	u32 mark = (u32)hash_of(block), depth = 0;
	unsigned int point = ACLB_CURVE_POINTS - 1;

	while (depth < curve->depth && curve->stack[depth] != mark)
		depth++;
	if (depth < curve->depth) {
		if (!depth)
			return;
		while (depth_at(point) > depth)
			point--;
	} else if (depth < ACLB_CURVE_DEPTH) {
		WRITE_ONCE(curve->depth, depth + 1);
	} else {
		depth--;
	}
	memmove(&curve->stack[1], curve->stack, depth * sizeof(*curve->stack));
	WRITE_ONCE(curve->stack[0], mark);
	curve->reads[point] += read;
}

u64 aclb_curve_blocks(const struct aclb_curve *curve, unsigned int point)
{
	return (u64)depth_at(point) * curve->span / ACLB_CURVE_DEPTH;
}

u64 aclb_curve_misses(const struct aclb_curve *curve, unsigned int point)
{
	u64 sampled = 0;

	for (; point < ACLB_CURVE_POINTS; point++)
		sampled += curve->reads[point];
	return mul_u64_u32_div(sampled, curve->span, ACLB_CURVE_DEPTH);
}
