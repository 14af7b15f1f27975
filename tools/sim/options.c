// SPDX-License-Identifier: GPL-2.0-only
/* The command line.  The manual page's options are made from the help. */

#include <strings.h>

#include "options.h"
#include "output.h"
#include "quantity.h"
#include "trace/format.h"

#define DEFAULT_QUEUE_DEPTH	64
#define MAX_QUEUE_DEPTH		65536
#define HELP_COLUMN		27

/* fio reads a file's name into a buffer of this size. */
#define MAX_DEVICE_NAME		256

#define TIME_UNITS		"s, ms, us, 100ns or ns"
#define BYTE_UNITS		"bytes, sectors, 1k or 4k"

enum {
	CACHE_SIZE = 256, MEMBERS, POLICY, REBALANCE, SET, SSD, ORIGIN, QUEUE_DEPTH, CLEAN_AT_END,
	JSON, HTML, DETAILS, INTERVAL, VERSION,
	FORMAT, TIME_UNIT, OFFSET_UNIT, SIZE_UNIT, SKIP_DAMAGED, DROP_REPEATS,
	WRITE_IOLOG, IOLOG_DEVICE, IOLOG_REQUESTS, IOLOG_MIB, IOLOG_RATE,
};

static const struct flag {
	int code;
	const char *name;
	const char *value;	/* what the help calls its value; NULL if it takes none */
	const char *help;	/* in lines of at most 52 columns */
} flags[] = {
	{ CACHE_SIZE, "cache-size", "SIZE,...", "the whole pool's room for data (1G)" },
	{ MEMBERS, "members", "N,...", "how many SSDs share it (4)" },
	{ POLICY, "policy", "NAME,...", "adaptive (the default), distribution, greedy,\n"
					"random, round-robin, or lru: a plain LRU cache" },
	{ REBALANCE, "rebalance", "NAME,...", "off, greedy, partial, predict (the default),\n"
					      "oracle: greedy, told the future; or all" },
	{ SET, "set", "KEY=VALUE,...", "any setting of the pool, such as mode=writeback" },
	{ SSD, "ssd", "SPEC", "every SSD; or, if repeated, one each: size=,\n"
			      "endurance=, streams=, count= and member settings.  It\n"
			      "is flash that collects garbage, unless given any of\n"
			      "latency=100us,bandwidth=500MB/s,at-once=4" },
	{ ORIGIN, "origin", "SPEC", "each volume's own disk.  It turns at 7,200 rpm and\n"
				    "seeks, unless given any of\n"
				    "latency=4ms,bandwidth=150MB/s,at-once=4" },
	{ QUEUE_DEPTH, "queue-depth", "N", "a volume waits while it has so many in flight (64)" },
	{ CLEAN_AT_END, "clean-at-end", NULL, "write all dirty data back after the trace" },
	{ JSON, "json", NULL, "print JSON instead of tables" },
	{ HTML, "html", "FILE", "also write a page with plots" },
	{ DETAILS, "details", NULL, "after a comparison, print each run's own tables" },
	{ INTERVAL, "interval", "TIME", "over which load variance is taken (1s)" },
	{ 'h', "help", NULL, "print the options" },
	{ VERSION, "version", NULL, "print the version" },
	{ FORMAT, "format", "NAME", "the files' format, if it is not recognised" },
	{ TIME_UNIT, "time-unit", "UNIT", TIME_UNITS },
	{ OFFSET_UNIT, "offset-unit", "UNIT", BYTE_UNITS },
	{ SIZE_UNIT, "size-unit", "UNIT", BYTE_UNITS },
	{ SKIP_DAMAGED, "skip-damaged", NULL, "count damaged rows instead of stopping" },
	{ DROP_REPEATS, "drop-repeats", NULL, "drop a request that repeats one within 1 ms" },
	{ WRITE_IOLOG, "write-iolog", "FILE", "write a fio iolog instead of simulating" },
	{ IOLOG_DEVICE, "iolog-device", "PATH", "what the iolog reads and writes (trace.img)" },
	{ IOLOG_REQUESTS, "iolog-requests", "N", "end the iolog after N requests" },
	{ IOLOG_MIB, "iolog-mib", "N", "end the iolog before it moves more than N MiB" },
	{ IOLOG_RATE, "iolog-rate", "N", "speed the iolog up to about N requests a second" },
};

struct unit {
	const char *names;
	u64 size;
};

static const struct unit time_units[] = {
	{ "ns", 1 }, { "100ns ticks", 100 }, { "us", NSEC_PER_USEC }, { "ms", NSEC_PER_MSEC },
	{ "s", NSEC_PER_SEC }, {}
};

static const struct unit byte_units[] = {
	{ "bytes byte b 1", 1 }, { "sectors sector 512", TRACE_SECTOR }, { "1k 1kib 1024", 1024 },
	{ "4k 4kib 4096", 4096 }, {}
};

