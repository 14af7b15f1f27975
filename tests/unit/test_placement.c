// SPDX-License-Identifier: GPL-2.0-only
/* Each setting must move blocks as the manual says, given a pool's state. */
#include "policy/wear.h"
#include "pool.h"

#define BLOCKS		10000
#define IOPS		10000
#define BYTES_PER_SEC	1000000000ULL

static u32 *const weight[ACLB_NR_RESOURCES] = {
	&pool.params.place.w_iops, &pool.params.place.w_bandwidth,
	&pool.params.place.w_space, &pool.params.place.w_wear,
};

static u32 *const bound[ACLB_NR_RESOURCES] = {
	&pool.params.place.max_iops, &pool.params.place.max_bandwidth, &pool.params.place.max_space,
	&pool.params.place.max_wear,
};

static void start(unsigned int n)
{
	unsigned int i;

	pool_init(n, BLOCKS);
	for (i = 0; i < n; i++) {
		pool.load[i].capacity_iops = IOPS;
		pool.load[i].capacity_bytes_per_sec = BYTES_PER_SEC;
		pool.load[i].service_ns = NSEC_PER_SEC / IOPS;
		pool.member[i].endurance_gb = 1;
	}
}

static void set_percent(unsigned int i, enum aclb_resource resource, u64 percent)
{
	if (resource == ACLB_IOPS) {
		pool.load[i].milli_iops = percent * pool.load[i].capacity_iops * 10;
	} else if (resource == ACLB_BANDWIDTH) {
		pool.load[i].bytes_per_sec = percent * pool.load[i].capacity_bytes_per_sec / 100;
	} else if (resource == ACLB_SPACE) {
		pool.state[i].used_blocks = percent * pool.state[i].blocks / 100;
		pool.state[i].unreclaimable_blocks = pool.state[i].used_blocks;
	} else {
		pool.state[i].wear_bytes = percent * pool.member[i].endurance_gb * 10000000;
	}
}

static int place(enum aclb_regime regime)
{
	return pool_place(regime, BLOCK_BYTES, 0, U64_MAX);
}

/* The members that the first block of an epoch can go to. */
static u64 reached(enum aclb_regime regime)
{
	unsigned int trial;
	u64 members = 0;

	for (trial = 0; trial < 500; trial++) {
		int i;

		pool_plan();
		i = place(regime);
		if (i != ACLB_BYPASS)
			members |= BIT_ULL(i);
	}
	return members;
}

static void distribution_ranks_as_known(void)
{
	static const u32 used[] = { 90, 50, 11, 10 }, in_flight[] = { 10, 15, 5, 10 };
	static const int order[] = { 2, 3, 1, 0 };
	u32 row, i;

	for (row = 0; row < 3; row++) {
		u64 allowed = U64_MAX;

		start(4);
		pool.params.place.placement = ACLB_PLACE_DISTRIBUTION;
		pool.params.place.skew = row == 2 ? 900 : 1000;
		for (i = 0; i < 4; i++) {
			pool.load[i].milli_iops = (IOPS - (row && i < 2 ? 400 : 100)) * 1000ULL;
			pool.load[i].in_flight = in_flight[i];
			pool.state[i].used_blocks = used[i] * BLOCKS / 100;
		}
		pool_plan();
		for (i = 0; i < 4; i++) {
			EXPECT_EQ(pool_place(ACLB_CALM, BLOCK_BYTES, 0, allowed), order[i]);
			allowed &= ~BIT_ULL(order[i]);
		}
		EXPECT_EQ(pool_place(ACLB_CALM, BLOCK_BYTES, 0, allowed), ACLB_BYPASS);
	}
}

static void spikes_reach_the_k_idlest(void)
{
	u32 i;

	start(9);
	for (i = 0; i < 9; i++)
		pool.load[i].in_flight = i;
	pool.params.place.wait_margin = 1000;
	EXPECT_EQ(reached(ACLB_WEAK), 0x07);
	EXPECT_EQ(reached(ACLB_STRONG), 0xff);
	pool.params.place.k_low = 1;
	pool.params.place.k_high = 5;
	EXPECT_EQ(reached(ACLB_WEAK), 0x01);
	EXPECT_EQ(reached(ACLB_STRONG), 0x1f);
	pool.params.place.wait_margin = 100;
	EXPECT_EQ(reached(ACLB_STRONG), 0x03);
	pool.params.place.wait_margin = 0;
	pool.params.place.k_high = ACLB_MAX_MEMBERS;
	EXPECT_EQ(reached(ACLB_STRONG), 0x1ff);
}

static void idle_members_take_turns(void)
{
	start(16);
	EXPECT_EQ(reached(ACLB_WEAK), 0xffff);
	EXPECT_EQ(reached(ACLB_CALM), 0xffff);
}

