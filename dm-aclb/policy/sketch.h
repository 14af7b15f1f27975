/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A rough count of distinct blocks in 48 bytes.
 *
 * A block hashes to one bit of one word, and each word is reached a quarter as
 * often as the one before.  Small sets are counted from all the words; large
 * ones from the later words, which have not filled up yet.  All zeroes is the
 * empty set.  Nothing here is atomic: a bit lost to a race costs only accuracy.
 */
#ifndef ACLB_POLICY_SKETCH_H
#define ACLB_POLICY_SKETCH_H

#include "../base/portable.h"

#define ACLB_SKETCH_WORDS	6

struct aclb_sketch {
	u64 word[ACLB_SKETCH_WORDS];
};

static inline void aclb_sketch_add(struct aclb_sketch *sketch, u64 block)
{
	u64 hash = (block + 1) * 0x9e3779b97f4a7c15ULL;
	unsigned int word;

	/* One multiplication spreads a run of blocks too evenly to count. */
	hash = (hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15ULL;
	word = __ffs64((hash >> 40) | BIT_ULL(2 * ACLB_SKETCH_WORDS - 2)) / 2;
	sketch->word[word] |= BIT_ULL(hash >> 58);
}

static inline void aclb_sketch_merge(struct aclb_sketch *into,
				     const struct aclb_sketch *from)
{
	unsigned int i;

	for (i = 0; i < ACLB_SKETCH_WORDS; i++)
		into->word[i] |= from->word[i];
}

/* About 15% out on average, up to about 130,000 blocks. */
u32 aclb_sketch_count(const struct aclb_sketch *sketch);

#endif /* ACLB_POLICY_SKETCH_H */
