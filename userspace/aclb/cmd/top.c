// SPDX-License-Identifier: GPL-2.0-only
/* aclb top */

#include <limits.h>
#include <locale.h>

#include "aclb/view/columns.h"
#include "aclb/view/top_frame.h"
#include "aclb/view/top_screen.h"
#include "commands.h"

#define MIN_INTERVAL_SECONDS	0.1
#define MAX_INTERVAL_SECONDS	3600.0

struct watch {
	struct subject subject;
	double seconds;
	u64 count;
	bool batch;
};

static double parse_interval(const char *text)
{
	char *unit;
	double seconds = strtod(text, &unit);

	if (!strcmp(unit, "ms"))
		seconds /= MSEC_PER_SEC;
	else if (*unit && strcmp(unit, "s") != 0)
		seconds = 0;
	if (seconds >= MIN_INTERVAL_SECONDS && seconds <= MAX_INTERVAL_SECONDS)
		return seconds;
	usage_error("--interval must be from %g to %g seconds, such as 2, 0.5s or 500ms, not '%s'",
		    MIN_INTERVAL_SECONDS, MAX_INTERVAL_SECONDS, text);
}

static void parse_arguments(struct watch *watch, int argc, char **argv)
{
	static const struct option options[] = {
		{ "batch", no_argument, NULL, 'b' },
		{ "interval", required_argument, NULL, 'i' },
		{ "count", required_argument, NULL, 'c' },
		{}
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'i')
			watch->seconds = parse_interval(optarg);
		else if (option == 'c')
			watch->count = parse_number(optarg, "--count", 1, U32_MAX);
		watch->batch |= option == 'b';
	}
	expect_arguments(argc, 0, 1);
	if (optind < argc)
		watch->subject = subject_called(argv[optind]);
}

static void print_line(enum line_style style, const char *text)
{
	(void)style;
	puts(text);
}

static void print_frames(const struct snapshot *before, const struct snapshot *after,
			 const char *name, double elapsed)
{
	struct frame frame = { .rows = UINT_MAX, .columns = PAGE_COLUMNS, .put_line = print_line };

	printf("--- %.1f s\n", elapsed);
	for (unsigned int i = 0; i < after->nr_pools; i++) {
		struct interval interval = interval_of(before, after, i);

		draw_frame(&frame, &interval);
		putchar('\n');
	}
	if (!after->nr_pools)
		draw_absence(&frame, name);
}

static int top(int argc, char **argv)
{
	struct watch watch = { .seconds = 1, .count = U64_MAX };
	struct snapshot before __cleanup(snapshot_free) = {}, after __cleanup(snapshot_free) = {};
	const char *name;
	double start;

	parse_arguments(&watch, argc, argv);
	setlocale(LC_CTYPE, "");
	name = watch.subject.volume ?: watch.subject.pool;
	snapshot_take_of(&after, &watch.subject);
	start = after.taken;
	watch.batch = watch.batch || !screen_open();

	while (watch.count--) {
		/* From now, so that slow snapshots cannot take a whole CPU. */
		double deadline = now() + watch.seconds;

		if (watch.batch)
			sleep_until(deadline);
		else if (!screen_show(&before, &after, name, deadline))
			break;
		snapshot_free(&before);
		before = after;
		snapshot_take_of(&after, &watch.subject);
		if (watch.batch)
			print_frames(&before, &after, name, after.taken - start);
		if (fflush(stdout))
			break;
	}
	subject_free(&watch.subject);
	return EXIT_SUCCESS;
}

const struct command top_command = {
	.name = "top",
	.arguments = "[NAME] [--batch] [--interval TIME] [--count N]",
	.summary = "watch the SSDs, volumes, streams and tenants, live",
	.help = "Show each SSD's load, latency, fill and wear, each volume's requests and hits,\n"
		"each stream's dispersion and regime, and whether each tenant meets its objective.\n"
		"NAME is a pool or a volume. LOAD is the share of the requests a second that the\n"
		"SSD is estimated to reach, and WEAR the share of its endurance that is used.\n\n"
		"  --batch           print plain frames, as it does without a terminal\n"
		"  --interval TIME   between frames: 0.1 to 3600 seconds; by default 1\n"
		"  --count N         stop after N frames\n\n"
		"Keys: q quits, Up, Down, PgUp and PgDn scroll, Tab gives the screen to the SSDs,\n"
		"the streams or the volumes, and n shows the next pool.\n\n"
		"Examples:\n"
		"  aclb top\n"
		"  aclb top fast --batch --interval 10 --count 6 >minute.txt\n",
	.run = top,
};