static void queue_metric_defines_idlest(void)
{
	static const u32 in_flight[] = { 4, 2, 9 }, streams[] = { 3, 2, 1 };
	u32 i;

	start(3);
	pool.params.place.placement = ACLB_PLACE_GREEDY;
	pool.load[0].service_ns /= 4;
	for (i = 0; i < 3; i++) {
		pool.load[i].in_flight = in_flight[i];
		pool.load[i].streams = streams[i];
	}
	for (i = 0; i < ACLB_NR_QUEUE_METRICS; i++) {
		pool.params.place.queue_metric = i;
		EXPECT_EQ(reached(ACLB_CALM), BIT(i));
	}
}

/* The averages know nothing of the queue yet. */
static void calm_blocks_keep_out_of_a_new_queue(void)
{
	start(2);
	set_percent(1, ACLB_IOPS, 30);
	EXPECT_EQ(reached(ACLB_CALM), BIT(0));
	pool.load[0].in_flight = pool.params.place.epoch * NSEC_PER_MSEC / pool.load[0].service_ns;
	EXPECT_EQ(reached(ACLB_CALM), BIT(1));
}

static void one_epoch_does_not_herd(void)
{
	u32 placement, regime, i;

	for (placement = 0; placement < ACLB_NR_PLACEMENTS; placement++) {
		for (regime = 0; regime < ACLB_NR_REGIMES; regime++) {
			u32 count[4] = {}, margin = placement == ACLB_PLACE_RANDOM ? 90 : 15;

			start(4);
			pool.params.place.placement = placement;
			for (i = 0; i < 4; i++)
				pool.load[i].in_flight = i + 1;
			pool_plan();
			for (i = 0; i < 2000; i++)
				count[place(regime) & 3]++;
			for (i = 0; i < 4; i++)
				EXPECT_NEAR(count[i], 500, margin);
		}
	}
}

static void round_robin_outlives_the_epoch(void)
{
	u32 i;

	start(ACLB_MAX_MEMBERS);
	pool.params.place.placement = ACLB_PLACE_ROUND_ROBIN;
	pool.state[0].blocks = 0;
	for (i = 0; i < 200; i++) {
		pool_plan();
		EXPECT_EQ(place(ACLB_CALM), 1 + i % 63);
	}
}

/* Noise must not upset the order, and nor must the start of an epoch. */
static void like_members_take_turns_amid_many_writes(void)
{
	u32 regime, epoch, block, last, i;

	for (regime = 0; regime < ACLB_NR_REGIMES; regime++) {
		start(8);
		pool_plan();
		for (block = 0; block < 12; block++)
			last = place(regime);
		for (epoch = 0; epoch < 20; epoch++) {
			for (i = 0; i < 8; i++) {
				pool.load[i].writes = 1;
				pool.load[i].usual_ns = test_between(98000, 102000);
				pool.load[i].service_ns = test_between(50000, 200000);
			}
			pool_plan();
			for (block = 0; block < 12; block++)
				EXPECT_EQ(place(regime), ++last % 8);
		}

		/* One that is busy misses its turn. */
		pool.load[(last + 1) % 8].in_flight = 1;
		pool_plan();
		EXPECT_EQ(place(regime), (last + 2) % 8);
	}
}

static int place_fairly(const struct aclb_turnover *turnover)
{
	const struct aclb_place_request request = { .allowed = U64_MAX, .bytes = BLOCK_BYTES };

	pool_plan();
	return aclb_place_fairly(&pool.plan, &pool.params, &pool.tally, turnover, &request, false);
}

/* A request takes 100 us. */
static void a_member_that_evicts_least_is_not_swamped(void)
{
	struct aclb_turnover turnover = {};
	u32 i;

	start(2);
	for (i = 0; i < BLOCKS / 2; i++)
		aclb_turnover_charge(&turnover, 1, BLOCKS);
	pool.load[0].in_flight = 9;
	EXPECT_EQ(place_fairly(&turnover), 0);
	pool.load[0].in_flight = 11;
	EXPECT_EQ(place_fairly(&turnover), 1);
}

static void a_handicap_counts_as_a_wait(void)
{
	const struct aclb_turnover turnover = {};

	start(2);
	pool.state[1].evened = true;
	pool.state[1].handicap_ns = 3 * NSEC_PER_MSEC;
	pool.load[0].in_flight = 29;
	EXPECT_EQ(place_fairly(&turnover), 0);
	pool.load[0].in_flight = 31;
	EXPECT_EQ(place_fairly(&turnover), 1);
	pool.load[0].in_flight = 29;
	pool.params.place.w_wear = 0;
	EXPECT_EQ(place_fairly(&turnover), 1);
}

