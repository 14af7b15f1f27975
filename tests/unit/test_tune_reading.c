// SPDX-License-Identifier: GPL-2.0-only
/* The figures that the tuning of placement goes by, from made-up counters. */

#include "harness.h"
#include "tune/placement_reading.h"

#define BLOCK	65536ULL
#define SECONDS	2
#define EXACT	0.000001

static const struct scales scales = { BLOCK, 0.1, 0.9 };
static const u64 none[NR_LATENCIES];

static struct pool_snapshot before, after;
static struct stream_snapshot old_streams[2], streams[2];
static u64 latencies[NR_LATENCIES];

/* Two empty members, of which the first is four times as fast, have taken 1,000 writes. */
static void set_up(void)
{
	before = (struct pool_snapshot){ .nr_members = 2, .nr_streams = 2, .streams = old_streams };
	for (unsigned int i = 0; i < 2; i++) {
		before.members[i] = (struct member_snapshot){ .device = i + 1, .measured = true };
		before.members[i].figures[MEMBER_SIZE_BYTES] = 1000 * BLOCK;
		before.members[i].figures[MEMBER_ENDURANCE_BYTES] = 4096 * 100000ULL;
		before.members[i].figures[MEMBER_ESTIMATED_IOPS] = i ? 1000 : 4000;
		old_streams[i] = (struct stream_snapshot){ .name = i ? "b" : "a" };
		streams[i] = old_streams[i];
	}
	after = before;
	after.streams = streams;
	after.figures[POOL_PLACED_CALM] = 1000;
	for (unsigned int i = 0; i < 2; i++) {
		u64 *figures = after.members[i].figures;

		figures[MEMBER_PLACED] = i ? 750 : 250;
		figures[MEMBER_WRITES] = figures[MEMBER_PLACED];
		figures[MEMBER_WRITTEN_BYTES] = figures[MEMBER_WRITES] * 4096;
	}
	memset(latencies, 0, sizeof(latencies));
	latencies[0] = 1000;
}

static struct sums sums_over(double seconds)
{
	struct sums sums = {};

	sums_add(&sums, &(struct interval){ &after, &before, seconds }, none, latencies);
	return sums;
}

static struct reading take(void)
{
	struct sums sums = sums_over(SECONDS);

	return reading_of(&sums, &after, &scales);
}

static bool suffices(double seconds)
{
	struct sums sums = sums_over(seconds);

	return sums_suffice(&sums);
}

static void set_both(enum member_figure id, u64 first, u64 second)
{
	after.members[0].figures[id] = first;
	after.members[1].figures[id] = second;
}

static void only_a_whole_line_of_latencies_is_taken(void)
{
	char line[NR_LATENCIES * 4] = "";
	u64 counts[NR_LATENCIES];

	for (unsigned int i = 0; i <= NR_LATENCIES; i++) {
		sprintf(line + strlen(line), i ? " %u" : "%u", i);
		EXPECT_EQ(parse_latencies(line, counts), i == NR_LATENCIES - 1);
	}
	EXPECT_EQ(counts[NR_LATENCIES - 1], NR_LATENCIES - 1);
}

static void the_tail_is_interpolated(void)
{
	set_up();
	latencies[0] = 980;
	/* From 5 * 2^18 to 6 * 2^18 ns */
	latencies[41] = 20;
	EXPECT_NEAR(take().tail_us, 5.5 * 262.144, 0.01);
}

static void a_reading_needs_time_blocks_and_requests(void)
{
	set_up();
	EXPECT(suffices(2));
	EXPECT(!suffices(1));
	latencies[0] = 10;
	EXPECT(!suffices(2));
	set_up();
	after.figures[POOL_PLACED_CALM] = 10;
	EXPECT(!suffices(2));
}

