// SPDX-License-Identifier: GPL-2.0-only
/* Sets of sectors agree with bitmaps. */

#include "harness.h"
#include "lib/util/ranges.h"

#define LIMIT	61

static u64 random_set(struct ranges *ranges, u64 grain)
{
	u64 bits = 0;

	for (u64 count = test_between(0, 6); count; count--) {
		u64 first = test_between(0, 70), end = first + test_between(0, 20);

		ranges_add(ranges, first, end);
		for (u64 sector = 0; sector < LIMIT; sector++)
			if (first < end && sector / grain >= first / grain &&
			    sector / grain <= (end - 1) / grain)
				bits |= BIT_ULL(sector);
	}
	ranges_tidy(ranges, grain, LIMIT);
	return bits;
}

static u64 bits_of(const struct ranges *ranges)
{
	const struct range *range;
	u64 bits = 0;

	for_each_range(range, ranges) {
		EXPECT(range == ranges->all || range->first > range[-1].end);
		EXPECT(range->first < range->end);
		bits |= BIT_ULL(range->end) - BIT_ULL(range->first);
	}
	return bits;
}

static void tidying_and_subtracting(void)
{
	for (int i = 0; i < 5000; i++) {
		struct ranges some __cleanup(ranges_free) = {}, others __cleanup(ranges_free) = {};
		u64 grain = BIT_ULL(test_between(0, 3));
		u64 bits = random_set(&some, grain), other_bits = random_set(&others, grain);

		EXPECT_EQ(bits_of(&some), bits);
		EXPECT_EQ(ranges_bytes(&some), hweight64(bits) * 512ULL);
		ranges_subtract(&some, &others);
		EXPECT_EQ(bits_of(&some), bits & ~other_bits);
	}
}

RUN_TESTS(TEST(tidying_and_subtracting))
