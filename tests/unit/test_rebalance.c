// SPDX-License-Identifier: GPL-2.0-only
/* The heat of blocks, the plans that are made from it, and the routing of reads. */

#include "config/settings.h"
#include "harness.h"
#include "policy/rebalance.h"
#include "policy/route.h"

#define SLOTS		1024
#define SEGMENTS	(2 * SLOTS + 4)
#define BLOCKS		256
#define SERVICE_NS	100000

static struct aclb_segment table[SEGMENTS], *order[SEGMENTS];
static struct aclb_move moves[SEGMENTS];
static struct aclb_heat heat;
static struct aclb_rebalance_plan rb;
static struct aclb_params params;

/* The pool. */
static u64 copies[BLOCKS];
static bool dirty[BLOCKS];

static void start(unsigned int members, enum aclb_rebalancing method)
{
	unsigned int i;

	EXPECT_EQ(aclb_heat_size(SLOTS), SEGMENTS);
	memset(table, 0, sizeof(table));
	memset(&heat, 0, sizeof(heat));
	memset(copies, 0, sizeof(copies));
	memset(dirty, 0, sizeof(dirty));
	aclb_heat_init(&heat, table, SLOTS);
	rb = (struct aclb_rebalance_plan){ .block_sectors = 128, .order = order, .moves = moves };
	rb.members = U64_MAX >> (64 - members);
	rb.takers = rb.members;
	for (i = 0; i < members; i++)
		rb.service_ns[i] = SERVICE_NS;
	params = aclb_default_settings().policy;
	params.move.rebalance = method;
}

static void note(u64 block, u32 requests, bool write)
{
	const struct aclb_heat_sample sample = {
		block, requests, 8, __ffs64(copies[block]), write
	};

	aclb_heat_note(&heat, &sample);
}

/* Its first sample is spent here, so that all the load that follows is its own. */
static void put(u64 block, unsigned int member)
{
	copies[block] = BIT_ULL(member);
	note(block, 0, false);
}

static void read_singly(u64 block, u32 requests)
{
	while (requests--)
		note(block, 1, false);
}

static void make_move(const struct aclb_move *move)
{
	u64 *members = &copies[move->block];

	if (move->to != ACLB_NO_MEMBER) {
		EXPECT(rb.takers & rb.members & ~*members & BIT_ULL(move->to));
		*members |= BIT_ULL(move->to);
	}
	if (move->from != ACLB_NO_MEMBER) {
		EXPECT(*members & BIT_ULL(move->from));
		*members &= ~BIT_ULL(move->from);
	}
	EXPECT(*members & rb.members);
	if (move->from == ACLB_NO_MEMBER || move->to == ACLB_NO_MEMBER)
		EXPECT(!dirty[move->block]);
	if (move->from == ACLB_NO_MEMBER)
		EXPECT((u32)hweight64(*members & rb.members) <= params.move.max_copies);
}

/* Returns how many moves were planned, each of which has to be a possible one. */
static u32 end_interval(void)
{
	u32 i;

	aclb_heat_advance(&heat, 1);
	if (!aclb_rebalance_wanted(&rb, &heat, &params))
		return 0;
	for (i = 0; i < SEGMENTS; i++) {
		if (!aclb_rebalance_needs(&rb, &heat, &table[i]))
			continue;
		table[i].members = copies[table[i].block];
		table[i].dirty = dirty[table[i].block];
	}
	aclb_rebalance_plan(&rb, &heat, &params);
	for (i = 0; i < rb.nr_moves; i++)
		make_move(&moves[i]);
	return rb.nr_moves;
}

/* Blocks on member 0 with 80, 70 and so on down to 10 requests, times @scale. */
static u32 plan_staircase(u32 scale)
{
	u32 block;

	params.move.rebalance_window = 1;
	for (block = 0; block < 8; block++) {
		put(block, 0);
		note(block, (80 - 10 * block) * scale, false);
	}
	return end_interval();
}

static void expect_members(const char *digits)
{
	unsigned int block;

	for (block = 0; digits[block]; block++)
		EXPECT_EQ(copies[block], BIT_ULL(digits[block] - '0'));
}