static void heaviest_weight_wins(void)
{
	u32 r, i;

	start(4);
	for (r = 0; r < ACLB_NR_RESOURCES; r++)
		for (i = 0; i < 4; i++)
			set_percent(i, r, i == r ? 10 : 50);
	for (r = 0; r < ACLB_NR_RESOURCES; r++) {
		for (i = 0; i < ACLB_NR_RESOURCES; i++)
			*weight[i] = i == r ? 100000 : 1000;
		EXPECT_EQ(reached(ACLB_CALM), BIT(r));
	}
}

static void one_block_counts_against_petabytes(void)
{
	u32 i;

	start(4);
	for (i = 0; i < 4; i++) {
		*weight[i] = i == ACLB_WEAR;
		pool.member[i].endurance_gb = 30000000;
		set_percent(i, ACLB_WEAR, i == 2 ? 49 : 50);
	}
	EXPECT_EQ(reached(ACLB_CALM), BIT(2));
}

static void bounds_skip_and_then_bypass(void)
{
	u32 placement, r;

	for (placement = 0; placement < ACLB_NR_PLACEMENTS; placement++) {
		for (r = 0; r < ACLB_NR_RESOURCES; r++) {
			start(2);
			pool.params.place.placement = placement;
			set_percent(0, r, 60);
			set_percent(1, r, 40);
			*bound[r] = 50;
			EXPECT_EQ(reached(ACLB_STRONG), BIT(1));
			*bound[r] = 40;
			EXPECT_EQ(reached(ACLB_STRONG), 0);
			EXPECT_EQ(reached(ACLB_CALM), 0);
		}
	}
}

static u32 blocks_until_bypass(u32 random_share)
{
	u32 count = 0;

	pool_plan();
	while (count < 5 * BLOCKS &&
	       pool_place(ACLB_CALM, BLOCK_BYTES, random_share, 1) != ACLB_BYPASS)
		count++;
	return count;
}

static void bounds_hold_within_an_epoch(void)
{
	/* A tenth of each capacity; for the rates, over smoothing plus epoch. */
	static const double want[] = { 110, 11e6 / BLOCK_BYTES, 1000, 1e8 / BLOCK_BYTES };
	u32 r;

	for (r = 0; r < ACLB_NR_RESOURCES; r++) {
		start(1);
		EXPECT_EQ(blocks_until_bypass(0), 5 * BLOCKS);
		*bound[r] = 10;
		EXPECT_NEAR(blocks_until_bypass(0), want[r], 1);
	}
	EXPECT_NEAR(blocks_until_bypass(500), want[ACLB_WEAR] / 2, 1);
}

static void wear_rises_with_random_share(void)
{
	struct aclb_member_params member = { .wa_base = 1500, .wa_random = 3000 };

	EXPECT_EQ(aclb_wear_bytes(&member, 1000, 0), 1500);
	EXPECT_EQ(aclb_wear_bytes(&member, 1000, 500), 3000);
	EXPECT_EQ(aclb_wear_bytes(&member, BIT_ULL(55), 1000), 9 * BIT_ULL(54));
	EXPECT_EQ(aclb_endurance_bytes(&member, BIT_ULL(40)), 600 * BIT_ULL(40));
}

static void free_space_is_used_before_evicting(void)
{
	start(2);
	pool.state[0].used_blocks = BLOCKS * 9 / 10;
	set_percent(1, ACLB_IOPS, 90);
	pool.params.place.skew = 0;
	EXPECT_EQ(reached(ACLB_CALM), BIT(1));
	EXPECT_EQ(reached(ACLB_WEAK), BIT(1));
	EXPECT_EQ(reached(ACLB_STRONG), 3);
	pool.params.place.full_threshold = 95;
	EXPECT_EQ(reached(ACLB_CALM), BIT(0));
}

static void full_cache_counts_unreclaimable_space(void)
{
	start(2);
	pool.state[0].used_blocks = BLOCKS;
	pool.state[1].used_blocks = BLOCKS;
	pool.params.place.max_space = 80;
	EXPECT_EQ(reached(ACLB_CALM), 3);
	pool.state[0].unreclaimable_blocks = BLOCKS / 2;
	EXPECT_EQ(reached(ACLB_CALM), BIT(1));
	EXPECT_EQ(pool.plan.share_ppm[0], 250000);

	pool.state[0].unreclaimable_blocks = BLOCKS;
	pool.state[1].unreclaimable_blocks = BLOCKS;
	EXPECT_EQ(reached(ACLB_CALM), 0);

	/* With no bound, the caller knows which have room: pages may fit in holes. */
	pool.params.place.max_space = 100;
	EXPECT_EQ(reached(ACLB_CALM), 3);
}

