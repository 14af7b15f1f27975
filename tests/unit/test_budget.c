// SPDX-License-Identifier: GPL-2.0-only
/* The price follows the budgets. */

#include "config/settings.h"
#include "harness.h"
#include "policy/budget.h"

#define GIB	(1ULL << 30)
#define HOUR	3600U
#define BLOCKS	16384	/* of each member: a GiB */

static struct aclb_leads leads;
static struct aclb_market market;
static struct aclb_budget budget;
static struct aclb_params params;
static struct aclb_member_params members[2];
static struct aclb_member_state states[2];
static struct aclb_budget_sample sample;

static void tick(u32 seconds)
{
	sample.seconds += seconds;
	aclb_budget_update(&budget, &market, &params, &sample);
}

static void begin(void)
{
	market = (struct aclb_market){ .leads = &leads };
	memset(&budget, 0, sizeof(budget));
	params = aclb_default_settings().policy;
	for (int i = 0; i < 2; i++) {
		members[i] = (struct aclb_member_params)ACLB_MEMBER_PARAMS_DEFAULT;
		states[i] = (struct aclb_member_state){
			.params = &members[i], .blocks = BLOCKS, .used_blocks = BLOCKS,
		};
	}
	sample = (struct aclb_budget_sample){ states, 2, 65536, 1000 };
}

/* Each second, each member is offered 64 KiB at each of eight values.  Returns what is taken. */
static u64 offer_for(u32 seconds, u64 *by_value)
{
	u64 before = states[0].written_bytes + states[1].written_bytes;

	while (seconds--) {
		tick(1);
		for (int n = 0; n < 16; n++) {
			if (!aclb_price_is_met(&market.price, 1000 << n / 2, 128) ||
			    (market.price.spent & BIT(n % 2)))
				continue;
			states[n % 2].written_bytes += 65536;
			states[n % 2].new_wear_bytes += 2 * 65536ULL;
			if (by_value)
				by_value[n / 2]++;
		}
	}
	return states[0].written_bytes + states[1].written_bytes - before;
}

static void with_no_budget_the_price_is_the_setting(void)
{
	begin();
	EXPECT_EQ(offer_for(HOUR, NULL), 16ULL * 65536 * HOUR);
	EXPECT_EQ(market.price.us_per_mib, 10000);
	EXPECT(!market.price.strained);
	EXPECT_NEAR(aclb_spending_daily(&budget.members[0].spending,
					budget.members[0].spending.bytes) >> 20, 43200, 50);
}

static void a_budget_is_met_evenly_by_the_most_useful(void)
{
	u64 by_value[8] = {}, total;

	begin();
	params.admit.write_budget_mib = 24 * 1024;
	total = offer_for(HOUR, NULL);
	for (int hour = 1; hour < 24; hour++) {
		u64 bytes = offer_for(HOUR, by_value);

		EXPECT_NEAR(bytes, GIB, GIB / 20.0);
		total += bytes;
	}
	EXPECT_NEAR(total, 24 * GIB, 24 * GIB / 20.0);
	EXPECT_EQ(by_value[7], 2 * 23 * HOUR);
	EXPECT_EQ(by_value[4], 0);
}

static void what_a_lull_saves_is_bounded(void)
{
	begin();
	params.admit.write_budget_mib = 24 * 1024;
	tick(1);
	tick(100 * HOUR);
	EXPECT_NEAR(offer_for(10 * HOUR, NULL), 18 * GIB, GIB / 2.0);
}

static void a_member_that_is_spent_leaves_the_others_alone(void)
{
	begin();
	members[0].write_budget_mib = 24 * 256;
	offer_for(24 * HOUR, NULL);
	EXPECT_NEAR(states[0].written_bytes, 6 * GIB, 6 * GIB / 20.0);
	EXPECT_EQ(states[1].written_bytes, 8ULL * 65536 * 24 * HOUR);
}

static void a_rating_is_spread_over_five_years_and_lets_it_warm(void)
{
	begin();
	members[0].endurance_gb = 1826;
	members[1].endurance_gb = 1826;
	states[0].used_blocks = 0;
	tick(1);
	EXPECT_EQ(budget.members[0].allowance.daily_bytes, 1000000000);
	states[0].new_wear_bytes += 6 * GIB;
	states[1].new_wear_bytes += 6 * GIB;
	tick(1);
	EXPECT(!market.price.strained);
	offer_for(24 * HOUR, NULL);
	/* Each byte wears it by two. */
	EXPECT_NEAR(offer_for(24 * HOUR, NULL), 1000000000, 50000000);
}

static void what_could_not_be_refused_is_soon_forgiven(void)
{
	begin();
	params.admit.write_budget_mib = 24 * 1024;
	tick(1);
	states[0].written_bytes += 1000 * GIB;
	tick(1);
	EXPECT_EQ(market.price.us_per_mib, ACLB_PRICE_CLOSED);
	tick(HOUR + 1);
	EXPECT(!market.price.strained);
}

static void warming_ends_for_good_unless_there_is_much_room(void)
{
	begin();
	tick(1);
	EXPECT(aclb_price_is_waived(&market.price, true, false));
	EXPECT(!aclb_price_is_waived(&market.price, false, false));
	states[0].used_blocks = BLOCKS / 2;
	tick(1);
	EXPECT(!aclb_price_is_waived(&market.price, true, false));
	EXPECT(aclb_price_is_waived(&market.price, true, true));
	states[1].blocks++;
	tick(1);
	EXPECT(aclb_price_is_waived(&market.price, true, false));
}

RUN_TESTS(TEST(with_no_budget_the_price_is_the_setting),
	  TEST(a_budget_is_met_evenly_by_the_most_useful), TEST(what_a_lull_saves_is_bounded),
	  TEST(a_member_that_is_spent_leaves_the_others_alone),
	  TEST(a_rating_is_spread_over_five_years_and_lets_it_warm),
	  TEST(what_could_not_be_refused_is_soon_forgiven),
	  TEST(warming_ends_for_good_unless_there_is_much_room))
