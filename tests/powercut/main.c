// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb-powercut: cuts the power under dm-aclb, over and over, and checks what is
 * left against a model.
 *
 * A seed is the life of one pool. It fixes the disks, the table, the scenarios,
 * the operations of each thread and where the cuts are aimed, but not how the
 * threads interleave: a failure may need several runs of its seed to recur.
 *
 *   main -> scenarios, soak -> faults -> cut -> actions, attachment -> pool -> volume, and on
 *     -> device -> dm
 *     -> workload -> io -> model
 */
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "disks.h"
#include "dm.h"
#include "scenarios.h"
#include "totals.h"

#define EXIT_USAGE	2
#define SOAK_POOL_S	20U

static struct {
	unsigned int first_seed;
	unsigned int seeds;
	unsigned int cuts;
	unsigned int soak_s;
	const struct scenario *scenario;
	bool verbose;
	struct plan plan;		/* copies is 0 unless given */
	char rerun[512];		/* the options that shape a seed */
} options = { .first_seed = 1 };

static void print_help(void)
{
	puts("usage: aclb-powercut [OPTION...]\n"
	     "\n"
	     "  --cuts N               run seeds until there have been N cuts; default 20\n"
	     "  --seeds N              run N seeds, each a pool that is cut about a dozen times\n"
	     "  --seed N               the first seed; default 1\n"
	     "  --scenario NAME        only these cuts\n"
	     "  --mode MODE            the mode of every volume\n"
	     "  --copies 1|2           dirty_copies of every pool\n"
	     "  --soak SECONDS         no cuts: checked I/O amid reloads, drains and failures\n"
	     "  --linear               test dm-linear instead, to check the checker\n"
	     "  --origin-options TEXT  test disk options, such as ignore_flush=1\n"
	     "  --member-options TEXT\n"
	     "  --verbose              print every step\n"
	     "\n"
	     "A failure leaves the devices powercut* and the disks /dev/td-pc* to inspect.\n"
	     "A run that passes names the next seed, from which another can go on.\n"
	     "\n"
	     "Scenarios, each a cut:");
	for (const struct scenario *scenario = scenarios; scenario->name; scenario++)
		printf("  %-10s %s\n", scenario->name, scenario->summary);
}

static noreturn void refuse(const char *what, const char *text)
{
	fprintf(stderr, "aclb-powercut: '%s' is not %s; see --help\n", text, what);
	exit(EXIT_USAGE);
}

static unsigned int parse_number(const char *text, unsigned int low, unsigned int high)
{
	char *end;
	unsigned long number = strtoul(text, &end, 10);

	if (end == text || *end || number < low || number > high)
		refuse("a number in range", text);
	return number;
}

static enum mode parse_mode(const char *text)
{
	for (enum mode mode = 0; mode < NR_MODES; mode++)
		if (!strcmp(text, mode_names[mode]))
			return mode;
	refuse("a mode", text);
}

static const struct scenario *parse_scenario(const char *text)
{
	for (const struct scenario *scenario = scenarios; scenario->name; scenario++)
		if (!strcmp(text, scenario->name))
			return scenario;
	refuse("a scenario", text);
}

static void apply_option(int letter, const char *text)
{
	switch (letter) {
	case 'n':
		options.cuts = parse_number(text, 1, INT_MAX);
		break;
	case 'N':
		options.seeds = parse_number(text, 1, INT_MAX);
		break;
	case 's':
		options.first_seed = parse_number(text, 0, INT_MAX);
		break;
	case 'S':
		options.scenario = parse_scenario(text);
		break;
	case 'm':
		options.plan.mode = parse_mode(text);
		options.plan.keep_mode = true;
		break;
	case 'c':
		options.plan.copies = parse_number(text, 1, 2);
		break;
	case 'k':
		options.soak_s = parse_number(text, 1, INT_MAX);
		break;
	case 'l':
		options.plan.kind = LINEAR;
		break;
	case 'O':
		options.plan.origin_options = text;
		break;
	case 'M':
		options.plan.member_options = text;
		break;
	case 'v':
		options.verbose = true;
		break;
	case 'h':
		print_help();
		exit(0);
	default:
		exit(EXIT_USAGE);
	}
}

