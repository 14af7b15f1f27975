// SPDX-License-Identifier: GPL-2.0-only
/* Extent statistics, and the prefetch window that is chosen from them. */

#include "config/settings.h"
#include "harness.h"
#include "policy/prefetch.h"

#define SLOTS		4096
#define BLOCK_SHIFT	7
#define MIB		2048ULL

static struct aclb_extent table[SLOTS];
static struct aclb_extents extents;
static struct aclb_params params;
static struct aclb_request last;

static void start(void)
{
	EXPECT_EQ(aclb_extents_size(SLOTS), ARRAY_SIZE(table));
	memset(table, 0, sizeof(table));
	aclb_extents_init(&extents, table, SLOTS, 1 << BLOCK_SHIFT);
	params = aclb_default_settings().policy;
}

/* Returns the advice for its last extent. */
static struct aclb_advice issue(u64 sector, u32 sectors, bool write)
{
	struct aclb_advice advice;

	last = (struct aclb_request){ sector, sectors, 0, write, false };
	do {
		advice = aclb_admission_advise(&extents, &params, &last, sector, 1);
		sector = (sector / MIB + 1) * MIB;
	} while (sector < last.sector + sectors);
	return advice;
}

static void figures_follow_the_requests(void)
{
	struct aclb_extent *extent;
	int i;

	start();
	issue(0, 8, false);
	extent = issue(1000, 248, true).extent;
	EXPECT_EQ(extent->mean_16ths, 128 * 16);
	EXPECT_EQ(extent->variance, 120 * 120);
	EXPECT_EQ(extent->write_share, 128);
	EXPECT_EQ(extent->sequential_share, 0);
	EXPECT_EQ(extent->frequency, 2);

	for (i = 0; i < 300; i++)
		issue(16, 8, false);
	EXPECT_EQ(extent->mean_16ths, 8 * 16);
	EXPECT_EQ(extent->variance, 0);
	EXPECT_EQ(extent->write_share, 0);
	EXPECT_EQ(extent->frequency, 255);

	aclb_extents_set_time(&extents, 3ULL * SLOTS);
	EXPECT_EQ(issue(16, 8, false).extent->frequency, 255 / 8 + 1);
}

static void a_hot_extent_is_written_only_for_news(void)
{
	struct aclb_extent *extent, before;
	u64 at;

	start();
	for (at = 0; at < 300; at++)
		extent = issue(16, 8, false).extent;
	before = *extent;
	for (at = 64; at < MIB - 16; at += 16)
		issue(at, 8, false);
	EXPECT(!memcmp(extent, &before, sizeof(before)));

	/* A scan that begins in it is followed from its last request on. */
	for (at = MIB / 2; at < 2 * MIB; at += 8)
		issue(at, 8, false);
	EXPECT_EQ(last.run_sectors, MIB);
	for (at = 0; at < 8; at++)
		issue(16, 8, true);
	EXPECT(extent->write_share > ACLB_SHARE_ONE / 2);
	for (at = 0; at < 8; at++)
		issue(16, 1024, false);
	EXPECT_EQ(aclb_admission_class(extent, &params), ACLB_LARGE_INCONSISTENT);
}

static void large_means_above_the_threshold(void)
{
	start();
	EXPECT_EQ(issue(0, 256, false).class, ACLB_SMALL_CONSISTENT);
	EXPECT_EQ(issue(10 * MIB, 257, false).class, ACLB_LARGE_CONSISTENT);
	EXPECT_EQ(issue(20 * MIB + 1, 1000 * MIB, false).class, ACLB_LARGE_CONSISTENT);
}

static void interleaved_scans_are_each_noticed(void)
{
	u64 scan, at;

	start();
	for (at = 0; at < 20 * MIB; at += 24)
		for (scan = 0; scan < 50; scan++)
			EXPECT_EQ(issue(scan * 1000 * MIB + at, 24, false).promote, at <= 16 * MIB);
}

static void a_repeated_scan_is_promoted(void)
{
	bool promoted = false;
	u64 pass, at;

	start();
	for (pass = 1; pass <= 4; pass++) {
		for (at = 0; at < 20 * MIB; at += 128)
			promoted = issue(at, 128, false).promote;
		EXPECT_EQ(promoted, pass == 4);
	}
}

