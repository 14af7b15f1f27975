/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_OPTIONS_H
#define SIM_OPTIONS_H

#include "runs.h"

struct options {
	struct lists lists;
	struct devices devices;
	u32 queue_depth;
	bool clean_at_end;
	u64 interval_ns;

	bool json;
	bool details;
	const char *html;

	struct trace_options trace;
	char **paths;
	unsigned int nr_paths;
};

/* It does not return after --help, --version or a mistake. */
void options_parse(struct options *options, int argc, char **argv);

#endif /* SIM_OPTIONS_H */
