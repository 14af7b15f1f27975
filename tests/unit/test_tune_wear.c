// SPDX-License-Identifier: GPL-2.0-only
/* From an NVMe health log to a member's wear. */

#include <nvme/types.h>

#include "harness.h"
#include "tune/wear_health.h"

#define TB		1000000000000ULL
#define ENDURANCE	(600 * TB)

static void the_log_is_decoded(void)
{
	struct nvme_smart_log log = { .percent_used = 7, .data_units_written = { 0x34, 0x12 } };
	u8 capacity[16] = {};
	struct health health = health_of(&log, capacity, 4096);

	EXPECT_EQ(health.percent_used, 7);
	EXPECT_EQ(health.written_bytes, 0x1234 * 1000LL * 512);
	EXPECT_EQ(health.drive_bytes, 4096);

	capacity[5] = 1;
	log.data_units_written[8] = 1;
	health = health_of(&log, capacity, 4096);
	EXPECT_EQ(health.drive_bytes, 1LL << 40);
	EXPECT(health.written_bytes > 512000 * 0x1p64);
}

static void a_blank_log_is_no_report(void)
{
	EXPECT(!health_is_reported(&(struct health){ 0, 0, TB }));
	EXPECT(health_is_reported(&(struct health){ 1, 0, TB }));
	EXPECT(health_is_reported(&(struct health){ 0, 512000, TB }));
}

static u64 wear(unsigned int percent, double written, u64 member_bytes)
{
	return health_wear_bytes(&(struct health){ percent, written, TB }, member_bytes, ENDURANCE);
}

static void the_percentage_rules_and_the_bytes_refine_it(void)
{
	EXPECT_EQ(wear(0, 2 * TB, TB), 2 * TB);
	EXPECT_EQ(wear(10, 63 * TB, TB), 63 * TB);
	EXPECT_EQ(wear(10, 20 * TB, TB), 60 * TB);
	EXPECT_EQ(wear(10, 500 * TB, TB), 66 * TB);
	EXPECT_EQ(wear(10, 1e40, TB), 66 * TB);
	EXPECT_EQ(wear(255, 0, TB), 1530 * TB);
}

static void a_part_of_a_drive_bears_its_share(void)
{
	EXPECT_EQ(wear(0, 8 * TB, TB / 4), 2 * TB);
	/* A thin volume can be larger than its drive. */
	EXPECT_EQ(wear(0, 2 * TB, 2 * TB), 2 * TB);
}

static void the_module_takes_the_greatest(void)
{
	u64 most = 1000000000000000000ULL;

	EXPECT_EQ(health_wear_bytes(&(struct health){ 255, 0, TB }, TB, most), most);
}

RUN_TESTS(TEST(the_log_is_decoded), TEST(a_blank_log_is_no_report),
	  TEST(the_percentage_rules_and_the_bytes_refine_it),
	  TEST(a_part_of_a_drive_bears_its_share), TEST(the_module_takes_the_greatest))
