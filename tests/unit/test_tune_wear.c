// SPDX-License-Identifier: GPL-2.0-only
/* From an NVMe drive's logs to a member's wear, endurance and amplification. */

#include <nvme/types.h>

#include "harness.h"
#include "tune/wear_fit.h"

#define TB		1000000000000ULL
#define ENDURANCE	(600 * TB)

#define DRIVE(percent, written, ...) \
	(&(struct health){ percent, written, .drive_bytes = TB, __VA_ARGS__ })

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
	EXPECT(!health_is_reported(DRIVE(0, 0)));
	EXPECT(health_is_reported(DRIVE(1, 0)));
	EXPECT(health_is_reported(DRIVE(0, 512000)));
}

static u64 wear(unsigned int percent, double written, u64 member_bytes)
{
	return health_wear_bytes(DRIVE(percent, written), member_bytes, ENDURANCE);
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

	EXPECT_EQ(health_wear_bytes(DRIVE(255, 0), TB, most), most);
}

static void put_le(u8 *bytes, u64 value)
{
	for (int i = 0; i < 8; i++)
		bytes[i] = value >> 8 * i;
}

static struct health with_group(u64 rated_gb, u64 flash_gb)
{
	struct nvme_endurance_group_log log = {};
	struct health health = *DRIVE(0, 10 * TB);

	put_le(log.endurance_estimate, rated_gb);
	put_le(log.media_units_written, flash_gb);
	health_add_group(&health, &log);
	return health;
}

static void the_groups_log_is_taken_if_credible(void)
{
	EXPECT_EQ(with_group(3000000, 25000).rated_bytes, 3000 * TB);
	EXPECT_EQ(with_group(3000000, 25000).flash_bytes, 25 * TB);
	EXPECT(!with_group(0, 0).rated_bytes && !with_group(0, 0).flash_bytes);
	EXPECT(!with_group(3000, 25).rated_bytes && !with_group(3000, 25).flash_bytes);
	EXPECT(!with_group(3000 * TB, 0).rated_bytes && !with_group(0, 25 * TB).flash_bytes);
}

static void ocps_log_is_known_by_its_guid(void)
{
	for (u64 unit = 1; unit <= 1000000000; unit *= 1000000000) {
		struct health health = *DRIVE(0, 10 * TB);
		u8 log[OCP_LOG_BYTES] = {};

		put_le(log, 25 * TB);
		put_le(log + 176, 3000 * TB / unit);
		EXPECT(!health_add_ocp(&health, log) && !health.flash_bytes);
		put_le(log + 496, 0xa4f2bfea2810afc5);
		put_le(log + 504, 0xafd514c97c6f4f9c);
		EXPECT(health_add_ocp(&health, log));
		EXPECT_EQ(health.flash_bytes, 25 * TB);
		EXPECT_EQ(health.rated_bytes, 3000 * TB);
	}
}

static struct wear_memory memory;
static struct wear_settings settings;
static unsigned int changes;

static void new_member(void)
{
	memory = wear_memory_blank();
	settings = (struct wear_settings){};
	memcpy(settings.value, memory.given, sizeof(settings.value));
	changes = 0;
}

/* Of a member that is half of its drive. */
static double after(const struct health *health, enum wear_setting wanted)
{
	struct wear_order order = wear_fit(&memory, &settings, health, TB / 2);

	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++) {
		if (!order.reason[id])
			continue;
		settings.value[id] = order.value[id];
		memory.given[id] = order.value[id];
		changes++;
	}
	return settings.value[wanted];
}

static double first_endurance(const struct health *health)
{
	new_member();
	return after(health, ENDURANCE_GB);
}

static void a_rating_comes_before_the_percentage(void)
{
	EXPECT_EQ(first_endurance(DRIVE(0, 0, .rated_bytes = 3000 * TB)), 1500000);
	EXPECT_EQ(first_endurance(DRIVE(50, 101 * TB, .rated_bytes = 3000 * TB)), 1500000);
	EXPECT_EQ(changes, 1);
}

