// SPDX-License-Identifier: GPL-2.0-only
/* What other hosts ask of an SSD must move new blocks away from it. */
#include "pool.h"

#define MEMBERS		4
#define IOPS		10000
#define BYTES_PER_SEC	1000000000ULL
#define EPOCHS		1000
#define BLOCKS_AN_EPOCH	4

static void start(u32 iops_percent, u32 bandwidth_percent)
{
	unsigned int i;

	pool_init(MEMBERS, 100000);
	for (i = 0; i < MEMBERS; i++) {
		pool.load[i].capacity_iops = IOPS;
		pool.load[i].capacity_bytes_per_sec = BYTES_PER_SEC;
		pool.load[i].service_ns = NSEC_PER_SEC / IOPS;
		/* In an empty pool, one block does more for the balance of space than of load. */
		pool.state[i].used_blocks = 10000;
		pool.state[i].wear_bytes = 10000ULL * BLOCK_BYTES;
	}
	pool.state[0].foreign.iops = IOPS / 100 * iops_percent;
	pool.state[0].foreign.bytes_per_sec = BYTES_PER_SEC / 100 * bandwidth_percent;
}

/* Of the new blocks, those that go to member 0. */
static double percent_placed(enum aclb_regime regime)
{
	unsigned int count = 0, i;

	for (i = 0; i < EPOCHS * BLOCKS_AN_EPOCH; i++) {
		if (i % BLOCKS_AN_EPOCH == 0)
			pool_plan();
		count += pool_place(regime, BLOCK_BYTES, 0, U64_MAX) == 0;
	}
	return 100.0 * count / (EPOCHS * BLOCKS_AN_EPOCH);
}

static void every_regime_avoids_a_half_loaded_ssd(void)
{
	enum aclb_regime regime;

	for (regime = ACLB_CALM; regime <= ACLB_STRONG; regime++) {
		start(0, 0);
		EXPECT_NEAR(percent_placed(regime), 25, 4);
		start(50, 0);
		EXPECT(percent_placed(regime) < 17);
		start(0, 50);
		EXPECT(percent_placed(regime) < 17);
	}
}

static void any_load_leaves_a_member_usable(void)
{
	start(0, 0);
	pool.state[0].foreign = (struct aclb_foreign){ U64_MAX, U32_MAX };
	EXPECT_EQ(percent_placed(ACLB_STRONG), 0);
	EXPECT_EQ(pool_place(ACLB_CALM, BLOCK_BYTES, 0, BIT_ULL(0)), 0);
}

static void a_slow_moment_does_not_multiply_their_load(void)
{
	u32 queue;

	start(50, 0);
	pool.load[0].usual_ns = pool.load[0].service_ns;
	pool_plan();
	queue = pool.plan.member[0].in_flight;
	pool.load[0].capacity_iops /= 2;
	pool.load[0].service_ns *= 2;
	pool_plan();
	EXPECT_EQ(pool.plan.member[0].in_flight, queue);
	EXPECT_EQ(pool.plan.member[0].service_ns, pool.load[0].service_ns);
}

RUN_TESTS(TEST(every_regime_avoids_a_half_loaded_ssd),
	  TEST(a_slow_moment_does_not_multiply_their_load),
	  TEST(any_load_leaves_a_member_usable))
