// SPDX-License-Identifier: GPL-2.0-only
/* The command line's flags for reading a trace, and for writing it as an iolog. */
#include <strings.h>

#include "trace/format.h"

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

static struct text text_of(const char *string)
{
	return (struct text){ string, string + strlen(string) };
}

static bool set_unit(u64 *size, const struct unit *unit, const char *flag, const char *value,
		     const char *choices)
{
	while (unit->names && !text_among(text_of(value), unit->names))
		unit++;
	*size = unit->size;
	if (!*size)
		fprintf(stderr, "aclb-sim: --%s takes %s, not '%s'\n", flag, choices, value);
	return *size;
}

static bool set_count(u64 *count, const char *flag, const char *value)
{
	if (!text_to_whole(text_of(value), count) && *count && *count <= U32_MAX)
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
