// SPDX-License-Identifier: GPL-2.0-only
/* The command line.  The manual page's options are made from the help. */

#include <strings.h>

#include "lib/util/cli.h"
#include "options.h"
#include "output.h"
#include "quantity.h"
#include "trace/format.h"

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

/* fio reads a file's name into a buffer of this size. */
#define MAX_DEVICE_NAME	256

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

static bool set_unit(u64 *size, const struct unit *unit, const char *flag, const char *value,
		     const char *choices)
{
	while (unit->names && !text_among(as_text(value), unit->names))
		unit++;
	*size = unit->size;
	if (!*size)
		fprintf(stderr, "aclb-sim: --%s takes %s, not '%s'\n", flag, choices, value);
	return *size;
}

static bool set_count(u64 *count, const char *flag, const char *value)
{
	if (!text_to_whole(as_text(value), count) && *count && *count <= U32_MAX)
		return true;
	fprintf(stderr, "aclb-sim: --%s takes a number from 1 to %u, not '%s'\n",
		flag, U32_MAX, value);
	return false;
}

static bool set_format(struct trace_options *options, const char *value)
{
	const struct trace_format *format;

	for (format = trace_formats; format->name; format++) {
		if (!strcasecmp(format->name, value)) {
			options->format = format;
			return true;
		}
	}
	fprintf(stderr, "aclb-sim: there is no format '%s'; choose from:", value);
	for (format = trace_formats; format->name; format++)
		if (format == trace_formats || strcmp(format->name, format[-1].name) != 0)
			fprintf(stderr, " %s", format->name);
	fputc('\n', stderr);
	return false;
}

#define TIME_UNITS	"s, ms, us, 100ns or ns"
#define BYTE_UNITS	"bytes, sectors, 1k or 4k"

static bool set_time_unit(struct trace_options *options, const char *value)
{
	return set_unit(&options->time_unit_ns, time_units, "time-unit", value, TIME_UNITS);
}

static bool set_offset_unit(struct trace_options *options, const char *value)
{
	return set_unit(&options->offset_unit, byte_units, "offset-unit", value, BYTE_UNITS);
}

static bool set_size_unit(struct trace_options *options, const char *value)
{
	return set_unit(&options->size_unit, byte_units, "size-unit", value, BYTE_UNITS);
}

static bool set_skip_damaged(struct trace_options *options, const char *value)
{
	(void)value;
	options->skip_damaged = true;
	return true;
}

static bool set_drop_repeats(struct trace_options *options, const char *value)
{
	(void)value;
	options->drop_repeats = true;
	return true;
}

static bool set_iolog(struct trace_options *options, const char *value)
{
	options->iolog = value;
	return true;
}

static bool set_iolog_device(struct trace_options *options, const char *value)
{
	options->iolog_device = value;
	if (*value && strlen(value) < MAX_DEVICE_NAME && !strpbrk(value, " \t\r\n"))
		return true;
	fprintf(stderr, "aclb-sim: --iolog-device takes a path of 1 to %d bytes with no blanks\n",
		MAX_DEVICE_NAME - 1);
	return false;
}

static bool set_iolog_requests(struct trace_options *options, const char *value)
{
	return set_count(&options->iolog_requests, "iolog-requests", value);
}

static bool set_iolog_mib(struct trace_options *options, const char *value)
{
	return set_count(&options->iolog_mib, "iolog-mib", value);
}

static bool set_iolog_rate(struct trace_options *options, const char *value)
{
	return set_count(&options->iolog_rate, "iolog-rate", value);
}

const struct trace_flag trace_flags[] = {
	{ "format", "NAME", "the files' format, if it is not recognised", set_format },
	{ "time-unit", "UNIT", TIME_UNITS, set_time_unit },
	{ "offset-unit", "UNIT", BYTE_UNITS, set_offset_unit },
	{ "size-unit", "UNIT", BYTE_UNITS, set_size_unit },
	{ "skip-damaged", NULL, "count damaged rows instead of stopping", set_skip_damaged },
	{ "drop-repeats", NULL, "drop a request that repeats one within 1 ms", set_drop_repeats },
	{ "write-iolog", "FILE", "write a fio iolog instead of simulating", set_iolog },
	{ "iolog-device", "PATH", "what the iolog reads and writes (trace.img)", set_iolog_device },
	{ "iolog-requests", "N", "end the iolog after N requests", set_iolog_requests },
	{ "iolog-mib", "N", "end the iolog before it moves more than N MiB", set_iolog_mib },
	{ "iolog-rate", "N", "speed the iolog up to about N requests a second", set_iolog_rate },
	{}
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