static void what_the_old_settings_queued_is_left_out(void)
{
	const struct interval interval = { &after, &before, 1 };
	u64 backlog[NR_LATENCIES] = { [0] = 900, [60] = 100 };
	struct sums sums;

	set_up();
	for (int changed = 0; changed < 2; changed++) {
		sums_restart(&sums, changed);
		sums_add(&sums, &interval, none, backlog);
		for (int i = 0; i < SECONDS; i++)
			sums_add(&sums, &interval, none, latencies);
		EXPECT(sums_suffice(&sums));
		EXPECT_EQ(reading_of(&sums, &after, &scales).tail_us < 2, changed);
	}
}

static void dispersion_goes_by_misses_and_time_in_a_regime(void)
{
	struct reading reading;

	set_up();
	after.figures[POOL_PLACED_STRONG] = 3000;
	streams[0].dispersion = 10;
	streams[0].figures[STREAM_READ_MISSES] = 300;
	streams[0].figures[STREAM_CALM_MS] = 50;
	streams[1].dispersion = 90;
	streams[1].figures[STREAM_WRITE_MISSES] = 400;
	streams[1].figures[STREAM_CALM_MS] = 500;
	streams[1].figures[STREAM_STRONG_MS] = 1500;
	reading = take();
	EXPECT_NEAR(reading.share[STRONG], 0.75, EXACT);
	EXPECT_NEAR(reading.dispersion[CALM], 30, EXACT);
	EXPECT_NEAR(reading.dispersion[WEAK], 0, 0);
	EXPECT_NEAR(reading.dispersion[STRONG], 90, EXACT);
}

static void load_is_a_share_of_each_members_speed(void)
{
	set_up();
	for (enum resource r = IOPS; r <= BANDWIDTH; r++) {
		struct balance balance = take().balance[r];

		EXPECT_NEAR(balance.gap, 11.0 / 12, EXACT);
		EXPECT_NEAR(balance.lean, 0.75, EXACT);
		EXPECT_NEAR(balance.inertia, 50, EXACT);
	}
}

static void the_same_difference_counts_for_more_when_little_is_left(void)
{
	set_up();
	set_both(MEMBER_WEAR_BYTES, 4096 * 5000ULL, 0);
	EXPECT_NEAR(take().balance[WEAR].gap, 0.05, EXACT);
	EXPECT_NEAR(take().balance[WEAR].lean, 0.25, EXACT);
	EXPECT_NEAR(take().balance[WEAR].inertia, 5000, EXACT);
	set_both(MEMBER_WEAR_BYTES, 4096 * 95000ULL, 4096 * 90000ULL);
	EXPECT_NEAR(take().balance[WEAR].gap, 0.5, EXACT);
	set_both(MEMBER_WEAR_BYTES, 4096 * 200000ULL, 4096 * 150000ULL);
	EXPECT_NEAR(take().balance[WEAR].gap, 0, 0);
}

static void in_a_full_cache_only_held_space_counts(void)
{
	set_up();
	set_both(MEMBER_HELD_BYTES, 0, 100 * BLOCK);
	set_both(MEMBER_USED_BYTES, 1000 * BLOCK, 800 * BLOCK);
	EXPECT_NEAR(take().balance[SPACE].gap, 1, EXACT);
	set_both(MEMBER_USED_BYTES, 1000 * BLOCK, 950 * BLOCK);
	EXPECT_NEAR(take().balance[SPACE].gap, 0.1, EXACT);
}

static void a_draining_member_is_left_out(void)
{
	set_up();
	after.members[0].state = DRAINING;
	EXPECT_EQ(take().members, 1);
	EXPECT_NEAR(take().balance[IOPS].gap, 0, 0);
}

RUN_TESTS(TEST(only_a_whole_line_of_latencies_is_taken), TEST(the_tail_is_interpolated),
	  TEST(a_reading_needs_time_blocks_and_requests),
	  TEST(what_the_old_settings_queued_is_left_out),
	  TEST(dispersion_goes_by_misses_and_time_in_a_regime),
	  TEST(load_is_a_share_of_each_members_speed),
	  TEST(the_same_difference_counts_for_more_when_little_is_left),
	  TEST(in_a_full_cache_only_held_space_counts), TEST(a_draining_member_is_left_out))
