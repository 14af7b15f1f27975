// SPDX-License-Identifier: GPL-2.0-only
/* Sharing a long sequential write between the members and the origin. */

#include "config/settings.h"
#include "harness.h"
#include "policy/route.h"

#define MIB	2048ULL

static struct aclb_params params;
static struct aclb_write_run run;

static void start(void)
{
	params = aclb_default_settings().policy;
	run = (struct aclb_write_run){};
}

static bool spills(u64 first_mib, u32 mib, u32 wait_ms, u64 origin_mib)
{
	const struct aclb_request request = { .sector = first_mib * MIB, .sectors = mib * MIB };

	return aclb_route_spills_write(&run, &params, &request, wait_ms * NSEC_PER_MSEC,
				       origin_mib * MIB);
}

static void an_idle_origin_gets_one_stretch(void)
{
	u64 mib;

	start();
	for (mib = 0; mib < 20; mib++)
		EXPECT_EQ(spills(100 + mib, 1, 15, mib), mib < 5);
	EXPECT(spills(120, 1, 15, 1));
}

static void members_that_keep_up_get_everything(void)
{
	const struct aclb_pace stalled = { .wait_ns = NSEC_PER_SEC };

	start();
	EXPECT_EQ(aclb_route_queue_ns(&stalled, &(struct aclb_load){ .in_flight = 3 }), 0);
	EXPECT_EQ(aclb_route_queue_ns(&stalled, &(struct aclb_load){ .in_flight = 4 }),
		  NSEC_PER_SEC);
	EXPECT(!spills(100, 1, 9, 0));
	/* The origin would take far longer over it than they do. */
	EXPECT(!spills(100, 8, 15, 0));
}

static void spilling_can_be_turned_off(void)
{
	start();
	params.move.spill_wait = 0;
	EXPECT(!spills(100, 1, 100, 0));
}

RUN_TESTS(TEST(an_idle_origin_gets_one_stretch), TEST(members_that_keep_up_get_everything),
	  TEST(spilling_can_be_turned_off))
