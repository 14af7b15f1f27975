// SPDX-License-Identifier: GPL-2.0-only
/* A member's slack and its discards, and the streams of lifetimes. */

#include "harness.h"
#include "policy/allocation.h"
#include "policy/lifetime.h"
#include "policy/slack.h"

#define SLOTS		6000U
#define MOST		(SLOTS / 8)
#define BLOCK_BYTES	65536

static struct aclb_clock queues;
static u64 memory[ACLB_NR_QUEUES * (SLOTS / 64 + SLOTS / 4096 + 2)];
static struct aclb_ghosts ghosts = { .size = SLOTS };
static struct aclb_discard_batch batch;
static struct aclb_params params;
static u32 evictions;
static bool sheltered, returning, needed;

static bool evict_any(struct aclb_search *search, u32 slot_nr)
{
	EXPECT(aclb_clock_has(search->clock, ACLB_PROBATION, slot_nr));
	search->any_shelter = sheltered;
	if (sheltered && !search->pressed)
		return false;
	evictions++;
	return true;
}

static u32 take(enum aclb_queue queue)
{
	struct aclb_search search = {
		.clock = &queues, .ghosts = &ghosts, .try_evict = evict_any, .returning = returning,
		.needed = needed,
	};
	u32 slot = aclb_search_slot(&search, ACLB_NO_SLOT);

	if (slot != ACLB_NO_SLOT)
		aclb_clock_move(&queues, slot, queue);
	return slot;
}

static void take_many(u32 count, enum aclb_queue queue)
{
	while (count--)
		EXPECT(take(queue) != ACLB_NO_SLOT);
}

static u32 most_for(u64 daily_slots, bool discards)
{
	const struct aclb_spending spending = { daily_slots * BLOCK_BYTES, 0, ACLB_DAY_SECONDS };

	aclb_slack_set_most(&queues, &params, &spending, BLOCK_BYTES, discards);
	return queues.most_slack;
}

static void begin(void)
{
	aclb_clock_init(&queues, memory, SLOTS);
	params.admit.write_price = ACLB_DEFAULT_PRICE_MS;
	most_for(SLOTS, true);
	evictions = 0;
	sheltered = false;
	returning = false;
	needed = false;
}

static void slack_follows_what_is_written(void)
{
	begin();
	EXPECT_EQ(most_for(100 * SLOTS, true), MOST);
	EXPECT_EQ(most_for(200, true), 100);
	EXPECT_EQ(most_for(SLOTS, false), 0);
	take_many(1000, ACLB_CLAIMED);
	EXPECT_EQ(most_for(SLOTS, true), MOST + 200);
	params.admit.write_price = 0;
	EXPECT_EQ(most_for(SLOTS, true), 0);
}

static void data_that_fits_stays(void)
{
	begin();
	take_many(SLOTS, ACLB_PROBATION);
	EXPECT_EQ(evictions, 0);
	take_many(10, ACLB_PROBATION);
	EXPECT_EQ(evictions, 20);
	take_many(SLOTS, ACLB_PROBATION);
	EXPECT_EQ(aclb_clock_used(&queues), SLOTS - MOST);
	EXPECT_EQ(aclb_clock_usable(&queues), SLOTS - MOST);
	EXPECT_EQ(aclb_clock_free(&queues), 0);

	most_for(200, true);
	EXPECT_EQ(aclb_clock_free(&queues), MOST - 100);
}

static void repairs_get_the_slack(void)
{
	begin();
	take_many(2 * SLOTS, ACLB_PROBATION);
	while (aclb_clock_has_room(&queues))
		take_many(1, ACLB_CLAIMED);
	EXPECT_EQ(take(ACLB_CLAIMED), ACLB_NO_SLOT);
	EXPECT_EQ(aclb_clock_slack(&queues), MOST);
	needed = true;
	take_many(MOST, ACLB_CLAIMED);
	EXPECT_EQ(aclb_clock_slack(&queues), 0);
}

static void a_partition_gets_the_slack(void)
{
	begin();
	take_many(2 * SLOTS, ACLB_PROBATION);
	sheltered = true;
	evictions = 0;
	take_many(MOST, ACLB_PROBATION);
	EXPECT_EQ(evictions, 0);
}

