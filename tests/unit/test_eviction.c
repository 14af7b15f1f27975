// SPDX-License-Identifier: GPL-2.0-only
/* The queues, and a small cache built on them. */

#include "harness.h"
#include "policy/eviction.h"

#define SLOTS	1000U
#define BLOCKS	(20 * SLOTS)
#define NOWHERE	U32_MAX

static struct aclb_clock queues;
static u64 memory[ACLB_NR_QUEUES * (SLOTS / 64 + SLOTS / 4096 + 2)];
static u16 marks[SLOTS];
static struct aclb_ghosts ghosts = { marks, SLOTS, 0 };
static struct aclb_usage usage[SLOTS];
static u32 block_in[SLOTS], slot_of[BLOCKS];

static void empty_cache(void)
{
	EXPECT_EQ(aclb_clock_bytes(SLOTS), sizeof(memory));
	aclb_clock_init(&queues, memory, SLOTS);
	memset(marks, 0, sizeof(marks));
	ghosts.lean = 0;
	memset(slot_of, 0xff, sizeof(slot_of));
}

static u32 take_slot(void)
{
	u32 slot;

	if (queues.count[ACLB_FREE])
		return aclb_clock_next_free(&queues, NOWHERE);
	do {
		slot = aclb_clock_candidate(&queues, &ghosts, true);
	} while (aclb_clock_spares(&queues, slot, &usage[slot]));
	aclb_ghosts_note_eviction(&ghosts, block_in[slot], &usage[slot]);
	slot_of[block_in[slot]] = NOWHERE;
	return slot;
}

/* Read blocks [@first, @end) in requests of @sectors.  Returns those it had. */
static u32 read_blocks(u32 first, u32 end, unsigned int sectors)
{
	u32 hits = 0, block, sector;

	for (block = first; block < end; block++) {
		u32 slot = slot_of[block];

		hits += slot != NOWHERE;
		if (slot == NOWHERE) {
			slot = take_slot();
			usage[slot] = aclb_ghosts_admit(&ghosts, block, ACLB_FOR_READ);
			aclb_clock_move(&queues, slot, usage[slot].queue);
			block_in[slot] = block;
			slot_of[block] = slot;
		}
		for (sector = 0; sector < 128; sector += sectors)
			aclb_usage_note(&usage[slot], sector, sector + sectors);
	}
	return hits;
}

static void a_hot_set_outlives_a_scan(void)
{
	unsigned int sectors;

	for (sectors = 8; sectors <= 128; sectors *= 4) {
		empty_cache();
		read_blocks(0, 800, 128);
		read_blocks(0, 800, 128);
		read_blocks(SLOTS, 11 * SLOTS, sectors);
		EXPECT_EQ(read_blocks(0, 800, 128), 800);
	}
}

static void probation_grows_for_data_that_needs_longer(void)
{
	u32 block, hits = 0;

	empty_cache();
	read_blocks(0, 900, 128);
	read_blocks(0, 900, 128);
	/* Each block is read once more, 300 blocks later. */
	for (block = SLOTS; block < 11 * SLOTS; block++) {
		read_blocks(block + 300, block + 301, 128);
		hits += read_blocks(block, block + 1, 128) && block >= 10 * SLOTS;
	}
	EXPECT(hits > 950);
	EXPECT(ghosts.lean > 0);
}

static void a_demoted_slot_goes_first_but_blocks_no_search(void)
{
	empty_cache();
	read_blocks(0, SLOTS, 128);
	aclb_clock_move(&queues, 700, ACLB_DEMOTED);
	EXPECT_EQ(aclb_clock_candidate(&queues, &ghosts, true), 700);
	EXPECT(aclb_clock_candidate(&queues, &ghosts, false) != 700);
}

static void a_new_hot_set_replaces_the_old(void)
{
	unsigned int pass;

	empty_cache();
	for (pass = 0; pass < 4; pass++)
		read_blocks(0, SLOTS, 128);
	for (pass = 0; pass < 4; pass++)
		read_blocks(SLOTS, SLOTS + 600, 128);
	EXPECT(read_blocks(SLOTS, SLOTS + 600, 128) >= 570);
}

