// SPDX-License-Identifier: GPL-2.0-only
/*
 * The doctor's judgement of made-up figures.  Each case shows a finding, and then takes away
 * in turn each figure that it rests on.
 */

#include "aclb/doctor/assessment.h"
#include "aclb/doctor/findings.h"
#include "checkup.h"

static void help_goes_by_the_reads_that_were_spared(void)
{
	begin();
	WITH(reads(data, 900, 100), HELP == HELP_MUCH);
	WITH(reads(data, 300, 700), HELP == HELP_LITTLE);
	WITH(reads(data, 50, 950), HELP == HELP_NONE);
	reads(data, 900, 100);
	EXPECT_NEAR(assess(&world.checkup.interval).reads_spared, 0.9, 0.000001);
}

static void hits_of_what_was_read_ahead_are_no_help(void)
{
	begin();
	reads(data, 99000, 1000);
	pool->figures[POOL_RANDOM_HITS] = 0;
	WITH(data->origin_activity.reads = traffic_of(1000, 400, 8), HELP == HELP_NONE);
	WITH(data->origin_activity.reads = traffic_of(1000, 4, 8), HELP == HELP_MUCH);
}

static void writes_are_helped_if_quick_or_absorbed(void)
{
	begin();
	writes(data, 1000, 0.3);
	EXPECT_EQ(HELP, HELP_NONE);
	set_mode(data, "writeback");
	EXPECT_EQ(HELP, HELP_MUCH);
	writes(data, 1000, 20);
	EXPECT_EQ(HELP, HELP_NONE);
	WITH(data->origin_activity.writes.bytes /= 10, HELP == HELP_MUCH);
}

static void slow_hits_are_a_loss_unless_the_disk_could_not_have_coped(void)
{
	begin();
	reads(data, 500, 200);
	data->activity.reads.ms = 700ULL * 30;
	EXPECT_EQ(HELP, HELP_SLOWS);
	WITH(data->activity.reads = traffic_of(70000, 4, 30), HELP != HELP_SLOWS);
}

static void too_little_gives_no_verdict_and_no_advice(void)
{
	begin();
	EXPECT_EQ(HELP, HELP_QUIET);
	EXPECT(finds(""));
	reads(data, 0, 49);
	writes(data, 50, 9);
	EXPECT_EQ(HELP, HELP_QUIET);
	EXPECT(finds(""));
}

static void gaps_in_the_figures_give_no_verdict(void)
{
	begin();
	reads(data, 100, 900);
	WITH(world.checkup.interval.before = NULL, HELP == HELP_INTERRUPTED);
	WITH(pool->suspended = true, HELP == HELP_INTERRUPTED);
	WITH(world.before.figures[POOL_READ_HITS] = 101, HELP == HELP_INTERRUPTED);
	WITH(data->lacking = BIT_ULL(VOLUME_ORIGIN_REQUESTS), HELP == HELP_UNCOUNTED);
	WITH(data->device = 7, HELP == HELP_QUIET);
	WITH(world.before.volumes.count = 0, HELP == HELP_QUIET);
}

static void times_that_wrap_are_still_right(void)
{
	begin();
	writes(data, 1000, 9);
	world.were[0].activity.writes.ms = U32_MAX - 999;
	data->activity.writes.ms -= 1000;
	EXPECT_NEAR(load_of(&world.checkup.interval, data).writes.seconds, 9, 0.000001);
}

static void a_pool_that_hits_needs_no_change(void)
{
	begin();
	reads(data, 9800, 200);
	set_mode(logs, "writeback");
	writes(logs, 1000, 0.3);
	EXPECT(finds(""));
	WITH(ration(), finds(""));
}

static void passthrough_is_found_if_it_is_used(void)
{
	begin();
	set_mode(data, "passthrough");
	EXPECT(finds(""));
	WITH(writes(data, 1000, 9), finds("passthrough "));
	WITH(reads(data, 0, 1000), finds("passthrough "));
	SAYS("\n  aclb set data mode writethrough\n");
}

static void small_writes_that_wait_get_writeback(void)
{
	begin();
	writes(data, 1000, 9);
	EXPECT(finds("writes_wait "));
	SAYS("1000 writes of 4.0 KiB took 9.0ms each; the slowest SSD answers in 200us");
	SAYS("the pool.\n  aclb set data mode writeback\n");
	WITH(data->activity.writes.bytes *= 16, finds(""));
	WITH(data->activity.writes.ms = 1000, finds(""));
	WITH(data->origin_activity.writes.ms = 500, finds(""));
	WITH(data->lacking = BIT_ULL(VOLUME_ORIGIN_REQUESTS), finds(""));
	WITH(pool->members[1].figures[MEMBER_LATENCY_US] = 5000, finds(""));
	WITH(pool->nr_members = 0, finds(""));
	WITH(reads(data, 500000, 0), finds(""));
	WITH(set_mode(data, "writeback"), finds(""));
}