static void only_a_scan_in_small_reads_is_read_ahead(void)
{
	u64 at;

	start();
	for (at = 0; at < 20 * MIB; at += 256) {
		EXPECT_EQ(issue(at, 256, false).scans, at > 16 * MIB);
		EXPECT(!issue(100 * MIB + at, 256, true).scans);
		EXPECT(!issue(200 * MIB + 2 * at, 512, false).scans);
	}
}

static void a_frequent_extent_outlives_many_rare_ones(void)
{
	u64 i;

	start();
	for (i = 0; i < 10; i++)
		issue(0, 8, false);
	for (i = 1; i < 100ULL * SLOTS; i++)
		issue(i * MIB, 8, false);
	EXPECT_EQ(issue(0, 8, false).extent->frequency, 11);
}

static struct aclb_window miss_at(struct aclb_prefetch *prefetch, u64 sector, u32 sectors,
				  unsigned int shift, u32 in_flight)
{
	struct aclb_advice advice = issue(sector, sectors, false);
	const struct aclb_miss miss = { &last, &advice, sector >> shift, shift, in_flight };

	return aclb_prefetch_window(prefetch, &params, &miss);
}

/* The mean blocks a miss, late in a run where the next @useful blocks get read. */
static double blocks_a_miss(struct aclb_prefetch *prefetch, u64 first, int useful)
{
	u64 before = 0, i;
	int offset;

	for (i = 0; i < 4000; i++) {
		struct aclb_window window = miss_at(prefetch, (first + i) * 4 * MIB, 8,
						    BLOCK_SHIFT, 0);

		if (i == 3000)
			before = prefetch->blocks;
		for (offset = -(int)window.behind; offset <= (int)window.ahead; offset++) {
			u8 guess = offset ? aclb_prefetch_made(prefetch, &window, offset) : 0;

			if (offset > 0 && offset <= useful)
				aclb_prefetch_used(prefetch, guess);
		}
	}
	return (double)(prefetch->blocks - before) / 1000;
}

static void prefetch_reaches_as_far_as_pays(void)
{
	struct aclb_prefetch prefetch = {};

	start();
	EXPECT_NEAR(blocks_a_miss(&prefetch, 10000, 0), 0, 0.07);
	EXPECT_NEAR(blocks_a_miss(&prefetch, 20000, 3), 3, 0.2);
	EXPECT_NEAR(blocks_a_miss(&prefetch, 30000, 100), 7, 0.1);
	EXPECT_NEAR(blocks_a_miss(&prefetch, 40000, 0), 0, 0.07);
}

static void a_window_fits_one_fetch_and_the_origin(void)
{
	struct aclb_prefetch prefetch = {};
	int i, offset;

	start();
	params.admit.prefetch_threshold = 0;
	for (i = 0; i < 20000; i++) {
		unsigned int shift = test_between(6, 9);
		u64 sector = test_between(0, 8 * MIB);
		struct aclb_window window;

		params.admit.prefetch_kib = test_between(0, ACLB_MAX_PREFETCH_KIB);
		window = miss_at(&prefetch, sector, test_between(1, 3 * MIB), shift, 0);
		EXPECT((1 + window.ahead + window.behind) << shift <= ACLB_FETCH_SECTORS);
		EXPECT(window.behind <= sector >> shift);
		for (offset = -(int)window.behind; offset <= (int)window.ahead; offset++)
			if (offset)
				EXPECT(aclb_prefetch_made(&prefetch, &window, offset) <
				       ACLB_NR_GUESSES);
	}
}

RUN_TESTS(TEST(figures_follow_the_requests),
	  TEST(a_hot_extent_is_written_only_for_news), TEST(large_means_above_the_threshold),
	  TEST(interleaved_scans_are_each_noticed), TEST(a_repeated_scan_is_promoted),
	  TEST(a_frequent_extent_outlives_many_rare_ones), TEST(prefetch_reaches_as_far_as_pays),
	  TEST(a_window_fits_one_fetch_and_the_origin),
	  TEST(only_a_scan_in_small_reads_is_read_ahead))
