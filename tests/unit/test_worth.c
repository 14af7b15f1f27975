// SPDX-License-Identifier: GPL-2.0-only
/* What is worth its price: clean data by its stream's record, and dirty data by its size. */

#include "harness.h"
#include "policy/worth.h"

#define BLOCK	128U	/* sectors */
#define MIB	2048U
#define SLOTS	2048

static struct aclb_leads leads;
static struct aclb_worth worths[2];
static struct aclb_market market;
static unsigned int nr_streams, stream;
static u32 now_ms;

static struct aclb_worth *worth_of(struct aclb_market *unused, u16 owner)
{
	(void)unused;
	return owner >= 2 - nr_streams && owner < 2 ? &worths[owner] : NULL;
}

static void begin(u64 slots)
{
	memset(&leads, 0, sizeof(leads));
	memset(worths, 0, sizeof(worths));
	aclb_leads_set_slots(&leads, slots);
	market = (struct aclb_market){ { .us_per_mib = 10000 }, &leads, worth_of };
	nr_streams = 2;
	stream = 0;
}

/* A miss of the block's @page, or with -1 of all of it.  Returns the sectors that are kept. */
static u32 miss(u64 block, int page)
{
	const struct aclb_advice advice = { .span = page < 0 ? BLOCK : 8 };
	const struct aclb_offer offer = {
		.worth = &worths[stream], .owner = stream, .advice = &advice, .block = block,
		.block_sectors = BLOCK, .ms = now_ms += 8,
		.first = page < 0 ? 0 : page * 8, .end = page < 0 ? BLOCK : page * 8U + 8,
		.kind = page < 0 ? ACLB_KIND_READ : ACLB_KIND_REST,
	};
	enum aclb_keep keep = aclb_worth_judge(&market, &offer);

	return keep == ACLB_KEEP_ALL ? BLOCK : keep == ACLB_KEEP_PAGES ? 8 : 0;
}

static u64 pass(u64 first, u64 count, int page)
{
	u64 kept = 0;

	while (count--)
		kept += miss(first++, page);
	return kept;
}

static void a_load_with_no_reuse_costs_next_to_nothing(void)
{
	begin(SLOTS);
	EXPECT(pass(0, 10240, 0) < 3 * MIB);
	EXPECT_EQ(pass(20000, 10240, 0), 0);
	EXPECT(pass(40000, 10240, -1) < 3 * MIB);
}

static void when_reuse_ends_so_do_the_writes(void)
{
	begin(SLOTS);
	for (int i = 0; i < 20; i++)
		pass(0, 500, -1);
	EXPECT_EQ(pass(0, 500, -1), 500 * BLOCK);
	EXPECT(pass(1000, 10000, -1) < 5 * MIB);
}

static void when_reuse_begins_it_is_noticed_within_seconds(void)
{
	for (u64 slots = SLOTS; slots < 1 << 28; slots *= 100) {
		begin(slots);
		pass(1000, 50000, -1);
		pass(0, 500, -1);
		/* That is 1.2 s of the disk. */
		pass(0, 150, -1);
		EXPECT(pass(150, 350, -1) > 330 * BLOCK);
	}
}

static void reuse_counts_only_if_the_pool_would_still_have_it(void)
{
	for (u64 slots = 1000; slots < 2000000; slots *= 40) {
		u64 near = slots / 3, far = slots * 2;

		begin(slots);
		pass(0, near, -1);
		pass(0, near, -1);
		EXPECT(pass(0, near, -1) > near * BLOCK * 9 / 10);
		begin(slots);
		pass(0, far, -1);
		EXPECT_EQ(pass(0, far, -1), 0);
	}
}

static void pages_are_kept_if_only_they_come_back(void)
{
	begin(SLOTS);
	pass(0, 900, 0);
	EXPECT_NEAR(pass(0, 900, 0), 900 * 8, 100);

	begin(SLOTS);
	for (int page = 0; page < 2; page++)
		pass(0, 900, page);
	EXPECT_EQ(pass(0, 900, 2), 900 * BLOCK);
}

static void what_ram_would_serve_is_no_reason_to_keep(void)
{
	u64 kept = 0;

	begin(SLOTS);
	for (u64 block = 0; block < 5000; block++)
		kept += miss(block, 0) + miss(block, 1);
	EXPECT(kept < 5 * MIB);
}

static void a_return_is_credited_to_the_first_stream_or_its_heir(void)
{
	for (unsigned int left = 1; left <= 2; left++) {
		begin(SLOTS);
		pass(0, 900, -1);
		stream = 1;
		nr_streams = left;
		EXPECT_EQ(pass(0, 900, -1) > 800 * BLOCK, left == 1);
	}
}

static void any_lead_can_be_followed(void)
{
	begin(1 << 25);
	for (u64 block = 0; block < 20000; block++) {
		const struct aclb_trail trail = aclb_leads_trail(&leads, block);
		struct aclb_lead lead;

		for (size_t i = 0; i < sizeof(lead); i++)
			((u8 *)&lead)[i] = test_between(0, U8_MAX);
		lead.owner %= 3;
		aclb_trail_set(&trail, &lead);
		EXPECT(miss(block, (int)test_between(0, 16) - 1) <= BLOCK);
	}
}

static bool absorbs(struct aclb_arm *arm, u32 us_per_mib, u64 sector, u32 sectors, bool durable)
{
	const struct aclb_request request = { sector, sectors, sector, true, false };

	return aclb_price_absorbs(&(struct aclb_price){ .us_per_mib = us_per_mib }, arm, &request,
				  durable, 2);
}

static void a_run_is_written_back_only_if_it_would_seek(void)
{
	for (int disturbed = 0; disturbed < 2; disturbed++) {
		struct aclb_arm arm = {};
		u64 sector = 0;

		for (; sector < 200 * 256; sector += 256) {
			absorbs(&arm, 10000, sector, 256, false);
			if (disturbed)
				aclb_arm_disturb(&arm);
		}
		EXPECT_EQ(absorbs(&arm, 10000, sector, 256, false), disturbed);
		EXPECT(absorbs(&arm, 10000, sector + 256, 256, true));
		EXPECT(absorbs(&arm, 10000, sector + 256, 8, false));
	}
}

static void large_writes_go_first_as_the_price_rises(void)
{
	struct aclb_arm arm = {};

	EXPECT(!absorbs(&arm, 10000, 0, MIB, false));
	EXPECT(absorbs(&arm, 10000, 0, BLOCK, false));
	EXPECT(!absorbs(&arm, 100000, 0, BLOCK, false));
	EXPECT(absorbs(&arm, 100000, 0, 8, false));
	EXPECT(!absorbs(&arm, ACLB_PRICE_CLOSED, 0, 1, true));
}

RUN_TESTS(TEST(a_load_with_no_reuse_costs_next_to_nothing),
	  TEST(when_reuse_ends_so_do_the_writes),
	  TEST(when_reuse_begins_it_is_noticed_within_seconds),
	  TEST(reuse_counts_only_if_the_pool_would_still_have_it),
	  TEST(pages_are_kept_if_only_they_come_back),
	  TEST(what_ram_would_serve_is_no_reason_to_keep),
	  TEST(a_return_is_credited_to_the_first_stream_or_its_heir),
	  TEST(any_lead_can_be_followed),
	  TEST(a_run_is_written_back_only_if_it_would_seek),
	  TEST(large_writes_go_first_as_the_price_rises))
