// SPDX-License-Identifier: GPL-2.0-only
/* The sampled miss curve, against what LRU is known to give. */

#include "harness.h"
#include "policy/curve.h"

static struct aclb_curve curve;

static void use(u64 block, bool read)
{
	if (aclb_curve_wants(&curve, block))
		aclb_curve_note(&curve, block, read);
}

static void a_loop_misses_below_its_length(void)
{
	aclb_curve_init(&curve, 1000);
	for (u64 i = 0; i < 3 * 96; i++)
		use(i % 96, true);
	for (unsigned int point = 0; point < ACLB_CURVE_POINTS; point++)
		EXPECT_EQ(aclb_curve_misses(&curve, point),
			  aclb_curve_blocks(&curve, point) < 96 ? 3 * 96 : 96);
}

static void sizes_rise_to_the_pool(void)
{
	static const u32 pools[] = { 1024, 1500, 4194304, 2147483647 };

	for (size_t i = 0; i < ARRAY_SIZE(pools); i++) {
		aclb_curve_init(&curve, pools[i]);
		for (unsigned int point = 1; point < ACLB_CURVE_POINTS; point++)
			EXPECT(aclb_curve_blocks(&curve, point) >
			       aclb_curve_blocks(&curve, point - 1));
		EXPECT_EQ(aclb_curve_blocks(&curve, ACLB_CURVE_POINTS - 1), pools[i]);
	}
}

static void uniform_reads_give_a_line(void)
{
	const u32 set = 50000, reads = 2000000;

	aclb_curve_init(&curve, 100000);
	for (u64 i = 0; i < set; i++)
		use(BIT_ULL(34) + i, false);
	EXPECT_EQ(aclb_curve_misses(&curve, 0), 0);
	for (u32 i = 0; i < reads; i++)
		use(BIT_ULL(34) + test_between(0, set - 1), true);
	for (unsigned int point = 0; point < ACLB_CURVE_POINTS; point++)
		EXPECT_NEAR((double)aclb_curve_misses(&curve, point) / reads,
			    fmax(1 - (double)aclb_curve_blocks(&curve, point) / set, 0), 0.03);
}

static void a_set_beyond_the_pool_misses_at_every_size(void)
{
	aclb_curve_init(&curve, 1024);
	for (u64 i = 0; i < 3 * 1025; i++)
		use(i % 1025, true);
	EXPECT_EQ(aclb_curve_misses(&curve, ACLB_CURVE_POINTS - 1), 3 * 1025);
}

RUN_TESTS(TEST(a_loop_misses_below_its_length), TEST(sizes_rise_to_the_pool),
	  TEST(uniform_reads_give_a_line), TEST(a_set_beyond_the_pool_misses_at_every_size))