static void greedy_deals_from_the_hottest_down(void)
{
	start(4, ACLB_REBALANCE_GREEDY);
	EXPECT_EQ(plan_staircase(10), 6);
	expect_members("01233210");

	/* A member that is three times as slow gets a quarter of the load. */
	start(2, ACLB_REBALANCE_GREEDY);
	rb.service_ns[0] *= 3;
	plan_staircase(10);
	expect_members("10111101");
}

static void partial_moves_only_its_share(void)
{
	start(4, ACLB_REBALANCE_PARTIAL);
	params.move.rebalance_share = 50;
	EXPECT_EQ(plan_staircase(10), 4);
	expect_members("12330000");
}

static void the_guard_weighs_gain_against_cost(void)
{
	start(4, ACLB_REBALANCE_GREEDY);
	params.move.rebalance_payback = 1;
	EXPECT_EQ(plan_staircase(1), 0);

	start(4, ACLB_REBALANCE_GREEDY);
	params.move.rebalance_payback = 5;
	EXPECT_EQ(plan_staircase(1), 6);

	start(4, ACLB_REBALANCE_GREEDY);
	params.move.rebalance_payback = 0;
	rb.service_ns[0] = 1000;
	rb.service_ns[1] = 1000;
	EXPECT(plan_staircase(1) > 0);
}

/* Much load, but no block has enough of it to pay for a move. */
static void thin_load_is_not_even_planned_for(void)
{
	u32 block;

	start(4, ACLB_REBALANCE_PREDICT);
	params.move.rebalance_window = 1;
	for (block = 0; block < BLOCKS; block++) {
		put(block, 0);
		note(block, 1, false);
	}
	aclb_heat_advance(&heat, 1);
	EXPECT(!aclb_rebalance_wanted(&rb, &heat, &params));
	note(0, 256, false);
	aclb_heat_advance(&heat, 1);
	EXPECT(aclb_rebalance_wanted(&rb, &heat, &params));
}

static void a_second_sample_makes_the_first_count(void)
{
	const struct aclb_segment *segment = table;

	start(2, ACLB_REBALANCE_PREDICT);
	copies[0] = BIT(1);
	note(0, 5, false);
	aclb_heat_advance(&heat, 1);
	while (!segment->samples)
		segment++;
	EXPECT_EQ(aclb_history_at(&heat, &segment->history, 1), 0);
	EXPECT_EQ(aclb_history_at(&heat, &heat.rest[1], 1), 5);

	copies[0] = BIT(0);
	read_singly(0, 2);
	EXPECT_EQ(aclb_history_at(&heat, &segment->history, 0), 2);
	EXPECT_EQ(aclb_history_at(&heat, &segment->history, 1), 5);
	EXPECT_EQ(aclb_history_at(&heat, &heat.rest[1], 1), 0);
}

/*
 * Member 1 has a block that takes 10% of its time, and so do members 2 and 3.  From now on,
 * member 0 has @blocks that take @percent together.  Returns the interval of the first move.
 */
static u32 first_move(u32 blocks, u32 percent)
{
	u32 interval, block;

	start(4, ACLB_REBALANCE_PREDICT);
	params.move.max_copies = 1;
	for (block = 0; block < 3 + blocks; block++)
		put(block, block < 3 ? block + 1 : 0);
	for (interval = 1; interval < 10; interval++) {
		for (block = 0; block < 3 + blocks; block++)
			read_singly(block, block < 3 ? 500 : 50 * percent / blocks);
		if (end_interval())
			break;
	}
	return interval;
}

static void doubtful_blocks_move_only_out_of_a_queue(void)
{
	/* Slight ones. */
	EXPECT_EQ(first_move(100, 30), 10);
	EXPECT(first_move(100, 60) < 10);
	/* New ones. */
	EXPECT_EQ(first_move(4, 40), 3);
	EXPECT_EQ(first_move(4, 96), 2);
}

