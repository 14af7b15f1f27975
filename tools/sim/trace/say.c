// SPDX-License-Identifier: GPL-2.0-only
/* Messages about a trace, on standard error. */
#include "trace/format.h"

int trace_say(const char *path, u64 line, const char *format, ...)
{
	va_list args;

	fprintf(stderr, "aclb-sim: %s:", path);
	if (line)
		fprintf(stderr, "%llu:", line);
	fputc(' ', stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	return -1;
}

void *trace_need(void *memory)
{
	if (!memory)
		die("out of memory");
	return memory;
}