static void writeback_is_never_advised_without_a_mirror(void)
{
	begin();
	writes(data, 1000, 9);
	pool->dirty_copies = 1;
	EXPECT(finds("writes_wait "));
	SAYS("the pool.\n  aclb set fast dirty_copies 2\n  aclb set data mode writeback\n");
	WITH(pool->figures[POOL_DRIVES] = 1, finds("writes_wait "));
	SAYS(":\n  aclb add fast NEW_SSD\n  aclb set fast dirty_copies 2\n");
	WITH(data->in_place = true, finds("writes_wait "));
	EXPECT(!strstr(last_words, "aclb set"));
}

static void the_volume_that_waits_longest_is_named_safely(void)
{
	begin();
	writes(data, 1000, 9);
	WITH(writes(logs, 500, 9), finds("writes_wait "));
	SAYS("aclb set data mode");
	writes(logs, 2000, 9);
	EXPECT(finds("writes_wait "));
	SAYS("aclb set logs mode");
	WITH(logs->device_name = "two words", finds("writes_wait "));
	SAYS("aclb set NAME mode");
}

static void writes_can_outrun_the_disk(void)
{
	begin();
	set_mode(data, "writeback");
	writes(data, 3200, 50);
	pool->members[0].figures[MEMBER_HELD_BYTES] = 70 * GIB;
	EXPECT(finds("dirty_full "));
	SAYS("70% dirty, the disk is 96% busy");
	SAYS("aclb set fast dirty_low 0");
	WITH(world.checkup.dirty_low = 0, finds("dirty_full "));
	SAYS("aclb add fast");
	WITH(pool->members[0].figures[MEMBER_HELD_BYTES] = 10 * GIB, finds(""));
	WITH(data->origin_activity.busy_ms /= 2, finds(""));
	WITH(data->activity.writes.ms = 1000, finds(""));
	WITH(pool->figures[POOL_WRITE_BACK] = 0, finds(""));
	WITH(ration(), finds("budget "));
}

static void misses_in_a_full_pool_promise_nothing(void)
{
	begin();
	reads(data, 600, 400);
	EXPECT(finds("misses "));
	SAYS("40% of the reads of volume data miss");
	SAYS("aclb-sim --cache-size 102400M,204800M,409600M TRACE");
	EXPECT(!strstr(last_words, "aclb add"));
	WITH(reads(data, 60, 99), finds(""));
	WITH(reads(data, 98000, 2000), finds("misses "));
	WITH(pool->nr_members = 0, finds(""));
}

static void a_budget_is_blamed_while_it_rations(void)
{
	begin();
	reads(data, 600, 400);
	WITH(pool->figures[POOL_RATIONING] = 1, finds("misses "));
	ration();
	EXPECT(finds("budget "));
	SAYS("endurance_gb");
	WITH(world.checkup.write_budget_mib = 2048, finds("budget "));
	SAYS("2.0 GiB a day");
	SAYS("aclb set fast write_budget_mib 0");
}

static void a_pool_with_room_is_given_time(void)
{
	begin();
	reads(data, 50, 950);
	world.before.figures[POOL_USED_BYTES] = 10 * GIB;
	pool->figures[POOL_USED_BYTES] = 11 * GIB;
	EXPECT_EQ(HELP, HELP_FILLING);
	EXPECT(finds("filling "));
	WITH(pool->figures[POOL_USED_BYTES] = 10 * GIB, HELP == HELP_NONE);

	/* What is free may be slack. */
	pool->figures[POOL_USED_BYTES] = 75 * GIB;
	EXPECT(finds("filling "));
	WITH(pool->members[0].figures[MEMBER_HELD_BYTES] = 60 * GIB, finds("misses "));
}

static void long_reads_are_left_to_the_disk(void)
{
	begin();
	reads(data, 0, 8000);
	data->activity.reads = traffic_of(8000, 64, 8);
	data->origin_activity.reads = traffic_of(1000, 512, 8);
	EXPECT(finds("long_reads "));
	SAYS("512 KiB at a time, and 16.7 MiB a second");
	WITH(data->activity.reads = traffic_of(8000, 4, 8), finds("misses "));
	WITH(data->origin_activity.reads = traffic_of(8000, 64, 8), finds("misses "));
}

static void spills_show_a_busy_ssd(void)
{
	begin();
	reads(data, 500000, 0);
	WITH(pool->figures[POOL_SPILLED_READS] = 99, finds(""));
	WITH(pool->figures[POOL_SPILLED_READS] = 4000, finds("ssds_busy "));
	SAYS("4000 of 500k reads");
}