static void queues_match_a_model(void)
{
	static enum aclb_queue model[SLOTS];
	u32 count[ACLB_SPENT] = { SLOTS };
	unsigned int step;

	empty_cache();
	for (step = 0; step < 20000; step++) {
		enum aclb_queue to = test_between(0, ACLB_SPENT - 1);
		u32 slot = test_between(0, SLOTS - 1), expected;

		aclb_clock_move(&queues, slot, to);
		count[model[slot]]--;
		count[to]++;
		model[slot] = to;
		EXPECT(!memcmp(count, queues.count, sizeof(count)));

		expected = queues.hand[to] % SLOTS;
		while (model[expected] != to)
			expected = (expected + 1) % SLOTS;
		EXPECT_EQ(aclb_clock_next(&queues, to), expected);
	}
}

static void the_hand_finds_the_few_slots_of_a_large_queue(void)
{
	const u32 slots = 5 * 4096 + 77;
	void *large = malloc(aclb_clock_bytes(slots));
	struct aclb_clock clock;
	u32 few[3] = { 0, 1, 2 }, step, expected;

	aclb_clock_init(&clock, large, slots);
	for (step = 0; step < 2000; step++) {
		aclb_clock_move(&clock, few[step % 3], ACLB_FREE);
		few[step % 3] = step % 5 ? test_between(0, slots - 1) : slots - 1;
		aclb_clock_move(&clock, few[step % 3], ACLB_MAIN);
		expected = clock.hand[ACLB_MAIN] % slots;
		while (!aclb_clock_has(&clock, ACLB_MAIN, expected))
			expected = (expected + 1) % slots;
		EXPECT_EQ(aclb_clock_next(&clock, ACLB_MAIN), expected);
	}
	free(large);
}

static void held_slots_are_never_candidates(void)
{
	u32 slot;

	empty_cache();
	for (slot = 0; slot < SLOTS; slot++)
		aclb_clock_move(&queues, slot, ACLB_CLAIMED);
	EXPECT(!aclb_clock_has_room(&queues));
	aclb_clock_move(&queues, 77, ACLB_MAIN);
	EXPECT(aclb_clock_has_room(&queues));
	EXPECT_EQ(aclb_clock_candidate(&queues, &ghosts, true), 77);
	EXPECT_EQ(aclb_clock_candidate(&queues, &ghosts, true), 77);
}

static void two_streams_keep_their_slots_together(void)
{
	u32 next[2] = { NOWHERE, NOWHERE }, adjacent = 0, i;

	empty_cache();
	for (i = 0; i < 200; i++) {
		u32 slot = aclb_clock_next_free(&queues, next[i % 2]);

		aclb_clock_move(&queues, slot, ACLB_PROBATION);
		adjacent += slot == next[i % 2];
		next[i % 2] = slot + 1;
	}
	EXPECT(adjacent >= 180);
}

static void a_favoured_member_churns_at_most_twice_as_fast(void)
{
	static const u32 slots[] = { 1000, 4000 };
	struct aclb_turnover turnover = {};
	u32 evicted[2] = {}, i;

	for (i = 0; i < 100000; i++) {
		unsigned int member = __ffs64(aclb_turnover_fair(&turnover, 3));

		aclb_turnover_charge(&turnover, member, slots[member]);
		evicted[member]++;
	}
	EXPECT_NEAR(4.0 * evicted[0] / evicted[1], 2, 0.1);
	EXPECT_EQ(aclb_turnover_fair(&turnover, 1), 1);
}

RUN_TESTS(TEST(a_hot_set_outlives_a_scan), TEST(a_new_hot_set_replaces_the_old),
	  TEST(probation_grows_for_data_that_needs_longer),
	  TEST(a_demoted_slot_goes_first_but_blocks_no_search),
	  TEST(queues_match_a_model),
	  TEST(the_hand_finds_the_few_slots_of_a_large_queue),
	  TEST(held_slots_are_never_candidates),
	  TEST(two_streams_keep_their_slots_together),
	  TEST(a_favoured_member_churns_at_most_twice_as_fast))
