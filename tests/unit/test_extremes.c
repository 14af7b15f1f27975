// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any legal settings, changed between any two calls, with any measurements, must
 * be safe.  The sanitizers do most of the checking.
 */
#include "config/settings.h"
#include "policy/wear.h"
#include "pool.h"

/* Favours the ends of the range. */
static u32 setting(u32 low, u32 high)
{
	u32 kind = test_between(0, 3);

	if (kind < 2)
		return kind ? low : high;
	return low + (test_between(0, high - low) >> (kind == 2 ? test_between(0, 20) : 0));
}

/* Of any magnitude, 0 and the greatest included. */
static u64 amount(void)
{
	u32 bits = test_between(0, 70);

	if (bits >= 64)
		return bits % 2 ? U64_MAX : 0;
	return test_random() >> bits;
}

static void change_a_setting(void)
{
	const struct aclb_setting *one =
		&aclb_pool_settings[test_between(0, ACLB_NR_POOL_SETTINGS - 1)];
	struct aclb_settings all = { .policy = pool.params };

	*aclb_setting_field(one, &all) = setting(one->min, one->max);
	pool.params = all.policy;
}

static void streams_survive_anything(void)
{
	static struct aclb_dispersion disp;
	u32 trial;

	pool_init(1, 1);
	aclb_dispersion_init(&disp, &pool.params);
	for (trial = 0; trial < 10000; trial++) {
		struct aclb_stream_sample sample = { amount(), amount(), amount(), amount(), {} };

		memset(&sample.blocks, (u8)amount(), sizeof(sample.blocks));
		change_a_setting();
		aclb_dispersion_feed(&disp, &pool.params, &sample,
				     trial % 8 ? test_between(0, 50000000) : amount());
		EXPECT(disp.verdict.random_share <= ACLB_MILLI);
		EXPECT(disp.verdict.surge_regime >= disp.verdict.regime);

		/* SCV is below the window, and no autocorrelation is above 1. */
		EXPECT(disp.verdict.index <= ACLB_MAX_WINDOW * (1000 + 100000U * ACLB_MAX_LAGS));
	}
}

static void change_member(unsigned int i)
{
	const struct aclb_load_sample sample = {
		amount(), amount(), amount(), amount(), amount(), amount(), amount(), amount(),
		test_between(0, 1),
	};
	struct aclb_member_state *state = &pool.state[i];

	pool.member[i] = (struct aclb_member_params) {
		setting(0, 100000000), setting(0, 1000000), setting(0, 1000000000),
		setting(1000, 100000), setting(0, 100000), setting(0, 1000000000),
	};
	aclb_load_update(&pool.load[i], &pool.params, &pool.member[i], &sample, amount(),
			 pool.plan.parallelism);
	state->blocks = amount();
	state->used_blocks = amount();
	state->unreclaimable_blocks = amount();
	state->wear_bytes = aclb_wear_bytes(&pool.member[i], amount(), setting(0, 1000));
}

static void placement_survives_anything(void)
{
	u32 trial, placed = 0, i;

	for (trial = 0; trial < 10000; trial++) {
		if (trial % 50 == 0)
			pool_init(setting(1, ACLB_MAX_MEMBERS), 1);
		for (i = 0; i < pool.n; i++)
			if (test_between(0, 1))
				change_member(i);
		pool_plan();

		for (i = 0; i < 10; i++) {
			u64 allowed = amount();
			int member;

			if (!test_between(0, 9))
				change_a_setting();
			member = pool_place(test_between(0, ACLB_NR_REGIMES - 1), amount(),
					    setting(0, 1000), allowed);
			if (member == ACLB_BYPASS)
				continue;
			EXPECT(allowed & BIT_ULL(member));
			EXPECT(pool.state[member].blocks);
			placed++;
		}
	}
	EXPECT(placed > trial);
}

RUN_TESTS(TEST(streams_survive_anything),
	  TEST(placement_survives_anything))
