// SPDX-License-Identifier: GPL-2.0-only
/*
 * Load measurement and placement together, against modelled SSDs that each serve
 * two requests at once from a deep queue.  Every request is a new block.
 */
#include "policy/wear.h"
#include "pool.h"

#define MEMBERS		4
#define SERVERS		2
#define QUEUE		1024
#define STEP_US		20
#define EPOCH_US	10000
#define REQUEST_BYTES	4096

static const u32 mixed_us[MEMBERS] = { 200, 200, 800, 800 };
static const u32 equal_us[MEMBERS] = { 400, 400, 400, 400 };

struct request {
	u64 submitted_us, done_us;
	u32 depth;
};

static struct ssd {
	u32 latency_us;
	u32 head, tail;
	u32 placed;
	struct request queue[QUEUE];
	struct aclb_load_sample sample;
} ssd[MEMBERS];

static u64 now_us;

static void start(const u32 *latency_us, u64 blocks)
{
	unsigned int i;

	memset(ssd, 0, sizeof(ssd));
	now_us = 0;
	pool_init(MEMBERS, blocks);
	for (i = 0; i < MEMBERS; i++)
		ssd[i].latency_us = latency_us[i];
	pool_plan();
}

static void submit(enum aclb_regime regime)
{
	unsigned int i = pool_place(regime, REQUEST_BYTES, 1000, U64_MAX) & (MEMBERS - 1);
	struct aclb_member_state *state = &pool.state[i];
	struct ssd *dev = &ssd[i];
	u32 depth = dev->tail - dev->head;
	u64 start_us = depth < SERVERS ? now_us : dev->queue[(dev->tail - SERVERS) % QUEUE].done_us;

	dev->queue[dev->tail++ % QUEUE] =
		(struct request){ now_us, start_us + dev->latency_us, depth };
	dev->placed++;
	state->used_blocks = min(state->used_blocks + 1, state->blocks);
	state->wear_bytes += aclb_wear_bytes(state->params, REQUEST_BYTES, 1000);
}

static void complete(struct ssd *dev)
{
	while (dev->head != dev->tail && dev->queue[dev->head % QUEUE].done_us <= now_us) {
		const struct request *request = &dev->queue[dev->head++ % QUEUE];

		dev->sample.writes++;
		dev->sample.bytes += REQUEST_BYTES;
		if (dev->sample.timed >= 4 && dev->head % 8)
			continue;
		dev->sample.timed++;
		dev->sample.latency_ns += (now_us - request->submitted_us) * NSEC_PER_USEC;
		dev->sample.depth += request->depth;
	}
	dev->sample.in_flight = dev->tail - dev->head;
}

static void end_epoch(void)
{
	unsigned int i;

	for (i = 0; i < MEMBERS; i++) {
		aclb_load_update(&pool.load[i], &pool.params, &pool.member[i], &ssd[i].sample,
				 EPOCH_US * NSEC_PER_USEC, pool.plan.parallelism);
		memset(&ssd[i].sample, 0, sizeof(ssd[i].sample));
	}
	pool_plan();
}

/* Keep @depth requests in flight; or, given @iops, let them arrive at random. */
static void run(u32 ms, enum aclb_regime regime, u32 depth, u32 iops)
{
	u64 end_us = now_us + (u64)ms * USEC_PER_MSEC;
	unsigned int i;

	for (i = 0; i < MEMBERS; i++)
		ssd[i].placed = 0;
	while (now_us < end_us) {
		u32 in_flight = 0, arrivals = depth;

		now_us += STEP_US;
		for (i = 0; i < MEMBERS; i++) {
			complete(&ssd[i]);
			in_flight += ssd[i].sample.in_flight;
		}
		if (now_us % EPOCH_US == 0)
			end_epoch();
		if (iops)
			arrivals = test_between(1, USEC_PER_SEC / STEP_US) <= iops;
		for (; arrivals && in_flight < depth; arrivals--, in_flight++)
			submit(regime);
	}
}

static u32 total_placed(void)
{
	return ssd[0].placed + ssd[1].placed + ssd[2].placed + ssd[3].placed;
}

static double percent(unsigned int i)
{
	return 100.0 * ssd[i].placed / total_placed();
}

static double capacity(unsigned int i)
{
	return SERVERS * 1e6 / ssd[i].latency_us;
}

static double pool_capacity(void)
{
	return capacity(0) + capacity(1) + capacity(2) + capacity(3);
}

static void expect_shares_by_speed(double points)
{
	unsigned int i;

	for (i = 0; i < MEMBERS; i++)
		EXPECT_NEAR(percent(i), 100 * capacity(i) / pool_capacity(), points);
}

static void expect_capacities(double tolerance)
{
	unsigned int i;

	for (i = 0; i < MEMBERS; i++) {
		EXPECT_NEAR(pool.load[i].capacity_iops / capacity(i), 1, tolerance);
		EXPECT_NEAR((double)pool.load[i].capacity_bytes_per_sec / REQUEST_BYTES /
			    capacity(i), 1, 2 * tolerance);
	}
}

