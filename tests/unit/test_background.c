// SPDX-License-Identifier: GPL-2.0-only
/* The pace and the order of cleaning and of moves. */
#include "harness.h"
#include "policy/cleaning.h"
#include "policy/moves.h"

#define MEMBER_BLOCKS	1000000

static struct aclb_dirty_level level_of(u64 percent)
{
	return (struct aclb_dirty_level){ .claimed = percent, .slots = 100 };
}

static struct aclb_cleaning cleaning;
static u32 gathered[2];
static u64 taken[ACLB_BATCH_BLOCKS];
static unsigned int nr_taken, nr_dropped;

static unsigned int pace_at(u64 percent, bool idle, bool spiking)
{
	return aclb_cleaning_pace(&cleaning, level_of(percent), 75, idle,
				  spiking);
}

static void the_pace_follows_the_marks(void)
{
	EXPECT(!aclb_cleaning_wanted(level_of(50), 50, 75));
	EXPECT(aclb_cleaning_wanted(level_of(1), 50, 0));

	EXPECT_EQ(pace_at(75, false, false), 0);
	EXPECT_EQ(pace_at(60, true, false), ACLB_BATCH_BLOCKS);
	EXPECT_EQ(pace_at(76, false, true), 0);
	EXPECT_EQ(pace_at(60, false, false), 8);
	EXPECT_EQ(pace_at(96, false, true), ACLB_BATCH_BLOCKS);
	aclb_cleaning_stop(&cleaning);
	EXPECT_EQ(pace_at(60, false, false), 0);

	EXPECT_EQ(aclb_cleaning_rest(&cleaning, 0, 0, 7, 1000), 100);
	EXPECT_EQ(aclb_cleaning_rest(&cleaning, 8, 8, 7, 1000), 8);
	EXPECT_EQ(aclb_cleaning_rest(&cleaning, ACLB_BATCH_BLOCKS, 8, 7, 1000), 0);
}

static bool has_share(u64 percent, u64 own, u32 volumes)
{
	return aclb_cleaning_has_share(level_of(percent), own, volumes,
				       40, 75);
}

static void a_volume_cleans_what_is_above_its_share(void)
{
	EXPECT(has_share(41, 11, 4));
	EXPECT(!has_share(90, 10, 4));
	EXPECT(!has_share(40, 40, 4));
	EXPECT(aclb_cleaning_has_share(level_of(9), 1, 4, 40, 0));

	/* The two counts are not read at one instant. */
	EXPECT(has_share(41, 40, 1));
	EXPECT(!has_share(40, 41, 1));
}

static bool allows_dirty(u64 percent, u64 own, u32 volumes)
{
	return aclb_cleaning_allows_dirty(level_of(percent), own, volumes);
}

static void a_volume_leaves_room_for_the_dirty_data_of_others(void)
{
	EXPECT(allows_dirty(79, 79, 2));
	EXPECT(!allows_dirty(80, 80, 2));
	EXPECT(allows_dirty(95, 15, 2));
	EXPECT(!allows_dirty(96, 16, 2));
	EXPECT(!allows_dirty(101, 0, 2));
	EXPECT(allows_dirty(100, 100, 1));
}

static void a_silent_volume_gives_way_only_to_others_in_a_full_pool(void)
{
	const struct aclb_dirty_level level = { .claimed = 10, .slots = 3200 };

	EXPECT(aclb_cleaning_gives_way(level, 99, 2, 50));
	EXPECT(!aclb_cleaning_gives_way(level, 100, 2, 50));
	EXPECT(!aclb_cleaning_gives_way(level, 0, 1, 50));
	EXPECT(!aclb_cleaning_gives_way(level, 0, 2, 100));
}

static enum aclb_claims kind_gathered;

/* Every tenth block, from the top down.  With a @context, none of one kind alone. */
static void gather(void *context, unsigned int member, u32 count, enum aclb_claims kind)
{
	kind_gathered = kind;
	if (context && kind != ACLB_ALL_CLAIMS)
		return;
	gathered[member] = count;
	while (count--)
		aclb_sweep_add(&cleaning, (u64)member * MEMBER_BLOCKS + 10ULL * count);
}

