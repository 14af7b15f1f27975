// SPDX-License-Identifier: GPL-2.0-only
/* Desired shares, and the ranking that follows from them. */
#include "config/settings.h"
#include "harness.h"
#include "policy/distribution.h"

#define FOUR	0xfULL

static void known_answers(void)
{
	static const struct {
		u32 spare[4], skew;
		double percent[4];
	} known[] = {
		{ { 100, 100, 100, 100 }, 1000, {  5,   15,   40,   40   } },
		{ { 400, 400, 100, 100 }, 1000, {  8,   24,   34,   34   } },
		{ { 400, 400, 100, 100 },  900, { 11.2, 25.6, 31.6, 31.6 } },
		{ { 400, 400, 100, 100 },    0, { 40,   40,   10,   10   } },
	};
	static const u32 used[] = { 90, 50, 11, 10 };
	struct aclb_params params = aclb_default_settings().policy;
	struct aclb_supply supply[4];
	u32 share[4], row, i;

	for (row = 0; row < ARRAY_SIZE(known); row++) {
		for (i = 0; i < 4; i++)
			supply[i] = (struct aclb_supply) {
				1000, known[row].spare[i], used[i] * ACLB_PPM_PER_PERCENT
			};
		params.place.skew = known[row].skew;
		aclb_distribution_shares(share, &params, supply, FOUR);
		for (i = 0; i < 4; i++)
			EXPECT_NEAR(share[i] / 1e4, known[row].percent[i], 0.001);
	}
}

static void falls_back_to_capacity_then_to_equal_shares(void)
{
	struct aclb_supply supply[] = {
		{ 400, 0, 0 }, { 400, 0, 0 }, { 100, 0, 0 }, { 100, 0, 0 },
	};
	const struct aclb_params params = aclb_default_settings().policy;
	u32 share[4];

	aclb_distribution_shares(share, &params, supply, FOUR);
	EXPECT_EQ(share[0], 400000);
	supply[3].capacity_iops = 0;
	aclb_distribution_shares(share, &params, supply, FOUR);
	EXPECT_EQ(share[0], 250000);
}

static void shares_follow_the_definition(void)
{
	struct aclb_params params = aclb_default_settings().policy;
	struct aclb_supply supply[ACLB_MAX_MEMBERS];
	u32 share[ACLB_MAX_MEMBERS], trial, i;

	for (trial = 0; trial < 1000; trial++) {
		double want[ACLB_MAX_MEMBERS], spare = 0, forfeits = 0;
		u32 n = test_between(1, ACLB_MAX_MEMBERS), emptiest = ACLB_PPM;
		u64 level = 0;

		params.place.skew = test_between(0, 3000);
		params.place.balance_threshold = test_between(0, 30);
		for (i = 0; i < n; i++) {
			supply[i].capacity_iops = U32_MAX;
			supply[i].spare_iops = test_between(1, U32_MAX);
			supply[i].used_ppm = test_between(0, 100) * ACLB_PPM_PER_PERCENT;
			emptiest = min(emptiest, supply[i].used_ppm);
			spare += supply[i].spare_iops;
		}
		for (i = 0; i < n; i++) {
			double lead = (supply[i].used_ppm - emptiest) / 1e4;
			double part = fmin(1, lead / 100 * params.place.skew / 1e3);

			want[i] = supply[i].spare_iops / spare;
			if (lead <= params.place.balance_threshold) {
				level |= BIT_ULL(i);
				continue;
			}
			forfeits += want[i] * part;
			want[i] *= 1 - part;
		}

		aclb_distribution_shares(share, &params, supply, U64_MAX >> (64 - n));
		for (i = 0; i < n; i++) {
			if (level & BIT_ULL(i))
				want[i] += forfeits / hweight64(level);
			EXPECT_NEAR(share[i] / 1e6, want[i], 0.0001);
		}
	}
}

static void idle_member_makes_it_a_weighted_draw(void)
{
	static const u32 share[] = { 500000, 0, 300000, 200000 }, in_flight[] = { 9, 0, 1, 1 };
	u32 count[4] = {}, i;

	for (i = 0; i < 10000; i++)
		count[aclb_distribution_pick(share, in_flight, FOUR, FOUR, test_random())]++;
	for (i = 0; i < 4; i++)
		EXPECT_NEAR(count[i], share[i] / 100.0, share[i] ? 200 : 0);
	EXPECT_EQ(aclb_distribution_pick(share, in_flight, FOUR, BIT(1), U32_MAX), 1);
}

RUN_TESTS(TEST(known_answers),
	  TEST(falls_back_to_capacity_then_to_equal_shares),
	  TEST(shares_follow_the_definition),
	  TEST(idle_member_makes_it_a_weighted_draw))