static void cpus_that_share_a_plan_do_not_herd(void)
{
	const unsigned int cpus = 8, each = 3;
	unsigned int got[4] = {}, cpu, i;

	start(4);
	pool.params.place.placement = ACLB_PLACE_GREEDY;
	pool.params.place.queue_metric = ACLB_QUEUE_REQUESTS;
	for (i = 1; i < 4; i++)
		pool.load[i].in_flight = 4;
	for (cpu = 0; cpu < cpus; cpu++) {
		pool.tally.others = cpus - 1;
		pool_plan();
		for (i = 0; i < each; i++)
			got[pool_place(ACLB_CALM, BLOCK_BYTES, 0, U64_MAX)]++;
	}
	EXPECT_EQ(got[0], cpus);
}

/* The score by its definition, with a block on member @with. */
static double reference_score(unsigned int with)
{
	double horizon = (pool.params.place.smoothing + pool.params.place.epoch) / 1e3, score = 0;
	double sum[ACLB_NR_RESOURCES] = {}, squares[ACLB_NR_RESOURCES] = {};
	unsigned int i, r;

	for (i = 0; i < pool.n; i++) {
		const struct aclb_member_state *state = &pool.state[i];
		const struct aclb_load *load = state->load;
		double blocks = i == with, bytes = blocks * BLOCK_BYTES;
		double level[] = {
			((double)load->milli_iops / 1e3 + blocks / horizon) / load->capacity_iops,
			((double)load->bytes_per_sec + bytes / horizon) /
				(double)load->capacity_bytes_per_sec,
			((double)state->used_blocks + blocks) / (double)state->blocks,
			((double)state->wear_bytes + 2 * bytes) / state->params->endurance_gb,
		};

		for (r = 0; r < ACLB_NR_RESOURCES; r++) {
			sum[r] += level[r];
			squares[r] += level[r] * level[r];
		}
	}
	for (r = 0; r < ACLB_NR_RESOURCES; r++)
		score += *weight[r] * sqrt(fmax(0, pool.n * squares[r] / (sum[r] * sum[r]) - 1));
	return score;
}

static void calm_choice_minimises_the_score(void)
{
	u32 trial, exact = 0, i, r;
	double regret = 0;

	for (trial = 0; trial < 1000; trial++) {
		double best = INFINITY, worst = 0, got;
		u32 least = test_between(1, 70), most = test_between(least + 1, 85);

		start(test_between(2, trial % 10 ? 8 : ACLB_MAX_MEMBERS));
		for (r = 0; r < ACLB_NR_RESOURCES; r++)
			*weight[r] = test_between(0, 2) ? test_between(1, ACLB_MAX_WEIGHT) : 1;
		for (i = 0; i < pool.n; i++) {
			pool.load[i].capacity_iops *= test_between(1, 8);
			pool.load[i].capacity_bytes_per_sec *= test_between(1, 8);
			pool.state[i].blocks *= test_between(1, 8);
			pool.member[i].endurance_gb *= test_between(1, 8);
			for (r = 0; r < ACLB_NR_RESOURCES; r++)
				set_percent(i, r, test_between(least, most));
		}
		for (i = 0; i < pool.n; i++) {
			best = fmin(best, reference_score(i));
			worst = fmax(worst, reference_score(i));
		}

		pool_plan();
		got = reference_score(pool_place(ACLB_CALM, BLOCK_BYTES, 500, U64_MAX));
		regret += got == best ? 0 : (got - best) / (worst - best);
		exact += got == best;
	}
	printf("# the very best member in %u of %u pools\n", exact, trial);
	EXPECT(exact >= 980);
	EXPECT_NEAR(regret / trial, 0, 0.01);
}

RUN_TESTS(TEST(distribution_ranks_as_known),
	  TEST(spikes_reach_the_k_idlest),
	  TEST(idle_members_take_turns),
	  TEST(queue_metric_defines_idlest),
	  TEST(calm_blocks_keep_out_of_a_new_queue),
	  TEST(one_epoch_does_not_herd),
	  TEST(cpus_that_share_a_plan_do_not_herd),
	  TEST(round_robin_outlives_the_epoch),
	  TEST(like_members_take_turns_amid_many_writes),
	  TEST(a_member_that_evicts_least_is_not_swamped),
	  TEST(a_handicap_counts_as_a_wait),
	  TEST(heaviest_weight_wins),
	  TEST(one_block_counts_against_petabytes),
	  TEST(bounds_skip_and_then_bypass),
	  TEST(bounds_hold_within_an_epoch),
	  TEST(wear_rises_with_random_share),
	  TEST(free_space_is_used_before_evicting),
	  TEST(full_cache_counts_unreclaimable_space),
	  TEST(calm_choice_minimises_the_score))
