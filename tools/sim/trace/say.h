/* SPDX-License-Identifier: GPL-2.0-only */
/* Messages about a trace, on standard error. */
#ifndef SIM_SAY_H
#define SIM_SAY_H

#include "lib/util/cli.h"

/* A @line of 0 means the whole file.  Returns -1, for callers that fail. */
PRINTF_LIKE(3) int trace_say(const char *path, u64 line, const char *format, ...);

/* Returns @memory, and ends the program if there is none. */
void *trace_need(void *memory);

#endif /* SIM_SAY_H */
