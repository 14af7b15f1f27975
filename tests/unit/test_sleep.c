// SPDX-License-Identifier: GPL-2.0-only
/* When a volume whose origin may sleep is cleaned. */

#include "harness.h"
#include "policy/sleep.h"

static struct aclb_sleep state;
static struct aclb_sleep_facts facts;
static unsigned int rounds;

static void wait_for(unsigned int seconds)
{
	while (seconds--) {
		facts.now_ms += 1000;
		rounds += aclb_sleep_update(&state, &facts);
	}
}

static void begin_with_dirty_data(void)
{
	state = (struct aclb_sleep){};
	facts = (struct aclb_sleep_facts){ .minutes = 60 };
	rounds = 0;
	wait_for(100000);
	facts.claimed = 1000;
}

static void age_counts_from_the_first_write(void)
{
	begin_with_dirty_data();
	EXPECT_EQ(rounds, 0);
	wait_for(3599);
	EXPECT(!state.due);
	wait_for(1);
	EXPECT(state.due);
	facts.claimed = 0;
	wait_for(10);
	EXPECT(!state.due);
	EXPECT_EQ(rounds, 1);
}

static void a_round_follows_other_use_once(void)
{
	begin_with_dirty_data();
	for (int i = 0; i < 100; i++) {
		facts.used_ms = facts.now_ms;
		wait_for(4);
		EXPECT(!state.due);
	}
	wait_for(1);
	EXPECT(state.due);
	facts.claimed = 0;
	wait_for(1);
	facts.claimed = 1;
	wait_for(3000);
	EXPECT(!state.due);
	EXPECT_EQ(rounds, 1);
}

static void too_much_is_cleaned_to_the_end(void)
{
	begin_with_dirty_data();
	facts.too_dirty = true;
	wait_for(1);
	facts.too_dirty = false;
	for (; facts.claimed > ACLB_BATCH_BLOCKS; facts.claimed--, facts.sweeps++) {
		wait_for(1);
		EXPECT(state.due);
	}
}

static void light_writes_do_not_prolong_a_round_but_errors_do(void)
{
	begin_with_dirty_data();
	wait_for(3600);
	facts.claimed = 2;
	facts.failing = true;
	for (; facts.sweeps < 10; facts.sweeps++)
		wait_for(1);
	facts.failing = false;
	wait_for(5);
	facts.sweeps++;
	wait_for(5);
	EXPECT(state.due);
	facts.sweeps++;
	wait_for(3599);
	EXPECT(!state.due);
	EXPECT_EQ(rounds, 1);
}

RUN_TESTS(TEST(age_counts_from_the_first_write), TEST(a_round_follows_other_use_once),
	  TEST(too_much_is_cleaned_to_the_end),
	  TEST(light_writes_do_not_prolong_a_round_but_errors_do))
