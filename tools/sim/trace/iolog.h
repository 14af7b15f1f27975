/* SPDX-License-Identifier: GPL-2.0-only */
/* A trace, written as a log that fio can replay. */
#ifndef SIM_IOLOG_H
#define SIM_IOLOG_H

#include "trace/trace.h"

/*
 * Reads a newly opened @trace into the file @options->iolog, and prints what a replay needs to
 * know as key=value lines.  Returns 0, or -1 after saying why on standard error.
 */
int iolog_write(struct trace *trace, const struct trace_options *options);

#endif /* SIM_IOLOG_H */
