// SPDX-License-Identifier: GPL-2.0-only
/* Streams of known shapes must get the right regimes, at the right times. */
#include "config/settings.h"
#include "harness.h"
#include "policy/dispersion.h"

#define TICK_NS		(10ULL * NSEC_PER_MSEC)
#define REQUEST_BYTES	4096ULL

static struct aclb_params params;
static struct aclb_dispersion disp;

static void start(void)
{
	params = aclb_default_settings().policy;
	aclb_dispersion_init(&disp, &params);
}

static enum aclb_regime feed(u64 requests, u64 elapsed_ns)
{
	struct aclb_stream_sample sample = {
		.bytes = requests * REQUEST_BYTES,
		.requests = requests,
	};

	aclb_dispersion_feed(&disp, &params, &sample, elapsed_ns);
	return disp.verdict.regime;
}

/* Returns how many of the ticks ended in @regime. */
static u32 run(u32 ticks, u64 requests, enum aclb_regime regime)
{
	u32 count = 0;

	while (ticks--)
		count += feed(requests, TICK_NS) == regime;
	return count;
}

static void start_steady(u64 requests)
{
	start();
	run(256, requests, ACLB_CALM);
}

static void index_decides_the_regime(void)
{
	static const struct {
		u32 ticks, rest;
		double index;
		enum aclb_regime regime;
	} known[] = {
		{ 64,   0,  26.625, ACLB_CALM },
		{ 16, 100,  30.795, ACLB_WEAK },
		{ 32,   0,  71.375, ACLB_STRONG },
	};
	u32 i;

	for (i = 0; i < ARRAY_SIZE(known); i++) {
		start();
		params.burst.surge_index = 0;
		params.burst.hysteresis = 0;
		run(known[i].ticks, 1000ULL << 24, ACLB_CALM);
		run(128 - known[i].ticks, (u64)known[i].rest << 24, ACLB_CALM);
		EXPECT_NEAR(disp.verdict.index / 1e3, known[i].index, known[i].index / 100);
		EXPECT_EQ(disp.verdict.regime, known[i].regime);
	}
}

static void steady_stream_is_calm_within_a_second(void)
{
	u32 requests;

	for (requests = 1; requests <= 100000; requests *= 10) {
		start();
		run(100, requests, ACLB_CALM);
		EXPECT_EQ(run(300, requests, ACLB_CALM), 300);
	}
}

static void late_ticks_do_not_look_like_spikes(void)
{
	u32 i;

	start_steady(100);
	for (i = 0; i < 2000; i++) {
		u64 elapsed_us = test_between(0, 20) ? test_between(10, 250) * 100 : 300000;

		EXPECT_EQ(feed(elapsed_us / 100, elapsed_us * NSEC_PER_USEC), ACLB_CALM);
		EXPECT_EQ(disp.verdict.index, 0);
	}
}

static void window_spans_real_time(void)
{
	u32 ms;

	/* A 10 ms timer fires every 12 ms when HZ is 250. */
	start_steady(100);
	for (ms = 0; !aclb_dispersion_quiet(&disp) && ms < 5000; ms += 12)
		feed(0, 12 * NSEC_PER_MSEC);
	EXPECT_NEAR(ms, 1280, 15);
}

static void catching_up_is_not_a_surge(void)
{
	start_steady(50);
	run(5, 0, ACLB_CALM);
	EXPECT_EQ(feed(300, TICK_NS), ACLB_CALM);
}

static void step_is_caught_at_once_and_then_accepted(void)
{
	start_steady(10);
	EXPECT_EQ(aclb_regime_now(&disp.verdict, 20 * REQUEST_BYTES), ACLB_CALM);
	EXPECT_EQ(aclb_regime_now(&disp.verdict, 50 * REQUEST_BYTES), ACLB_STRONG);
	EXPECT_EQ(feed(100, TICK_NS), ACLB_STRONG);
	run(100, 100, ACLB_CALM);
	EXPECT_EQ(disp.verdict.regime, ACLB_CALM);
}

/* Returns how many of the last pulses' 100 ticks ended in @regime. */
static u32 pulse(enum aclb_regime regime)
{
	u32 count = 0, i;

	for (i = 0; i < 20; i++) {
		u32 ticks = run(10, 200, regime);

		count += i >= 10 ? ticks : 0;
		run(30, 0, regime);
	}
	return count;
}

static void pulses_are_strong_until_they_stop(void)
{
	start();
	EXPECT_EQ(pulse(ACLB_STRONG), 100);
	EXPECT(disp.verdict.index < 30000);
	EXPECT_EQ(disp.verdict.regime, ACLB_STRONG);
	run(100, 50, ACLB_CALM);
	EXPECT_EQ(disp.verdict.regime, ACLB_CALM);
}

static void each_surge_setting_acts(void)
{
	u32 *const raised[] = { &params.burst.surge_factor, &params.burst.surge_requests,
				&params.burst.min_rate };
	u32 i;

	for (i = 0; i < ARRAY_SIZE(raised); i++) {
		start();
		*raised[i] = 100000;
		EXPECT_EQ(pulse(ACLB_CALM), 100);
	}

	start();
	params.burst.surge_index = 0;
	EXPECT_EQ(pulse(ACLB_CALM), 100);
	EXPECT_EQ(aclb_regime_now(&disp.verdict, BIT_ULL(40)), ACLB_CALM);

	start();
	params.burst.surge_hold = 0;
	pulse(ACLB_CALM);
	EXPECT_EQ(disp.verdict.regime, ACLB_CALM);

	start();
	params.burst.strong_threshold = 500;
	EXPECT_EQ(pulse(ACLB_WEAK), 100);
	params.burst.weak_threshold = 500;
	EXPECT_EQ(pulse(ACLB_CALM), 100);
}

