// SPDX-License-Identifier: GPL-2.0-only
/* The command line.  The manual page's options are made from the help. */

#include "lib/util/cli.h"
#include "options.h"
#include "output.h"
#include "quantity.h"

#define DEFAULT_QUEUE_DEPTH	64
#define MAX_QUEUE_DEPTH		65536
#define HELP_COLUMN		27

enum {
	CACHE_SIZE = 256, MEMBERS, POLICY, REBALANCE, SET, SSD, ORIGIN, QUEUE_DEPTH,
	JSON, HTML, DETAILS, INTERVAL, VERSION, FIRST_TRACE_FLAG
};

static const struct flag {
	int code;
	const char *name;
	const char *value;
	const char *help;
} flags[] = {
	{ CACHE_SIZE, "cache-size", "SIZE,...", "the whole pool's room for data (1G)" },
	{ MEMBERS, "members", "N,...", "how many SSDs share it (4)" },
	{ POLICY, "policy", "NAME,...", "adaptive (the default), distribution, greedy,\n"
					"random, round-robin, or lru: a plain LRU cache" },
	{ REBALANCE, "rebalance", "NAME,...", "off, greedy, partial, predict (the default),\n"
					      "oracle: greedy, told the future; or all" },
	{ SET, "set", "KEY=VALUE,...", "any setting of the pool, such as mode=writeback" },
	{ SSD, "ssd", "SPEC", "every SSD; or, if repeated, one each: size=,\n"
			      "endurance=, count= and member settings.  It is used\n"
			      "flash that collects garbage, unless given any of\n"
			      "latency=100us,bandwidth=500MB/s,at-once=4" },
	{ ORIGIN, "origin", "SPEC", "a 7,200 rpm disk that seeks, unless given any of\n"
				    "latency=4ms,bandwidth=150MB/s,at-once=4" },
	{ QUEUE_DEPTH, "queue-depth", "N", "the trace waits while so many are in flight (64)" },
	{ JSON, "json", NULL, "print JSON instead of tables" },
	{ HTML, "html", "FILE", "also write a page with plots" },
	{ DETAILS, "details", NULL, "after a comparison, print each run's own tables" },
	{ INTERVAL, "interval", "TIME", "over which load variance is taken (1s)" },
	{ 'h', "help", NULL, "print the options" },
	{ VERSION, "version", NULL, "print the version" },
};

static void print_flag(const char *name, const char *value, const char *help)
{
	int used = printf("  --%s%s%s  ", name, value ? " " : "", value ? value : "");

	while (*help) {
		int length = (int)strcspn(help, "\n");

		printf("%*s%.*s\n", max(HELP_COLUMN - used, 0), "", length, help);
		help += length + !!help[length];
		used = 0;
	}
}

static void print_usage(void)
{
	puts("usage: aclb-sim [OPTION...] TRACE...\n\n"
	     "Replay block traces through dm-aclb's policy, on modelled devices.  A TRACE of -\n"
	     "is standard input.  Lists of values are compared, in every combination.\n\n"
	     "The pool and the report:");
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		print_flag(flags[i].name, flags[i].value, flags[i].help);
	puts("\nThe traces:");
	for (const struct trace_flag *flag = trace_flags; flag->name; flag++)
		print_flag(flag->name, flag->value, flag->help);
	puts("\nExample:\n"
	     "  aclb-sim --cache-size 256M,1G,4G --policy adaptive,lru --html web.html web.csv");
}

static struct option *long_options(void)
{
	struct option *all, *next;
	int nr_trace_flags = 0;

	while (trace_flags[nr_trace_flags].name)
		nr_trace_flags++;
	all = allocate((ARRAY_SIZE(flags) + nr_trace_flags + 1) * sizeof(*all));
	next = all;
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		*next++ = (struct option){ flags[i].name, !!flags[i].value, NULL, flags[i].code };
	for (int i = 0; i < nr_trace_flags; i++)
		*next++ = (struct option){ trace_flags[i].name, !!trace_flags[i].value, NULL,
					   FIRST_TRACE_FLAG + i };
	return all;
}

static void take_option(struct options *options, int code, char *value)
{
	switch (code) {
	case CACHE_SIZE:
		list_sizes(&options->lists, value);
		break;
	case MEMBERS:
		list_members(&options->lists, value);
		break;
	case POLICY:
		list_policies(&options->lists, value);
		break;
	case REBALANCE:
		list_rebalancings(&options->lists, value);
		break;
	case SET:
		list_setting(&options->lists, value);
		break;
	case SSD:
		devices_add_ssd(&options->devices, value);
		break;
	case ORIGIN:
		devices_set_origin(&options->devices, value);
		break;
	case QUEUE_DEPTH:
		options->queue_depth = parse_number(value, "--queue-depth", 1, MAX_QUEUE_DEPTH);
		break;
	case JSON:
		options->json = true;
		break;
	case HTML:
		if (!*value || !strcmp(value, "-"))
			usage_error("--html needs the name of a file");
		options->html = value;
		break;
	case DETAILS:
		options->details = true;
		break;
	case INTERVAL:
		options->interval_ns = parse_interval(value, "--interval");
		break;
	case 'h':
		print_usage();
		exit(output_close());
	case VERSION:
		puts("aclb-sim " ACLB_VERSION);
		exit(output_close());
	default:
		if (!trace_flags[code - FIRST_TRACE_FLAG].set(&options->trace, value))
			exit(EXIT_USAGE);
	}
}

void options_parse(struct options *options, int argc, char **argv)
{
	const struct trace_options *trace = &options->trace;
	struct option *all = long_options();
	int code;

	*options = (struct options){
		.queue_depth = DEFAULT_QUEUE_DEPTH,
		.interval_ns = NSEC_PER_SEC,
	};
	devices_init(&options->devices);
	while ((code = getopt_long(argc, argv, ":h", all, NULL)) != -1) {
		refuse_bad_option(code, argv);
		take_option(options, code, optarg);
	}
	free(all);

	options->paths = argv + optind;
	options->nr_paths = argc - optind;
	if (!options->nr_paths)
		usage_error("name a trace, or - for standard input");
	if (trace->iolog && (options->json || options->html))
		usage_error("--write-iolog simulates nothing, so there is no --json or --html");
}
