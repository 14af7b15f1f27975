// SPDX-License-Identifier: GPL-2.0-only
/* Other pools' load, from answers such as Prometheus gives. */
#include "harness.h"
#include "lib/pool/figures.h"
#include "tune/peers_load.h"

#define REQUEST_BYTES	4096

static struct peers peers;
static struct json_object *samples;

static void add_sample(const char *metric, const char *uuid, const char *ssd, double value)
{
	char *text = text_of("{'metric':{'__name__':'%s','uuid':'%s','ssd':'%s'},'value':[1,'%f']}",
			     metric, uuid, ssd, value);

	if (!samples)
		samples = json_object_new_array();
	json_object_array_add(samples, json_tokener_parse(text));
	free(text);
}

static void report(const char *uuid, const char *ssd, double time, double requests)
{
	add_sample(SSD_TIME_METRIC, uuid, ssd, time);
	add_sample(SSD_BYTES_METRIC, uuid, ssd, requests * REQUEST_BYTES);
	add_sample(SSD_REQUESTS_METRIC, uuid, ssd, requests);
}

static void answer_at(double time)
{
	if (!samples)
		samples = json_object_new_array();
	peers_update(&peers, samples, time);
	json_object_put(samples);
	samples = NULL;
}

/* The requests a second after an answer with just this reading. */
static double after(double time, double read_at, double requests)
{
	report("a", "x", read_at, requests);
	answer_at(time);
	return peers_load(&peers, "x").requests;
}

static void pools_add_up_on_each_ssd_whatever_their_clocks(void)
{
	for (int time = 0; time <= 15; time += 15) {
		report("b", "y", 2e9 + time, 7 * time);
		report("a", "x", 1000 + time, 500 + 100 * time);
		report("b", "x", 2e9 + time, 20 * time);
		report("b", "x", 2e9 + time, 20 * time);
		answer_at(time);
		EXPECT_EQ(peers.nr_pools, 2);
		EXPECT_EQ(peers.nr_fresh, time ? 2 : 0);
	}
	EXPECT_EQ(peers_load(&peers, "x").requests, 120);
	EXPECT_EQ(peers_load(&peers, "x").bytes, 120 * REQUEST_BYTES);
	EXPECT_EQ(peers_load(&peers, "y").requests, 7);
	EXPECT_EQ(peers_load(&peers, "z").requests, 0);
	peers_free(&peers);
}

/* The timer fires every 15 or 16 s, so a scrape may see the same file, or skip one. */
static void a_steady_load_reads_steady_at_any_scrape_interval(void)
{
	for (int round = 0; round < 40; round++) {
		unsigned int period = test_between(1, 60), phase = test_between(0, 59);
		unsigned int written = 0, next_write = 0, scraped = 0;

		for (unsigned int time = 0; time < 600; time++) {
			double requests;

			if (time == next_write) {
				written = time;
				next_write += test_between(15, 16);
			}
			if ((time + phase) % period == 0)
				scraped = written;
			if (time % 6)
				continue;
			requests = after(time, scraped, 300.0 * scraped);
			if (time > 2 * period + 40)
				EXPECT_NEAR(requests, 300, 0.01);
		}
		peers_free(&peers);
	}
}

static void a_file_that_is_no_longer_written_stops_counting(void)
{
	after(0, 1000, 0);
	EXPECT_EQ(after(15, 1015, 1500), 100);
	EXPECT_EQ(after(59, 1015, 1500), 100);
	EXPECT_EQ(after(60, 1015, 1500), 0);
	EXPECT_EQ(peers.nr_pools, 1);
	EXPECT_EQ(peers.nr_fresh, 0);

	/* The mean over an hour is not the load now. */
	EXPECT_EQ(after(3600, 4600, 900000), 0);
	EXPECT_EQ(after(3700, 4700, 901000), 10);
	EXPECT_EQ(after(3700 + PEERS_MAX_AGE_SECONDS, 4700, 901000), 0);
	peers_free(&peers);
}

static void one_peer_dies_and_the_other_counts(void)
{
	for (int time = 0; time <= 90; time += 15) {
		report("a", "x", min(time, 15), 100 * min(time, 15));
		report("b", "x", time, 20 * time);
		answer_at(time);
	}
	EXPECT_EQ(peers_load(&peers, "x").requests, 20);
	EXPECT_EQ(peers.nr_fresh, 1);

	answer_at(95);
	EXPECT_EQ(peers_load(&peers, "x").requests, 0);
	EXPECT_EQ(peers.nr_pools, 0);
	peers_free(&peers);
}

static void a_restart_or_a_clock_set_back_gives_no_spike(void)
{
	after(0, 1000, 9000);
	EXPECT_EQ(after(15, 1015, 10500), 100);
	EXPECT_EQ(after(30, 1030, 20), 100);
	EXPECT_EQ(after(45, 1045, 770), 50);
	EXPECT_EQ(after(60, 500, 1520), 50);
	EXPECT_EQ(after(75, 515, 1820), 20);
	peers_free(&peers);
}

static void readings_a_second_apart_show_a_change_at_once_and_outlast_a_gap(void)
{
	after(0, 1000, 0);
	EXPECT_EQ(after(1, 1001, 100), 100);
	EXPECT_EQ(after(2, 1002, 900), 800);
	EXPECT_EQ(after(11, 1002, 900), 800);
	EXPECT_EQ(after(12, 1002, 900), 0);
	peers_free(&peers);
}

static void the_timers_reading_just_after_the_daemons_gives_no_spike(void)
{
	after(0, 1000, 0);
	EXPECT_EQ(after(1, 1001, 100), 100);
	EXPECT_EQ(after(2, 1001.01, 150), 100);
	EXPECT_EQ(after(3, 1002, 200), 100);
	peers_free(&peers);
}

static void nonsense_from_one_pool_spoils_no_other(void)
{
	static const char *const shapes[] = {
		"null", "7", "[]", "{'metric':7,'value':7}", "{'metric':{'uuid':7},'value':[]}",
		"{'metric':{'__name__':'up','uuid':'c','ssd':'x'},'value':[1,null]}",
		"{'metric':{'__name__':'up','uuid':'c','ssd':'x'},'value':[1,'5']}",
	};
	const double values[] = { NAN, INFINITY, -5, 1e300 };

	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		for (int time = 0; time <= 15; time += 15) {
			report("a", "x", time, 100 * time);
			report("b", "x", time, time ? values[i] : 0);
			for (size_t shape = 0; shape < ARRAY_SIZE(shapes); shape++)
				json_object_array_add(samples, json_tokener_parse(shapes[shape]));
			answer_at(time);
		}
		EXPECT_EQ(peers_load(&peers, "x").requests, 100);
		EXPECT_EQ(peers.nr_fresh, 1);
		peers_free(&peers);
	}
}

RUN_TESTS(TEST(pools_add_up_on_each_ssd_whatever_their_clocks),
	  TEST(a_steady_load_reads_steady_at_any_scrape_interval),
	  TEST(a_file_that_is_no_longer_written_stops_counting),
	  TEST(one_peer_dies_and_the_other_counts),
	  TEST(a_restart_or_a_clock_set_back_gives_no_spike),
	  TEST(readings_a_second_apart_show_a_change_at_once_and_outlast_a_gap),
	  TEST(the_timers_reading_just_after_the_daemons_gives_no_spike),
	  TEST(nonsense_from_one_pool_spoils_no_other))