static void data_that_keeps_returning_gets_the_slack(void)
{
	begin();
	take_many(2 * SLOTS, ACLB_PROBATION);
	for (unsigned int i = 0; i < SLOTS; i++) {
		returning = i % 2;
		take(ACLB_PROBATION);
	}
	EXPECT(aclb_clock_slack(&queues) >= MOST - 1);
	take_many(3 * MOST, ACLB_PROBATION);
	EXPECT_EQ(aclb_clock_slack(&queues), 0);
}

static void slack_stays_discarded_when_discards_fall_behind(void)
{
	begin();
	for (unsigned int i = 0; i < 2 * SLOTS; i++) {
		take(ACLB_PROBATION);
		aclb_slack_begin_discard(&queues, &batch);
		aclb_slack_end_discard(&queues, &batch);
	}
	take_many(2 * SLOTS, ACLB_PROBATION);
	EXPECT(queues.count[ACLB_SPENT] <= MOST / 4);
}

static void a_slot_that_is_being_discarded_is_given_to_nobody(void)
{
	static bool has_data[SLOTS], lent[SLOTS];
	u32 discarded = 0;

	begin();
	for (unsigned int round = 0; round < 200; round++) {
		u32 free = queues.count[ACLB_FREE];

		aclb_slack_begin_discard(&queues, &batch);
		EXPECT(2 * queues.count[ACLB_FREE] >= free);
		for (unsigned int i = 0; i < batch.count; i++)
			for (u32 slot = batch.runs[i].first, n = batch.runs[i].slots; n--; slot++) {
				EXPECT(has_data[slot]);
				has_data[slot] = false;
				lent[slot] = true;
				discarded++;
			}
		for (u32 n = test_between(0, 200); n--;) {
			u32 slot = take(ACLB_PROBATION), other = test_between(0, SLOTS - 1);

			EXPECT(!lent[slot]);
			has_data[slot] = true;
			if (n % 4 == 0 && aclb_clock_has(&queues, ACLB_PROBATION, other))
				aclb_clock_move(&queues, other, ACLB_FREE);
		}
		aclb_slack_end_discard(&queues, &batch);
		memset(lent, 0, sizeof(lent));
		for (u32 slot = 0; slot < SLOTS; slot++)
			EXPECT_EQ(aclb_clock_has(&queues, ACLB_SPENT, slot),
				  has_data[slot] && aclb_clock_has(&queues, ACLB_FREE, slot));
	}
	EXPECT(discarded > SLOTS);
}

static void discards_wait_for_a_batch_unless_the_pool_is_idle(void)
{
	begin();
	take_many(SLOTS / 2, ACLB_PROBATION);
	EXPECT(!aclb_slack_wants_discard(&queues, true));
	for (u32 slot = 0, freed = 0; freed <= SLOTS / 64; slot++) {
		if (!aclb_clock_has(&queues, ACLB_PROBATION, slot))
			continue;
		EXPECT(!aclb_slack_wants_discard(&queues, false));
		aclb_clock_move(&queues, slot, ACLB_FREE);
		EXPECT(aclb_slack_wants_discard(&queues, true));
		freed++;
	}
	EXPECT(aclb_slack_wants_discard(&queues, false));
}

static void lifetimes_use_every_stream_and_no_other(void)
{
	static const unsigned int streams[][ACLB_NR_LIFETIMES] = {
		{ 0, 0, 0, 0 }, { 1, 1, 1, 1 }, { 1, 1, 2, 2 }, { 1, 1, 2, 3 }, { 1, 2, 3, 4 },
		{ 1, 2, 3, 4 },
	};

	for (unsigned int count = 0; count < ARRAY_SIZE(streams); count++)
		for (unsigned int lifetime = 0; lifetime < ACLB_NR_LIFETIMES; lifetime++)
			EXPECT_EQ(aclb_lifetime_stream(lifetime, count), streams[count][lifetime]);
}

RUN_TESTS(TEST(slack_follows_what_is_written), TEST(data_that_fits_stays),
	  TEST(repairs_get_the_slack), TEST(a_partition_gets_the_slack),
	  TEST(data_that_keeps_returning_gets_the_slack),
	  TEST(slack_stays_discarded_when_discards_fall_behind),
	  TEST(a_slot_that_is_being_discarded_is_given_to_nobody),
	  TEST(discards_wait_for_a_batch_unless_the_pool_is_idle),
	  TEST(lifetimes_use_every_stream_and_no_other))