static void the_percentage_counts_only_where_it_says_enough(void)
{
	EXPECT_EQ(first_endurance(DRIVE(0, 9 * TB)), 0);
	EXPECT_EQ(first_endurance(DRIVE(4, 45 * TB)), 0);
	EXPECT_EQ(first_endurance(DRIVE(255, 3000 * TB)), 0);
	EXPECT_EQ(first_endurance(DRIVE(20, 0)), 0);
	EXPECT_EQ(first_endurance(DRIVE(20, TB)), 0);
	EXPECT_EQ(changes, 0);
	EXPECT_EQ(first_endurance(DRIVE(5, 55 * TB)), 500000);
	EXPECT_EQ(first_endurance(DRIVE(150, 1505 * TB)), 500000);
}

static void an_estimate_closes_in_with_few_changes(void)
{
	for (u64 start = 50; start < 60; start++) {
		new_member();
		for (u64 tb = start; tb < 2000; tb++)
			EXPECT_NEAR(after(DRIVE(tb / 10, tb * TB), ENDURANCE_GB), 500000,
				    tb < 70 ? 50000 : 25000);
		EXPECT(changes <= 6);
	}
}

static void wear_and_endurance_are_in_one_unit(void)
{
	EXPECT_EQ(first_endurance(DRIVE(5, 55 * TB)), 500000);
	EXPECT(settings.value[WA_BASE] == 1 && settings.value[WA_RANDOM] == 0);
	settings.value[ENDURANCE_GB] = 77;
	EXPECT(after(DRIVE(5, 55 * TB), WA_RANDOM) == wear_memory_blank().given[WA_RANDOM]);

	EXPECT_EQ(first_endurance(DRIVE(5, 55 * TB, .flash_bytes = 165 * TB)), 1500000);
	EXPECT(settings.value[WA_BASE] == 3 && settings.value[WA_RANDOM] == 0);
	EXPECT_EQ(health_wear_bytes(DRIVE(0, TB, .flash_bytes = 3 * TB), TB, ENDURANCE), 3 * TB);
}

static double amplification(double written_tb, double flash_tb)
{
	return after(DRIVE(0, written_tb * TB, .flash_bytes = flash_tb * TB), WA_BASE);
}

static void amplification_follows_the_last_drive_write(void)
{
	new_member();
	amplification(0.5, 4);
	EXPECT_EQ(changes, 0);
	EXPECT_NEAR(amplification(10, 40), 4, 0);
	EXPECT_NEAR(amplification(10.5, 40.5), 4, 0);
	EXPECT_NEAR(amplification(11, 41.5), 1.5, 0);
	/* Neither a small change nor counts that start again are news. */
	EXPECT_NEAR(amplification(12, 43.02), 1.5, 0);
	EXPECT_NEAR(amplification(2, 18), 1.5, 0);
	EXPECT_NEAR(amplification(3, 18.5), 1, 0);
	EXPECT_NEAR(amplification(4, 300), 100, 0);
}

static void the_operator_wins(void)
{
	const struct health *drive = DRIVE(1, 10 * TB, .flash_bytes = 40 * TB, 3000 * TB);

	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++) {
		const double unset = wear_memory_blank().given[id];
		double fitted;

		new_member();
		settings.pinned[id] = true;
		EXPECT(after(drive, id) == unset);
		EXPECT_EQ(changes, id == ENDURANCE_GB ? 2 : 1);
		settings.pinned[id] = false;
		fitted = after(drive, id);
		EXPECT(fitted != unset);

		settings.value[id] = 77;
		EXPECT_EQ(after(drive, id), 77);
		settings.value[id] = unset;
		EXPECT(after(drive, id) == fitted);
	}
}

RUN_TESTS(TEST(the_log_is_decoded), TEST(a_blank_log_is_no_report),
	  TEST(the_percentage_rules_and_the_bytes_refine_it),
	  TEST(a_part_of_a_drive_bears_its_share), TEST(the_module_takes_the_greatest),
	  TEST(the_groups_log_is_taken_if_credible), TEST(ocps_log_is_known_by_its_guid),
	  TEST(a_rating_comes_before_the_percentage),
	  TEST(the_percentage_counts_only_where_it_says_enough),
	  TEST(an_estimate_closes_in_with_few_changes), TEST(wear_and_endurance_are_in_one_unit),
	  TEST(amplification_follows_the_last_drive_write), TEST(the_operator_wins))
