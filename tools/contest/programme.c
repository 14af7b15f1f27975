// SPDX-License-Identifier: GPL-2.0-only
/* Most cases differ from an earlier one in one condition, so that its effect can be seen. */

#include "programme.h"

const struct placer placers[] = {
	{ "adaptive", .placement = ACLB_PLACE_ADAPTIVE },
	{ "unevened", .placement = ACLB_PLACE_ADAPTIVE, .unevened = true },
	{ "published", .placement = ACLB_PLACE_ADAPTIVE, .published = true },
	{ "distribution", .placement = ACLB_PLACE_DISTRIBUTION },
	{ "greedy", .placement = ACLB_PLACE_GREEDY },
	{ "random", .placement = ACLB_PLACE_RANDOM },
	{ "round-robin", .placement = ACLB_PLACE_ROUND_ROBIN },
	{}
};

#define FRAIL	{ .ssds = 4, .hosts = 1, .scattered = true, .unlike_endurances = true }

#define FULL(n)	{ "full-" #n, "As place-endurances, always " #n " in flight", FRAIL, .depth = (n) }

const struct placing_case placing_cases[] = {
	{ "place-control", "Four SSDs, one host, a live tally",
	  { .ssds = 4, .hosts = 1 }, LIVE, .load_percent = 40 },
	{ "place-ten", "Ten SSDs, so K is 3 and 8",
	  { .ssds = 10, .hosts = 1 }, LIVE, .load_percent = 40 },
	{ "place-stale", "Ten SSDs, load known once an epoch",
	  { .ssds = 10, .hosts = 1 }, STALE, .load_percent = 40 },
	{ "place-redrawn", "Ten SSDs, load known once an epoch, ties drawn for each block",
	  { .ssds = 10, .hosts = 1 }, STALE_REDRAWN, .load_percent = 40 },
	{ "place-hosts", "Ten SSDs, eight hosts that do not see each other",
	  { .ssds = 10, .hosts = 8 }, LIVE, .load_percent = 40 },
	{ "place-sharing", "Ten SSDs, eight hosts that are told each other's load every second",
	  { .ssds = 10, .hosts = 8 }, SHARED, .load_percent = 40 },
	{ "place-lopsided", "As place-sharing, but four of the hosts use only five of the SSDs",
	  { .ssds = 10, .hosts = 8, .lopsided = true }, SHARED, .load_percent = 40 },
	{ "place-cpus", "Ten SSDs, one host with eight CPUs that each count their own blocks",
	  { .ssds = 10, .hosts = 1 }, PER_CPU, .load_percent = 40 },
	{ "place-gc", "Ten SSDs that collect garbage",
	  { .ssds = 10, .hosts = 1, .scattered = true }, LIVE, .load_percent = 40 },
	{ "place-speeds", "Ten SSDs, five of half the speed",
	  { .ssds = 10, .hosts = 1, .unlike_speeds = true }, LIVE, .load_percent = 40 },
	{ "place-endurances", "Four SSDs that collect garbage, two of a quarter the endurance",
	  FRAIL, LIVE, .load_percent = 50 },
	{ "place-all", "Ten SSDs of unlike speed that collect garbage, eight stale hosts",
	  { .ssds = 10, .hosts = 8, .scattered = true, .unlike_speeds = true },
	  STALE, .load_percent = 40 },
	FULL(1), FULL(2), FULL(4), FULL(8), FULL(16), FULL(64), FULL(256),
	{}
};

const struct mover movers[] = {
	{ .name = "off", .method = ACLB_REBALANCE_OFF },
	{ .name = "greedy", .method = ACLB_REBALANCE_GREEDY },
	{ .name = "partial", .method = ACLB_REBALANCE_PARTIAL },
	{ .name = "predict", .method = ACLB_REBALANCE_PREDICT },
	{ .name = "oracle", .textbook_percent = 100, .foresight = true },
	{ .name = "textbook", .textbook_percent = 100 },
	{ .name = "textbook-partial", .textbook_percent = 10 },
	{}
};

/* Unless a case says otherwise, the hottest block takes a quarter of an SSD's time. */
#define USUAL	.blocks = 2000, .skew = 0.9

/* Errors in the learnt speeds would hide what these cases vary. */
#define STUDY	.five_minutes = true, .told = true

const struct moving_case moving_cases[] = {
	{ "move-steady", "Steady hot blocks", .demand = { USUAL } },
	{ "move-drifting", "Drifting hot blocks", .demand = { USUAL, .churn = 0.1 } },
	{ "move-periodic", "Periodic hot blocks", .demand = { USUAL, .periodic = true } },
	{ "move-giant", "One block takes two thirds of an SSD's time",
	  .demand = { .blocks = 2000, .skew = 1.2 } },
	{ "move-speeds", "Steady hot blocks, five SSDs of half the speed",
	  .demand = { USUAL }, .unlike_speeds = true },
	{ "move-shifting", "A third of the hot blocks change in an interval",
	  .demand = { USUAL, .churn = 0.4 } },
	{ "move-fleeting", "Two thirds of the hot blocks change in an interval",
	  .demand = { USUAL, .churn = 1 } },
	{ "move-flat", "Steady blocks, of which the hottest tenth has half as much of the load",
	  .demand = { .blocks = 2000, .skew = 0.5 } },

	{ "5min-steady", "Five-minute intervals, steady hot blocks",
	  .demand = { USUAL }, .five_minutes = true },
	{ "5min-drifting", "Five-minute intervals, drifting hot blocks",
	  .demand = { USUAL, .churn = 0.1 }, .five_minutes = true },
	{ "5min-periodic", "Five-minute intervals, hot blocks with a period of 20 minutes",
	  .demand = { USUAL, .periodic = true }, .five_minutes = true },

	{ "why-told", "As move-steady, with the true speeds",
	  .demand = { USUAL }, .told = true },
	{ "why-drifting", "As 5min-drifting, with the true speeds",
	  .demand = { USUAL, .churn = 0.1 }, STUDY },
	{ "why-bare", "As why-drifting, with no guard and no copies",
	  .demand = { USUAL, .churn = 0.1 }, STUDY, .bare = true },
	{ "why-shifting", "As why-drifting, but a third of the hot blocks change in an interval",
	  .demand = { USUAL, .churn = 0.4 }, STUDY },
	{ "why-fleeting", "As why-drifting, but two thirds of them change",
	  .demand = { USUAL, .churn = 1 }, STUDY },
	{ "why-flat", "As why-drifting, but the hottest tenth has half as much of the load",
	  .demand = { .blocks = 2000, .skew = 0.5, .churn = 0.1 }, STUDY },
	{ "why-many", "As why-drifting, with four times the blocks that the heat table holds",
	  .demand = { .blocks = 32768, .skew = 0.9, .churn = 0.1 }, STUDY },
	{ "why-sampled", "As why-drifting, with one read in 16 sampled",
	  .demand = { USUAL, .churn = 0.1 }, STUDY, .sample_shift = 4 },
	{}
};
