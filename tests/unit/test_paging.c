// SPDX-License-Identifier: GPL-2.0-only
/* What is kept as pages, and when the page log grows. */

#include "harness.h"
#include "policy/paging.h"

#define BLOCK		128U	/* sectors */
#define LEDGER		2048U	/* cells */
#define GIB_SECTORS	(1ULL << 21)

static bool suits_write(u32 sectors, u32 run_sectors, bool durable)
{
	const struct aclb_request request = { 0, sectors, run_sectors, true, false };

	return aclb_paging_suits_write(&request, durable, BLOCK);
}

static bool suits_miss(struct aclb_locality *locality, unsigned int paged_sectors, bool roomy)
{
	const struct aclb_page_miss miss = { BLOCK, paged_sectors, roomy };

	return aclb_paging_suits_miss(locality, &miss);
}

/* How many of @count misses get pages, if so many in 1,000 of their blocks are returned to. */
static unsigned int paged_of(struct aclb_locality *locality, unsigned int count, u32 returns)
{
	unsigned int paged = 0;

	while (count--) {
		paged += suits_miss(locality, 0, false);
		if (test_between(0, 999) < returns)
			aclb_paging_note_return(locality);
	}
	return paged;
}

static void the_budget_is_the_setting_or_follows_the_pool(void)
{
	EXPECT_EQ(aclb_paging_budget(0, 1000 * GIB_SECTORS), 0);
	EXPECT_EQ(aclb_paging_budget(65536, GIB_SECTORS), 64ULL << 30);
	EXPECT_EQ(aclb_paging_budget(ACLB_PAGE_RAM_AUTO, GIB_SECTORS), 32 << 20);
	EXPECT_EQ(aclb_paging_budget(ACLB_PAGE_RAM_AUTO, 10000 * GIB_SECTORS), 8000ULL << 20);
}

static void small_writes_are_pages_until_they_make_a_run(void)
{
	EXPECT(suits_write(1, 0, false));
	EXPECT(suits_write(BLOCK / 4, BLOCK / 4 - 1, false));
	EXPECT(!suits_write(BLOCK / 4 + 1, 0, false));
	EXPECT(!suits_write(1, BLOCK / 4, false));
}

static void durable_writes_may_be_larger_and_in_a_run(void)
{
	EXPECT(suits_write(BLOCK / 2, U32_MAX, true));
	EXPECT(!suits_write(BLOCK / 2 + 1, 0, true));
}

static void a_small_read_follows_no_other(void)
{
	EXPECT(aclb_paging_is_small(&(struct aclb_request){ .sectors = BLOCK / 4 }, BLOCK));
	EXPECT(!aclb_paging_is_small(&(struct aclb_request){ .sectors = BLOCK / 4 + 1 }, BLOCK));
	EXPECT(!aclb_paging_is_small(&(struct aclb_request){ .sectors = 1, .run_sectors = 1 },
				     BLOCK));
}

static void a_new_stream_gets_blocks_at_first(void)
{
	struct aclb_locality locality = {};

	EXPECT_EQ(paged_of(&locality, 64, 0), 0);
	EXPECT_EQ(paged_of(&locality, 100000, 0), 100000);
}

static void free_slots_and_dense_blocks_mean_whole_blocks(void)
{
	struct aclb_locality locality = {};

	paged_of(&locality, 1000, 0);
	EXPECT(!suits_miss(&locality, 0, true));
	EXPECT(!suits_miss(&locality, BLOCK / 4, false));
	EXPECT(suits_miss(&locality, BLOCK / 4 - 1, false));
}

static void the_choice_follows_the_returns_both_ways(void)
{
	struct aclb_locality locality = {};

	for (int round = 0; round < 3; round++) {
		paged_of(&locality, 4000, 15);
		EXPECT(paged_of(&locality, 20000, 15) > 19000);
		paged_of(&locality, 4000, 90);
		EXPECT(paged_of(&locality, 20000, 90) < 1000);
	}
}

static void any_number_of_returns_is_soon_forgotten(void)
{
	struct aclb_locality locality = {};

	for (int i = 0; i < U16_MAX; i++)
		aclb_paging_note_return(&locality);
	paged_of(&locality, 3500, 0);
	EXPECT(suits_miss(&locality, 0, false));
}

static void holes_are_filled_once_they_add_up(void)
{
	EXPECT(!aclb_paging_fills_holes(&(struct aclb_log_level){}));
	EXPECT(!aclb_paging_fills_holes(&(struct aclb_log_level){ LEDGER, 800, 700, 0, 0 }));
	EXPECT(aclb_paging_fills_holes(&(struct aclb_log_level){ LEDGER, 800, 699, 0, 0 }));
}

static void some_cells_are_kept_spare(void)
{
	EXPECT(!aclb_paging_has_spare(&(struct aclb_log_level){}));
	EXPECT(aclb_paging_has_spare(&(struct aclb_log_level){ LEDGER, LEDGER, 1791, 0, 0 }));
	EXPECT(!aclb_paging_has_spare(&(struct aclb_log_level){ LEDGER, LEDGER, 1792, 0, 0 }));
}

static bool wants_ledger(u64 known, u64 placed, u32 slots)
{
	return aclb_paging_wants_ledger(&(struct aclb_log_level){ known, placed, 0, 0, 0 }, BLOCK,
					slots);
}

static void a_ledger_comes_ahead_of_need_if_it_can_be_used(void)
{
	EXPECT(wants_ledger(0, 0, 2));
	EXPECT(!wants_ledger(0, 0, 1));
	EXPECT(!wants_ledger(LEDGER, LEDGER / 2, 1000));
	EXPECT(wants_ledger(LEDGER, LEDGER / 2 + 16, 1000));
	EXPECT(!wants_ledger(LEDGER, LEDGER, ACLB_LEDGER_SEGMENTS + 1));
}

static void dead_cells_are_swept_in_proportion(void)
{
	EXPECT(!aclb_paging_wants_sweep(&(struct aclb_log_level){ .used = 64, .dead = 64 }));
	EXPECT(!aclb_paging_wants_sweep(&(struct aclb_log_level){ .used = 1600, .dead = 264 }));
	EXPECT(aclb_paging_wants_sweep(&(struct aclb_log_level){ .used = 1600, .dead = 265 }));
}

static void volumes_share_the_unused_room_of_claimed_segments(void)
{
	EXPECT_EQ(aclb_paging_own_claimed(1000, 300, 1000), 300);
	EXPECT_EQ(aclb_paging_own_claimed(1000, 30, 100), 300);
	EXPECT_EQ(aclb_paging_own_claimed(1000, 0, 0), 0);
	/* The module does not read the three at one moment. */
	EXPECT_EQ(aclb_paging_own_claimed(0, 1, 2), 1);
}

RUN_TESTS(TEST(the_budget_is_the_setting_or_follows_the_pool),
	  TEST(small_writes_are_pages_until_they_make_a_run),
	  TEST(durable_writes_may_be_larger_and_in_a_run),
	  TEST(a_small_read_follows_no_other),
	  TEST(a_new_stream_gets_blocks_at_first),
	  TEST(free_slots_and_dense_blocks_mean_whole_blocks),
	  TEST(the_choice_follows_the_returns_both_ways),
	  TEST(any_number_of_returns_is_soon_forgotten),
	  TEST(holes_are_filled_once_they_add_up),
	  TEST(some_cells_are_kept_spare),
	  TEST(a_ledger_comes_ahead_of_need_if_it_can_be_used),
	  TEST(dead_cells_are_swept_in_proportion),
	  TEST(volumes_share_the_unused_room_of_claimed_segments))
