// SPDX-License-Identifier: GPL-2.0-only
/* Sharing a pool out among tenants. */

#include "harness.h"
#include "tune/master.h"

#define MOST	8

static void share(struct bid *list, size_t count, u64 room_mib)
{
	struct bid *bids[MOST];

	for (size_t i = 0; i < count; i++)
		bids[i] = &list[i];
	master_share(bids, count, room_mib);
}

static void as_many_equals_as_fit_are_served(void)
{
	struct bid bids[] = { { .wanted_mib = 80 }, { .wanted_mib = 30 }, { .wanted_mib = 40 } };

	share(bids, 3, 100);
	EXPECT_EQ(bids[0].granted_mib, 30);
	EXPECT(!bids[0].whole && bids[1].whole && bids[2].whole);
}

static void priority_comes_first_unless_idle_or_hopeless(void)
{
	struct bid bids[] = {
		{ .wanted_mib = 30 }, { .wanted_mib = 80, .priority = 1 },
		{ .wanted_mib = 10, .priority = 9, .rank = BID_IDLE },
		{ .wanted_mib = 10, .priority = 9, .rank = BID_HOPELESS },
	};

	share(bids, 4, 100);
	EXPECT_EQ(bids[0].granted_mib, 18);
	EXPECT_EQ(bids[1].granted_mib, 80);
	EXPECT_EQ(bids[2].granted_mib + bids[3].granted_mib, 2 * LEAST_MIB);
}

static void equals_do_not_take_turns(void)
{
	struct bid bids[3] = {};

	for (unsigned int round = 0; round < 20; round++) {
		for (size_t i = 0; i < 3; i++)
			bids[i].wanted_mib = round ? test_between(55, 65) : 60 + i;
		share(bids, 3, 100);
		EXPECT(bids[0].whole);
		EXPECT_EQ(bids[2].granted_mib, LEAST_MIB);
	}
}

static void room_is_neither_exceeded_nor_wasted(void)
{
	for (unsigned int round = 0; round < 2000; round++) {
		size_t count = test_between(0, MOST);
		u64 room = test_between(MOST, 300), wanted = 0, granted = 0;
		struct bid bids[MOST] = {}, first[MOST];

		for (size_t i = 0; i < count; i++)
			bids[i] = (struct bid){ test_between(0, 2), (int)test_between(0, 2) - 1,
						test_between(1, 100), test_between(0, 1), 0 };
		share(bids, count, room);
		memcpy(first, bids, sizeof(bids));
		share(bids, count, room);
		for (size_t i = 0; i < count; i++) {
			EXPECT(bids[i].granted_mib >= 1 &&
			       bids[i].granted_mib <= bids[i].wanted_mib);
			EXPECT_EQ(bids[i].granted_mib, first[i].granted_mib);
			wanted += bids[i].wanted_mib;
			granted += bids[i].granted_mib;
		}
		EXPECT_EQ(granted, min(wanted, room));
	}
}

RUN_TESTS(TEST(as_many_equals_as_fit_are_served),
	  TEST(priority_comes_first_unless_idle_or_hopeless),
	  TEST(equals_do_not_take_turns), TEST(room_is_neither_exceeded_nor_wasted))
