// SPDX-License-Identifier: GPL-2.0-only
/* Counting a member's bad slots. */
#include "harness.h"
#include "policy/defects.h"

static void a_slot_counts_once(void)
{
	struct aclb_defects defects = {};
	u32 i;

	for (i = 0; i < 100; i++)
		aclb_defects_add(&defects, i % 3, i);
	EXPECT_EQ(aclb_defects_count(&defects, 100), 3);
}

static void a_slot_counts_for_a_day_from_its_last_error(void)
{
	struct aclb_defects defects = {};

	aclb_defects_add(&defects, 7, 0);
	aclb_defects_add(&defects, 8, 0);
	aclb_defects_add(&defects, 7, 100);
	EXPECT_EQ(aclb_defects_count(&defects, 86399), 2);
	EXPECT_EQ(aclb_defects_count(&defects, 86400), 1);
	EXPECT_EQ(aclb_defects_count(&defects, 86500), 0);
}

static unsigned int count_after_many(u64 seconds_apart)
{
	struct aclb_defects defects = {};
	u32 i;

	for (i = 1; i <= 1000; i++)
		aclb_defects_add(&defects, i, i * seconds_apart);
	return aclb_defects_count(&defects, 1000 * seconds_apart);
}

static void only_frequent_defects_reach_the_limit(void)
{
	EXPECT_EQ(count_after_many(7200), 12);
	EXPECT_EQ(count_after_many(3600), ACLB_MAX_DEFECTS);
}

RUN_TESTS(TEST(a_slot_counts_once),
	  TEST(a_slot_counts_for_a_day_from_its_last_error),
	  TEST(only_frequent_defects_reach_the_limit))
