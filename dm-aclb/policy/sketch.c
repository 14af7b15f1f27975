// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading a sketch.  A word's share of the blocks is estimated from how many of
 * its bits are set, and the words that can be trusted are scaled up to the
 * whole.
 */
#include "sketch.h"

/*
 * How many blocks it takes, on average, to set n bits of a word: the sum of
 * 64 / (64 - j) for j below n.  Past the end, a bit more or less says little.
 */
static const u8 blocks_for_bits[] = {
	  0,   1,   2,   3,   4,   5,   6,   7,   8,  10,  11,  12,
	 13,  14,  16,  17,  18,  20,  21,  22,  24,  25,  27,  28,
	 30,  31,  33,  35,  36,  38,  40,  42,  44,  46,  48,  50,
	 52,  55,  57,  59,  62,  65,  67,  70,  73,  77,  80,  83,
	 87,  91,  96, 100, 105, 110, 116, 123, 130,
};

u32 aclb_sketch_count(const struct aclb_sketch *sketch)
{
	unsigned int first = ACLB_SKETCH_WORDS;
	u32 blocks = 0;

	while (first) {
		unsigned int bits = hweight64(sketch->word[first - 1]);

		if (bits >= ARRAY_SIZE(blocks_for_bits))
			break;
		blocks += blocks_for_bits[bits];
		first--;
	}

	/* Too many to count: answer with the most that could have been. */
	if (first == ACLB_SKETCH_WORDS) {
		blocks = blocks_for_bits[ARRAY_SIZE(blocks_for_bits) - 1];
		first--;
	}

	/* The words from @first on see one block in 4^first. */
	return blocks << (2 * first);
}
