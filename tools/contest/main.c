// SPDX-License-Identifier: GPL-2.0-only
/* Run the cases that were asked for, and print their figures as JSON.  See ./run. */

#include <fnmatch.h>

#include "lib/util/cli.h"
#include "programme.h"

#define SEEDS	3

static const struct column {
	const char *key;
	const char *unit;
	bool higher_is_better;
} columns[NR_FIGURES] = {
	[PEAK_LOAD] = { "peak_load", "%", false },
	[LOAD_SPREAD] = { "load_spread", "%", false },
	[P99] = { "p99", "ms", false },
	[THROUGHPUT] = { "throughput", "requests/s", true },
	[LIFETIME] = { "lifetime", "days", true },
	[LIFE_USED] = { "life_used", "%", true },
	[VARIANCE] = { "variance", "of off", false },
	[MOVES] = { "moves", "blocks", false },
};

struct contest {
	char **patterns;	/* ends with NULL */
	bool quick;
	u32 seeds;
	u32 nr_tables;
	u32 nr_columns;		/* of this table */
	u32 nr_rows;
};

static const char *comma(u32 index)
{
	return index ? ", " : "";
}

static bool is_wanted(const struct contest *contest, const char *name)
{
	for (char **pattern = contest->patterns; *pattern; pattern++)
		if (!fnmatch(*pattern, name, 0))
			return true;
	return !*contest->patterns;
}

static void begin_table(struct contest *contest, const char *name, const char *title,
			u32 nr_columns)
{
	printf("%s\n{\"name\": \"%s\", \"title\": \"%s\", \"columns\": [",
	       contest->nr_tables++ ? "," : "{\"tables\": [", name, title);
	for (u32 i = 0; i < nr_columns; i++)
		printf("%s{\"key\": \"%s\", \"unit\": \"%s\", \"higher_is_better\": %s}", comma(i),
		       columns[i].key, columns[i].unit,
		       columns[i].higher_is_better ? "true" : "false");
	printf("], \"rows\": [");
	contest->nr_columns = nr_columns;
	contest->nr_rows = 0;
}

static void print_row(struct contest *contest, const char *name, double runs[SEEDS][NR_FIGURES])
{
	printf("%s\n  {\"contender\": \"%s\", \"runs\": {", contest->nr_rows++ ? "," : "", name);
	for (u32 i = 0; i < contest->nr_columns; i++) {
		printf("%s\"%s\": [", comma(i), columns[i].key);
		for (u32 seed = 0; seed < contest->seeds; seed++)
			printf("%s%.6g", comma(seed), runs[seed][i]);
		printf("]");
	}
	printf("}}");
}

static void hold_placing(struct contest *contest, const struct placing_case *conditions)
{
	double runs[SEEDS][NR_FIGURES] = {};

	begin_table(contest, conditions->name, conditions->title, VARIANCE);
	for (const struct placer *placer = placers; placer->name; placer++) {
		if (placer->unevened && !conditions->shelf.unlike_endurances)
			continue;
		for (u32 seed = 0; seed < contest->seeds; seed++)
			placing_run(conditions, placer, seed + 1, contest->quick, runs[seed]);
		print_row(contest, placer->name, runs);
	}
	printf("]}");
}

static void hold_moving(struct contest *contest, const struct moving_case *conditions)
{
	double runs[SEEDS][NR_FIGURES] = {}, off[SEEDS] = {};

	begin_table(contest, conditions->name, conditions->title, NR_FIGURES);
	for (const struct mover *mover = movers; mover->name; mover++) {
		/* The textbook's window is one interval, as only the five-minute cases' is. */
		if (mover->textbook_percent && !mover->foresight && !conditions->five_minutes)
			continue;
		for (u32 seed = 0; seed < contest->seeds; seed++) {
			moving_run(conditions, mover, seed + 1, contest->quick, runs[seed]);
			if (mover == movers)
				off[seed] = runs[seed][VARIANCE];
			runs[seed][VARIANCE] /= off[seed];
		}
		print_row(contest, mover->name, runs);
	}
	printf("]}");
}

int main(int argc, char **argv)
{
	bool quick = argc > 1 && !strcmp(argv[1], "--quick");
	struct contest contest = {
		.patterns = argv + 1 + quick, .quick = quick, .seeds = quick ? 1 : SEEDS,
	};

	program_name = "contest";
	for (const struct placing_case *each = placing_cases; each->name; each++)
		if (is_wanted(&contest, each->name))
			hold_placing(&contest, each);
	for (const struct moving_case *each = moving_cases; each->name; each++)
		if (is_wanted(&contest, each->name))
			hold_moving(&contest, each);
	if (!contest.nr_tables)
		die("no case matches; Documentation/contest.rst has their names");
	printf("\n]}\n");
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the figures");
	return 0;
}