static struct text as_text(const char *string)
{
	return (struct text){ string, string + strlen(string) };
}

/* As usage_error(), but these messages need no pointer to the help. */
#define bad_value(...)	(complain(__VA_ARGS__), exit(EXIT_USAGE))

static u64 parse_unit(const char *value, const char *flag, const struct unit *unit,
		      const char *choices)
{
	for (; unit->names; unit++)
		if (text_among(as_text(value), unit->names))
			return unit->size;
	bad_value("%s takes %s, not '%s'", flag, choices, value);
}

static u64 parse_count(const char *value, const char *flag)
{
	u64 count;

	if (text_to_whole(as_text(value), &count) || !count || count > U32_MAX)
		bad_value("%s takes a number from 1 to %u, not '%s'", flag, U32_MAX, value);
	return count;
}

static const struct trace_format *parse_format(const char *value)
{
	const struct trace_format *format;

	for (format = trace_formats; format->name; format++)
		if (!strcasecmp(format->name, value))
			return format;
	fprintf(stderr, "aclb-sim: there is no format '%s'; choose from:", value);
	for (format = trace_formats; format->name; format++)
		if (format == trace_formats || strcmp(format->name, format[-1].name) != 0)
			fprintf(stderr, " %s", format->name);
	fputc('\n', stderr);
	exit(EXIT_USAGE);
}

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
	     "Replay block traces through dm-aclb's policy, on modelled devices.  Each volume of\n"
	     "each TRACE is a volume of one pool.  A TRACE of - is standard input.  Lists of\n"
	     "values are compared, in every combination.\n\n"
	     "The pool and the report:");
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
		if (flags[i].code == FORMAT)
			puts("\nThe traces:");
		print_flag(flags[i].name, flags[i].value, flags[i].help);
	}
	puts("\nExample:\n"
	     "  aclb-sim --cache-size 256M,1G,4G --policy adaptive,lru --html web.html web.csv");
}

static void take_option(struct options *options, int code, char *value)
{
	struct trace_options *trace = &options->trace;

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
	case CLEAN_AT_END:
		options->clean_at_end = true;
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
	case FORMAT:
		trace->format = parse_format(value);
		break;
	case TIME_UNIT:
		trace->time_unit_ns = parse_unit(value, "--time-unit", time_units, TIME_UNITS);
		break;
	case OFFSET_UNIT:
		trace->offset_unit = parse_unit(value, "--offset-unit", byte_units, BYTE_UNITS);
		break;
	case SIZE_UNIT:
		trace->size_unit = parse_unit(value, "--size-unit", byte_units, BYTE_UNITS);
		break;
	case SKIP_DAMAGED:
		trace->skip_damaged = true;
		break;
	case DROP_REPEATS:
		trace->drop_repeats = true;
		break;
	case WRITE_IOLOG:
		trace->iolog = value;
		break;
	case IOLOG_DEVICE:
		if (!*value || strlen(value) >= MAX_DEVICE_NAME || strpbrk(value, " \t\r\n"))
			bad_value("--iolog-device takes a path of 1 to %d bytes with no blanks",
				  MAX_DEVICE_NAME - 1);
		trace->iolog_device = value;
		break;
	case IOLOG_REQUESTS:
		trace->iolog_requests = parse_count(value, "--iolog-requests");
		break;
	case IOLOG_MIB:
		trace->iolog_mib = parse_count(value, "--iolog-mib");
		break;
	case IOLOG_RATE:
		trace->iolog_rate = parse_count(value, "--iolog-rate");
		break;
	}
}

static unsigned int count_standard_inputs(const struct options *options)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < options->nr_paths; i++)
		count += !strcmp(options->paths[i], "-");
	return count;
}

void options_parse(struct options *options, int argc, char **argv)
{
	const struct trace_options *trace = &options->trace;
	struct option all[ARRAY_SIZE(flags) + 1] = {};
	int code;

	*options = (struct options){
		.queue_depth = DEFAULT_QUEUE_DEPTH,
		.interval_ns = NSEC_PER_SEC,
	};
	devices_init(&options->devices);
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		all[i] = (struct option){ flags[i].name, !!flags[i].value, NULL, flags[i].code };
	while ((code = getopt_long(argc, argv, ":h", all, NULL)) != -1) {
		refuse_bad_option(code, argv);
		take_option(options, code, optarg);
	}

	options->paths = argv + optind;
	options->nr_paths = argc - optind;
	if (!options->nr_paths)
		usage_error("name a trace, or - for standard input");
	if (count_standard_inputs(options) > 1)
		usage_error("standard input can be only one of the traces: give - once");
	if (trace->iolog && (options->json || options->html))
		usage_error("--write-iolog simulates nothing, so there is no --json or --html");
}