/* The history of a load of 100 in each interval that is an x, the newest last. */
static const struct aclb_history *history_of(const char *pattern, unsigned int intervals)
{
	static struct aclb_history history;
	unsigned int i;

	start(1, ACLB_REBALANCE_PREDICT);
	history = (struct aclb_history){};
	for (i = 0; i < intervals; i++) {
		aclb_history_add(&heat, &history, pattern[i % strlen(pattern)] == 'x' ? 100 : 0);
		aclb_heat_advance(&heat, 1);
	}
	return &history;
}

static u32 period_of(const char *pattern)
{
	return aclb_history_period(&heat, history_of(pattern, ACLB_HISTORY), 3);
}

static void periods_are_found_and_foretold(void)
{
	u32 forecast[ACLB_HORIZON], i;

	EXPECT_EQ(period_of("x."), 2);
	EXPECT_EQ(period_of("xx....."), 7);
	EXPECT_EQ(period_of("xxx.........."), 13);
	/* Steady, a start, a stop, and a lone burst. */
	EXPECT_EQ(period_of("x"), 0);
	EXPECT_EQ(period_of("........................xxxxxxxx"), 0);
	EXPECT_EQ(period_of("xxxxxxxxxxxxxxxxxxxxxxxx........"), 0);
	EXPECT_EQ(period_of("......................xx........"), 0);
	/* Bursts that recur irregularly, or too far apart. */
	EXPECT_EQ(period_of(".x.....x..x....................."), ACLB_HORIZON);
	EXPECT_EQ(period_of("xx......................"), ACLB_HORIZON);

	/* The two halves of the history, one over the other. */
	aclb_history_forecast(&heat, history_of("x....", 32), 3, 5, forecast, ACLB_HORIZON);
	for (i = 0; i < ACLB_HORIZON; i++)
		EXPECT_EQ(forecast[i], i % 5 == 0 || i % 5 == 4 ? 100 * ACLB_FORECAST_ONE : 0);
}

/* The means are even already, so only a forecast can see what is wrong. */
static void blocks_that_peak_together_are_parted(void)
{
	u32 interval, block, late = 0;

	start(2, ACLB_REBALANCE_PREDICT);
	params.move.rebalance_window = 4;
	params.move.max_copies = 1;
	for (block = 0; block < 4; block++)
		put(block, block / 2);
	for (interval = 0; interval < 100; interval++) {
		params.move.rebalance = interval < 40 ? ACLB_REBALANCE_OFF : ACLB_REBALANCE_PREDICT;
		for (block = 0; block < 4; block++)
			read_singly(block, interval % 4 == block / 2 * 2 ? 500 : 0);
		late += end_interval() && interval > 50;
	}
	EXPECT(copies[0] != copies[1] && copies[2] != copies[3]);
	EXPECT_EQ(late, 0);
}

static void chance_moves_nothing(void)
{
	u32 interval, i, total = 0;

	start(4, ACLB_REBALANCE_PREDICT);
	params.move.rebalance_payback = 0;
	for (i = 0; i < 64; i++)
		put(i, i % 4);
	for (interval = 0; interval < 60; interval++) {
		for (i = 0; i < 300; i++)
			note(test_between(0, 63), 1, false);
		total += end_interval();
	}
	EXPECT_EQ(total, 0);
}

static void heat_one_block(void)
{
	u32 interval;

	start(8, ACLB_REBALANCE_PREDICT);
	params.move.max_copies = 3;
	put(0, 0);
	for (interval = 0; interval < 8; interval++) {
		read_singly(0, 2000);
		end_interval();
	}
	EXPECT_EQ(hweight64(copies[0]), 3);
}

static void copies_last_while_a_block_is_hot_and_unwritten(void)
{
	heat_one_block();
	note(0, 1, true);
	end_interval();
	EXPECT_EQ(hweight64(copies[0]), 1);

	heat_one_block();
	aclb_heat_advance(&heat, 1000);
	end_interval();
	EXPECT_EQ(hweight64(copies[0]), 1);
	end_interval();
	EXPECT(!aclb_rebalance_wanted(&rb, &heat, &params));
}

static u32 extreme(u32 low, u32 high)
{
	u32 kind = test_between(0, 3);

	if (kind < 2)
		return kind ? high : low;
	return max(low, test_between(low, high) >> (kind == 2 ? test_between(0, 31) : 0));
}