static void parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "cuts", required_argument, NULL, 'n' },
		{ "seeds", required_argument, NULL, 'N' },
		{ "seed", required_argument, NULL, 's' },
		{ "scenario", required_argument, NULL, 'S' },
		{ "mode", required_argument, NULL, 'm' },
		{ "copies", required_argument, NULL, 'c' },
		{ "soak", required_argument, NULL, 'k' },
		{ "linear", no_argument, NULL, 'l' },
		{ "origin-options", required_argument, NULL, 'O' },
		{ "member-options", required_argument, NULL, 'M' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	int letter, index;

	while ((letter = getopt_long(argc, argv, "", known, &index)) != -1) {
		const char *text = optarg ? optarg : "";
		size_t used = strlen(options.rerun);

		apply_option(letter, text);
		if (!strchr("nNsv", letter))
			snprintf(options.rerun + used, sizeof(options.rerun) - used,
				 optarg ? " --%s '%s'" : " --%s%s", known[index].name, text);
	}
	if (optind < argc)
		refuse("an option", argv[optind]);
	if (!options.cuts && !options.seeds && !options.soak_s)
		options.cuts = 20;
}

static enum kind kind_for(unsigned int seed, unsigned int need)
{
	static const enum kind turns[] = {
		WITH_FIRST, ALL_NAMED, WITH_FIRST, FORMAT_1, ALL_NAMED, WITH_FIRST, FORMAT_1,
	};
	enum kind kind = turns[seed % ARRAY_SIZE(turns)];

	if (need & OLD_FORMAT)
		return FORMAT_1;
	return (need & (NEW_FORMAT | WITNESS)) && kind == FORMAT_1 ? ALL_NAMED : kind;
}

/* Write-back has the most to lose, so it gets most of the seeds. */
static struct plan plan_for(unsigned int seed)
{
	static const struct plan turns[] = {
		{ .mode = PASSTHROUGH, .copies = 1 },
		{ .mode = WRITEBACK, .copies = 2 },
		{ .mode = WRITETHROUGH, .copies = 1 },
		{ .mode = WRITEBACK, .copies = 1 },
		{ .mode = WRITEAROUND, .copies = 2 },
		{ .mode = WRITEBACK, .copies = 2 },
		{ .mode = WRITEBACK, .copies = 1 },
		{ .mode = WRITETHROUGH, .copies = 2 },
		{ .mode = WRITEBACK, .copies = 1 },
		{ .mode = WRITEBACK, .copies = 2 },
	};
	const struct plan *turn = &turns[seed % ARRAY_SIZE(turns)];
	unsigned int need = options.scenario ? options.scenario->need : ANY_TARGET;
	struct plan plan = options.plan;

	if (plan.kind != LINEAR)
		plan.kind = kind_for(seed, need);
	if (!plan.keep_mode)
		plan.mode = turn->mode;
	if (!plan.keep_mode && plan.mode == WRITEBACK && (need & NO_DIRTY))
		plan.mode = WRITETHROUGH;
	if (!plan.copies && (need & (NO_SOLE_COPY | TWO_COPIES)))
		plan.copies = 2;
	if (!plan.copies)
		plan.copies = turn->copies;
	plan.witness = plan.kind != LINEAR && ((need & WITNESS) || seed % 11 != 7);
	return plan;
}

/* Returns the number of cuts. */
static unsigned int run_seed(unsigned int seed, unsigned int soak_s)
{
	struct plan plan = plan_for(seed);
	struct pool pool;

	journal_open(seed, options.rerun);
	pool_create(&pool, &plan, seed);
	if (plan.kind == LINEAR)
		printf("seed %u: linear\n", seed);
	else
		printf("seed %u: format %u, %s, dirty_copies %u, %u members, %u KiB blocks\n", seed,
		       pool.format, mode_names[plan.mode], plan.copies, pool.nr_members,
		       pool.geometry.block_sectors / 2);
	if (soak_s)
		soak_run(&pool, soak_s < SOAK_POOL_S ? soak_s : SOAK_POOL_S);
	else
		scenarios_run(&pool, seed, options.scenario);
	pool_destroy(&pool);
	return pool.cuts;
}

int main(int argc, char **argv)
{
	unsigned int seeds = 0, cuts = 0, elapsed_s = 0;
	time_t began = time(NULL);

	parse_options(argc, argv);
	setlinebuf(stdout);
	journal_init(options.verbose);
	disks_init();
	dm_init();

	do {
		cuts += run_seed(options.first_seed + seeds++,
				 options.soak_s ? options.soak_s - elapsed_s : 0);
		elapsed_s = time(NULL) - began;
	} while (seeds != options.seeds && (!options.cuts || cuts < options.cuts) &&
		 (!options.soak_s || elapsed_s < options.soak_s));

	if (cuts)
		scenarios_print_tally();
	printf("passed: %u cuts, %u pools, %lu operations in %u s;", cuts, seeds,
	       workload_total_ops(), elapsed_s);
	for (enum total total = 0; total < NR_TOTALS; total++)
		printf(" %s=%llu", total_names[total], totals[total]);
	printf(" next_seed=%u\n", options.first_seed + seeds);
	return 0;
}