static void lone_request_is_calm(void)
{
	const struct aclb_stream_sample large = { .bytes = BIT(22), .requests = 1 };

	start();
	EXPECT_EQ(feed(1, TICK_NS), ACLB_CALM);
	EXPECT(disp.verdict.index > 120000);

	start_steady(2);
	params.burst.weak_threshold = 1000;
	params.burst.strong_threshold = 1000;
	params.burst.surge_index = 1000;
	aclb_dispersion_feed(&disp, &params, &large, TICK_NS);
	EXPECT_EQ(disp.verdict.regime, ACLB_CALM);
}

static void hysteresis_delays_the_way_down(void)
{
	u32 percent;

	for (percent = 0; percent <= 40; percent += 20) {
		start();
		params.burst.surge_index = 0;
		params.burst.hysteresis = percent;
		while (feed(1000, TICK_NS) == ACLB_STRONG)
			;
		EXPECT_NEAR(disp.verdict.index / 1e3, 0.7 * (100 - percent) - 1.25, 1.25);
	}
}

static void silence_ends_in_quiet(void)
{
	start();
	EXPECT(aclb_dispersion_quiet(&disp));
	run(5, 1000, ACLB_STRONG);
	run(127, 0, ACLB_CALM);
	EXPECT(!aclb_dispersion_quiet(&disp));
	EXPECT_EQ(feed(0, TICK_NS), ACLB_CALM);
	EXPECT(aclb_dispersion_quiet(&disp));

	params.burst.window = ACLB_MAX_WINDOW;
	feed(0, TICK_NS);
	EXPECT_EQ(disp.verdict.index, 0);

	run(5, 1000, ACLB_STRONG);
	EXPECT_EQ(feed(0, U64_MAX), ACLB_CALM);
	EXPECT(aclb_dispersion_quiet(&disp));
}

/* The index of a stream that is steady except in one aspect. */
static double index_with_burst_in(enum aclb_aspect aspect)
{
	u32 t, block;

	aclb_dispersion_init(&disp, &params);
	for (t = 0; t < 128; t++) {
		u64 level[ACLB_NR_ASPECTS] = { 1000, 1000, 1000, 0, 0 };
		struct aclb_stream_sample sample = {};

		level[aspect] = t < 16 ? 1000 : 1;
		sample.bytes = level[ACLB_ASPECT_BYTES] << 20;
		sample.requests = level[ACLB_ASPECT_REQUESTS];
		sample.writes = level[ACLB_ASPECT_WRITES];
		sample.sequential = level[ACLB_ASPECT_SEQUENTIAL];
		for (block = 0; block < level[ACLB_ASPECT_WORKING_SET]; block++)
			aclb_sketch_add(&sample.blocks, block);
		aclb_dispersion_feed(&disp, &params, &sample, TICK_NS);
	}
	return disp.verdict.index / 1e3;
}

static void each_aspect_sees_its_own_bursts(void)
{
	u32 *const weight[] = {
		&params.burst.aspect_bytes, &params.burst.aspect_requests,
		&params.burst.aspect_working_set, &params.burst.aspect_writes,
		&params.burst.aspect_sequential,
	};
	u32 i, j;

	start();
	for (i = 0; i < ACLB_NR_ASPECTS; i++) {
		*weight[i] = 1000;
		for (j = 0; j < ACLB_NR_ASPECTS; j++)
			EXPECT_NEAR(index_with_burst_in(j), i == j ? 108 : 0, 1);
		*weight[i] = 0;
	}
	EXPECT_NEAR(index_with_burst_in(ACLB_ASPECT_BYTES), 108, 1);

	params.burst.aspect_bytes = 3000;
	params.burst.aspect_writes = 1000;
	EXPECT_NEAR(index_with_burst_in(ACLB_ASPECT_WRITES), 27, 1);
}

static void random_share_follows_the_stream(void)
{
	const struct aclb_stream_sample sample = { .requests = 8, .sequential = 6 };
	u32 i;

	start();
	for (i = 0; i < 50; i++)
		aclb_dispersion_feed(&disp, &params, &sample, TICK_NS);
	run(200, 0, ACLB_CALM);
	EXPECT_EQ(disp.verdict.random_share, 250);
}

static void sketch_counts_distinct_blocks(void)
{
	u32 count, trial, i;

	for (count = 1; count < 100000; count *= 3) {
		double error = 0;

		for (trial = 0; trial < 20; trial++) {
			struct aclb_sketch one = {}, other = {};
			u64 first = test_random() >> 30, stride = BIT_ULL(trial);

			for (i = 0; i < count; i++) {
				aclb_sketch_add(&one, first + i / 2 * stride);
				aclb_sketch_add(&other, first + (count - 1 - i / 2) * stride);
			}
			aclb_sketch_merge(&one, &other);
			error += fabs((double)aclb_sketch_count(&one) / count - 1) / 20;
		}
		EXPECT_NEAR(error, 0, 0.25);
	}
}

RUN_TESTS(TEST(index_decides_the_regime),
	  TEST(steady_stream_is_calm_within_a_second),
	  TEST(late_ticks_do_not_look_like_spikes),
	  TEST(window_spans_real_time),
	  TEST(catching_up_is_not_a_surge),
	  TEST(step_is_caught_at_once_and_then_accepted),
	  TEST(pulses_are_strong_until_they_stop),
	  TEST(each_surge_setting_acts),
	  TEST(lone_request_is_calm),
	  TEST(hysteresis_delays_the_way_down),
	  TEST(silence_ends_in_quiet),
	  TEST(each_aspect_sees_its_own_bursts),
	  TEST(random_share_follows_the_stream),
	  TEST(sketch_counts_distinct_blocks))