static void upset_pool(unsigned int members)
{
	unsigned int i;

	params.move.rebalance = test_between(0, 1) ? ACLB_REBALANCE_PREDICT : test_between(0, 2);
	params.move.rebalance_interval = extreme(10, 600000);
	params.move.rebalance_window = extreme(1, ACLB_HISTORY - 1);
	params.move.rebalance_share = extreme(1, 100);
	params.move.rebalance_payback = extreme(0, 86400);
	params.move.max_copies = extreme(1, ACLB_MAX_MEMBERS);
	rb.block_sectors = 64 << test_between(0, 5);
	rb.members = (test_between(0, 2) ? U64_MAX : test_random()) >> (64 - members);
	if (!test_between(0, 15))
		rb.members = 0;
	rb.takers = test_between(0, 2) ? U64_MAX : test_random();
	for (i = 0; i < members; i++)
		rb.service_ns[i] = extreme(0, U32_MAX);
	dirty[test_between(0, BLOCKS - 1)] ^= true;
	aclb_heat_advance(&heat, test_between(0, 15) ? 0 : extreme(0, U32_MAX));
}

static void load_extremely(u32 blocks, u32 samples)
{
	while (samples--) {
		struct aclb_heat_sample sample = {
			.block = test_between(0, blocks - 1), .requests = extreme(1, U32_MAX),
			.sectors = extreme(1, 2048), .write = !test_between(0, 200),
		};

		sample.member = __ffs64(copies[sample.block]);
		aclb_heat_note(&heat, &sample);
	}
}

/* The sanitizers and make_move() are the judges. */
static void extremes_give_possible_moves(void)
{
	u32 trial, interval, i, total = 0;

	for (trial = 0; trial < 60; trial++) {
		u32 members = extreme(1, 64), blocks = extreme(1, BLOCKS);
		u32 period = test_between(1, 5);

		start(members, ACLB_REBALANCE_PREDICT);
		for (i = 0; i < blocks; i++)
			put(i, extreme(0, members - 1));
		for (interval = 0; interval < 50; interval++) {
			if (!test_between(0, 4))
				upset_pool(members);
			load_extremely(blocks, interval % period ? 0 : 3 * blocks);
			total += end_interval();
		}
	}
	EXPECT(total > 1000);
}

static void reads_spill_only_after_a_lasting_wait(void)
{
	const struct aclb_load swamped = {
		.service_ns = SERVICE_NS, .usual_ns = SERVICE_NS / 2,
		.in_flight = 99, .reading = true,
	};
	const struct aclb_pace origin = { .service_ns = 1000000, .unloaded_ns = 4000000 };
	struct aclb_pace pace = {};
	unsigned int epoch;

	start(1, ACLB_REBALANCE_OFF);
	for (epoch = 1; epoch <= 100; epoch++) {
		aclb_pace_update(&pace, &swamped, &params, 10 * NSEC_PER_MSEC, 0);
		EXPECT_EQ(pace.slow, epoch >= 8);
	}
	EXPECT_EQ(pace.service_ns, swamped.usual_ns);
	EXPECT(aclb_route_spills(&pace, &origin, 8));
	EXPECT(!aclb_route_spills(&pace, &origin, 9));
	EXPECT(aclb_route_cost(&origin, 3) < aclb_route_cost(&pace, 0));
	EXPECT(aclb_route_cost(&pace, 0) < aclb_route_cost(&pace, 1));
}

RUN_TESTS(TEST(greedy_deals_from_the_hottest_down), TEST(partial_moves_only_its_share),
	  TEST(the_guard_weighs_gain_against_cost), TEST(thin_load_is_not_even_planned_for),
	  TEST(a_second_sample_makes_the_first_count),
	  TEST(doubtful_blocks_move_only_out_of_a_queue),
	  TEST(periods_are_found_and_foretold), TEST(blocks_that_peak_together_are_parted),
	  TEST(chance_moves_nothing), TEST(copies_last_while_a_block_is_hot_and_unwritten),
	  TEST(extremes_give_possible_moves), TEST(reads_spill_only_after_a_lasting_wait))
