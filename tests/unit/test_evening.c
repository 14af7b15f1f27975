// SPDX-License-Identifier: GPL-2.0-only
/* Which members get a handicap for their wear, and when they lose it. */
#include "policy/evening.h"
#include "pool.h"

#define MEMBERS	4
#define BLOCKS	1000

static struct aclb_evening evening;

/* Endurances of 4, 4, 1 and 1, so members 2 and 3 are each due a tenth of the wear. */
static void start(void)
{
	unsigned int i;

	pool_init(MEMBERS, BLOCKS);
	evening = (struct aclb_evening){};
	for (i = 0; i < MEMBERS; i++) {
		pool.member[i].endurance_gb = i < 2 ? 4000 : 1000;
		pool.state[i].used_blocks = BLOCKS;
	}
}

static u32 handicap_after(u32 epochs, u32 in_flight)
{
	pool.load[0].in_flight = in_flight;
	while (epochs--)
		aclb_evening_update(&evening, pool.state, MEMBERS, BLOCK_BYTES);
	return pool.state[3].handicap_ns;
}

static void wear_all(u64 blocks)
{
	unsigned int i;

	for (i = 0; i < MEMBERS; i++)
		pool.state[i].new_wear_bytes += blocks * BLOCK_BYTES;
}

static void a_guessed_endurance_is_not_evened_against(void)
{
	start();
	pool.member[0].endurance_gb = 0;
	wear_all(BLOCKS / 4);
	EXPECT_EQ(handicap_after(1, 0), 0);
}

static void a_handicap_follows_the_excess(void)
{
	start();
	wear_all(BLOCKS / 4);
	EXPECT_NEAR(handicap_after(1, 0), 6e6, 2e4);
	EXPECT_EQ(pool.state[0].handicap_ns, 0);
	wear_all(BLOCKS / 4);
	EXPECT_NEAR(handicap_after(1, 0), 12e6, 2e4);
	wear_all(4ULL * BLOCKS);
	EXPECT_NEAR(handicap_after(1, 0), 20e6, 2e4);
}

static void only_a_lasting_full_load_suspends_it(void)
{
	u32 burst;

	start();
	wear_all(BLOCKS);
	EXPECT(handicap_after(1000, 1));
	for (burst = 0; burst < 10; burst++) {
		EXPECT(handicap_after(150, 100));
		EXPECT(handicap_after(2, 0));
	}
	EXPECT(!handicap_after(200, 2));

	/* A hiccup does not end it. */
	EXPECT(!handicap_after(1000, 2));
	EXPECT(!handicap_after(2, 0));
	EXPECT(handicap_after(10, 0));
}

static void ssds_that_serve_many_at_once_are_full_later(void)
{
	unsigned int i;

	start();
	wear_all(BLOCKS);
	for (i = 0; i < MEMBERS; i++)
		pool.load[i].parallelism = 16 * ACLB_DEPTH_ONE;
	EXPECT(handicap_after(1000, 38));
	EXPECT(!handicap_after(200, 40));
}

RUN_TESTS(TEST(a_handicap_follows_the_excess), TEST(a_guessed_endurance_is_not_evened_against),
	  TEST(only_a_lasting_full_load_suspends_it),
	  TEST(ssds_that_serve_many_at_once_are_full_later))