static void wear_is_judged_after_a_day(void)
{
	u64 *figures = pool->members[1].figures;

	begin();
	figures[MEMBER_ENDURANCE_BYTES] = 30000 * GIB;
	figures[MEMBER_DAILY_WRITE_BYTES] = 100 * GIB;
	figures[MEMBER_DAILY_WEAR_BYTES] = 150 * GIB;
	figures[MEMBER_WRITTEN_BYTES] = 300 * GIB;
	EXPECT(finds("wear "));
	SAYS("SSD 1 may wear out in 200d");
	SAYS("aclb set fast member.1.endurance_gb RATING");
	WITH(figures[MEMBER_WRITTEN_BYTES] = 10 * GIB, finds(""));
	WITH(figures[MEMBER_ENDURANCE_BYTES] *= 10, finds(""));
	WITH(figures[MEMBER_DAILY_BUDGET_BYTES] = GIB, finds(""));
}

/* Of @count random reads within @gib, all but a twentieth of which have been read before. */
static void curve_of(double gib, double count)
{
	for (unsigned int i = 0; i < ACLB_CURVE_POINTS; i++) {
		double bytes = (i + 1.0) * 100 * GIB / ACLB_CURVE_POINTS;

		world.curves[0].bytes[i] = bytes;
		world.curves[0].misses[i] = count * fmax(1 - bytes / (gib * GIB), 0.05);
	}
}

static void a_partition_is_advised_by_its_curve(void)
{
	begin();
	db->figures[STREAM_PARTITION_MIB] = 1024;
	db->figures[STREAM_USED_BYTES] = 10 * GIB;
	db->figures[STREAM_READ_HITS] = 250;
	db->figures[STREAM_READ_MISSES] = 750;
	curve_of(40, 1e7);
	EXPECT(finds("partition "));
	SAYS("75% of its reads miss.\nWith 40.7 GiB");
	SAYS("91% fewer misses");
	SAYS("aclb set fast stream.db.partition_mib 41");
	WITH(curve_of(40, 1e4), finds(""));
	WITH(curve_of(400, 1e7), finds(""));
	WITH(curve_of(10, 1e7), finds(""));
	WITH(world.curves[0] = world.curves[1], finds(""));
	WITH(db->figures[STREAM_READ_HITS] = 100000, finds(""));
	WITH(world.streams[1].figures[STREAM_PARTITION_MIB] = 50 * KIB, finds(""));
	WITH(pool->figures[POOL_PINNED_BYTES] = 50 * GIB, finds(""));
	WITH(pool->figures[POOL_USED_BYTES] = 20 * GIB, finds(""));
	WITH(ration(), finds(""));
	world.verdict = (struct verdict){ .tenant = "db", .standing = STANDING_MISSED };
	WITH(pool->verdicts = ((struct verdicts){ 1, &world.verdict }), finds(""));
}

static void the_daemons_verdicts_are_passed_on(void)
{
	begin();
	world.verdict = (struct verdict){
		.tenant = "db", .objective = { HIT_RATIO, 0.9 }, .measured = 0.625,
		.wanted_bytes = 2 * GIB, .standing = STANDING_MET,
	};
	pool->verdicts = (struct verdicts){ 1, &world.verdict };
	EXPECT(finds(""));
	WITH(world.verdict.standing = STANDING_CROWDED, finds("crowded "));
	SAYS("gets 62.5% hits, and is to get 90.0% hits.\nIt needs 2.0 GiB");
	WITH(world.verdict.standing = STANDING_UNREACHABLE, finds("unreachable "));
}

RUN_TESTS(TEST(help_goes_by_the_reads_that_were_spared),
	  TEST(hits_of_what_was_read_ahead_are_no_help),
	  TEST(writes_are_helped_if_quick_or_absorbed),
	  TEST(slow_hits_are_a_loss_unless_the_disk_could_not_have_coped),
	  TEST(too_little_gives_no_verdict_and_no_advice),
	  TEST(gaps_in_the_figures_give_no_verdict),
	  TEST(times_that_wrap_are_still_right),
	  TEST(a_pool_that_hits_needs_no_change),
	  TEST(passthrough_is_found_if_it_is_used),
	  TEST(small_writes_that_wait_get_writeback),
	  TEST(writeback_is_never_advised_without_a_mirror),
	  TEST(the_volume_that_waits_longest_is_named_safely),
	  TEST(writes_can_outrun_the_disk),
	  TEST(misses_in_a_full_pool_promise_nothing),
	  TEST(a_budget_is_blamed_while_it_rations),
	  TEST(a_pool_with_room_is_given_time),
	  TEST(long_reads_are_left_to_the_disk),
	  TEST(spills_show_a_busy_ssd),
	  TEST(wear_is_judged_after_a_day),
	  TEST(a_partition_is_advised_by_its_curve),
	  TEST(the_daemons_verdicts_are_passed_on))