static void saturated_pool_is_used_in_full(void)
{
	u32 regime, kind, i;

	for (kind = 0; kind < 3; kind++) {
		for (regime = 0; regime < ACLB_NR_REGIMES; regime++) {
			start(kind ? mixed_us : equal_us, kind == 2 ? 2048 : 100000);
			for (i = 0; kind == 2 && i < MEMBERS; i++)
				pool.state[i].used_blocks = pool.state[i].blocks;
			run(200, regime, 64, 0);
			run(2000, regime, 64, 0);
			printf("# %s%s, regime %u: %.1f %.1f %.1f %.1f %%, %u IOPS\n",
			       kind ? "mixed" : "equal", kind == 2 ? " and full" : "", regime,
			       percent(0), percent(1), percent(2), percent(3), total_placed() / 2);
			expect_shares_by_speed(2);
			expect_capacities(0.1);
			EXPECT(total_placed() / 2.0 > 0.93 * pool_capacity());
		}
	}
}

static void bursts_fill_a_small_pool_by_speed(void)
{
	u32 burst;

	start(mixed_us, 2048);
	for (burst = 0; burst < 2; burst++) {
		run(80, ACLB_STRONG, 128, 0);
		expect_shares_by_speed(4);
		run(320, ACLB_STRONG, 0, 0);
	}
}

static void light_load_follows_speed(void)
{
	u32 iops;

	for (iops = 250; iops <= 16000; iops *= 4) {
		start(mixed_us, 100000);
		run(500, ACLB_CALM, 256, iops);
		run(3000, ACLB_CALM, 256, iops);
		printf("# %u IOPS: %.1f %.1f %.1f %.1f %%\n", iops,
		       percent(0), percent(1), percent(2), percent(3));
		expect_shares_by_speed(4);
	}
}

static void unsaturated_members_borrow_parallelism(void)
{
	start(mixed_us, 100000);
	pool.params.place.placement = ACLB_PLACE_ROUND_ROBIN;
	run(200, ACLB_CALM, 1, 0);
	EXPECT_NEAR((double)pool.load[0].capacity_iops / pool.load[2].capacity_iops, 4, 0.01);

	/* Enough to queue on the slow members only. */
	run(300, ACLB_CALM, 32, 0);
	run(3000, ACLB_CALM, 1, 0);
	EXPECT(pool.load[2].saturated && !pool.load[0].saturated);
	expect_capacities(0.1);
}

static void slow_member_is_avoided_until_it_recovers(void)
{
	u32 regime;

	for (regime = 0; regime < ACLB_NR_REGIMES; regime++) {
		start(equal_us, 1000000);
		run(100, regime, 1, 0);
		run(400, regime, 64, 0);
		ssd[0].latency_us *= 20;
		run(500, regime, 64, 0);
		run(1000, regime, 64, 0);
		expect_shares_by_speed(2);
		EXPECT(total_placed() > 0.85 * pool_capacity());

		ssd[0].latency_us /= 20;
		run(1000, regime, 64, 0);
		run(1000, regime, 64, 0);
		expect_shares_by_speed(2);
		expect_capacities(0.15);
	}
}

static void stuck_member_is_noticed_and_later_forgiven(void)
{
	const struct aclb_load_sample stuck = { .in_flight = 8 };
	u32 i;

	start(equal_us, 100000);
	run(100, ACLB_CALM, 1, 0);
	run(200, ACLB_CALM, 64, 0);
	for (i = 0; i < 20; i++)
		aclb_load_update(&pool.load[0], &pool.params, &pool.member[0], &stuck,
				 EPOCH_US * NSEC_PER_USEC, pool.plan.parallelism);
	EXPECT(aclb_load_latency_ns(&pool.load[0], 0) > 200 * NSEC_PER_MSEC);

	run(20000, ACLB_CALM, 0, 0);
	EXPECT_NEAR(pool.load[0].capacity_iops, capacity(0), 750);
	EXPECT_EQ(pool.load[0].milli_iops, 0);
}

static void a_pause_is_not_taken_for_slowness(void)
{
	double usual_ns;

	start(equal_us, 100000);
	pool.params.place.placement = ACLB_PLACE_ROUND_ROBIN;
	run(100, ACLB_CALM, 1, 0);
	run(1500, ACLB_CALM, 32, 0);
	usual_ns = pool.load[0].usual_ns;

	ssd[0].latency_us *= 10;
	run(100, ACLB_CALM, 32, 0);
	EXPECT(pool.load[0].service_ns > 5 * usual_ns);
	EXPECT_NEAR(pool.load[0].usual_ns / usual_ns, 1, 0.1);
	run(400, ACLB_CALM, 32, 0);
	EXPECT(pool.load[0].usual_ns > 5 * usual_ns);
}

static void set_capacities_replace_learned_ones(void)
{
	u32 i;

	start(equal_us, 100000);
	for (i = 0; i < MEMBERS; i++) {
		pool.member[i].capacity_iops = i ? 5000 : 15000;
		pool.member[i].capacity_mbps = i ? 20 : 60;
	}
	run(2000, ACLB_CALM, 64, 2000);
	EXPECT_NEAR(percent(0), 50, 3);
	EXPECT_EQ(pool.load[0].capacity_bytes_per_sec, 60000000);
}

RUN_TESTS(TEST(saturated_pool_is_used_in_full),
	  TEST(bursts_fill_a_small_pool_by_speed),
	  TEST(light_load_follows_speed),
	  TEST(unsaturated_members_borrow_parallelism),
	  TEST(slow_member_is_avoided_until_it_recovers),
	  TEST(stuck_member_is_noticed_and_later_forgiven),
	  TEST(a_pause_is_not_taken_for_slowness),
	  TEST(set_capacities_replace_learned_ones))