/* Each has one dirty neighbour. */
static unsigned int take(void *context, u64 block)
{
	(void)context;
	if (block % 10 > 1)
		return 0;
	taken[nr_taken++] = block;
	return 1;
}

static void a_sweep_is_shared_out_and_sorted(void)
{
	const struct aclb_clock few = { .count[ACLB_CLAIMED] = 10000 };
	const struct aclb_clock many = { .count[ACLB_CLAIMED] = 30000 };
	const struct aclb_clock *clocks[] = { &few, &many };
	const struct aclb_sweeper sweeper = { clocks, 3, NULL, gather, take, 0, false };

	aclb_sweep_batch(&cleaning, &sweeper, 4);
	aclb_sweep_batch(&cleaning, &sweeper, 4);
	EXPECT_EQ(gathered[1], 3 * gathered[0]);
	EXPECT_NEAR(cleaning.count, ACLB_SWEEP_BLOCKS, ACLB_MAX_MEMBERS);
	EXPECT_EQ(nr_taken, 8);
	for (unsigned int i = 0; i < nr_taken; i++)
		EXPECT_EQ(taken[i], i / 2 * 10 + i % 2);
}

static enum aclb_claims kind_swept(u64 segments, bool thorough, void *context)
{
	const struct aclb_clock clock = { .count[ACLB_CLAIMED] = 1000 };
	const struct aclb_clock *clocks[] = { &clock };
	const struct aclb_sweeper sweeper = {
		clocks, 1, context, gather, take, segments, thorough,
	};

	cleaning.next = cleaning.count;
	aclb_sweep_batch(&cleaning, &sweeper, 0);
	return kind_gathered;
}

static void segments_are_cleaned_last(void)
{
	EXPECT_EQ(kind_swept(900, false, NULL), ACLB_WHOLE_BLOCKS);
	EXPECT_EQ(kind_swept(901, false, NULL), ACLB_SEGMENTS);
	EXPECT_EQ(kind_swept(500, true, NULL), ACLB_ALL_CLAIMS);
	EXPECT_EQ(kind_swept(500, false, &cleaning), ACLB_ALL_CLAIMS);
}

static void drop(void *context, const struct aclb_move *move)
{
	(void)context;
	nr_dropped += move->to == ACLB_NO_MEMBER;
}

static bool add(void *context, const struct aclb_move *move)
{
	return move->block != *(u64 *)context;
}

static void moves_go_in_batches_within_the_budget(void)
{
	const struct aclb_move_ops ops = { .drop = drop, .add = add };
	const struct aclb_params params = { .move.rebalance_budget = 20 };
	static struct aclb_move moves[100];
	static struct aclb_rebalance_plan rb = { .moves = moves, .nr_moves = 100 };
	u64 refused = 41;

	for (unsigned int i = 0; i < rb.nr_moves; i++)
		moves[i] = (struct aclb_move){ i, 0, i % 2 ? 1 : ACLB_NO_MEMBER };
	EXPECT_EQ(aclb_moves_batch(&rb, 0, &ops, &refused), 2 * ACLB_BATCH_MOVES);
	EXPECT_EQ(nr_dropped, ACLB_BATCH_MOVES);
	EXPECT_EQ(aclb_moves_batch(&rb, 32, &ops, &refused), refused);
	EXPECT_EQ(aclb_moves_batch(&rb, 90, &ops, &refused), rb.nr_moves);

	EXPECT_EQ(aclb_moves_rest_ns(&params, 1000, false), 4000);
	EXPECT_EQ(aclb_moves_rest_ns(&params, 1000, true), 19000);
}

RUN_TESTS(TEST(the_pace_follows_the_marks), TEST(a_sweep_is_shared_out_and_sorted),
	  TEST(segments_are_cleaned_last),
	  TEST(a_volume_cleans_what_is_above_its_share),
	  TEST(a_volume_leaves_room_for_the_dirty_data_of_others),
	  TEST(a_silent_volume_gives_way_only_to_others_in_a_full_pool),
	  TEST(moves_go_in_batches_within_the_budget))
