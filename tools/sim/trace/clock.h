/* SPDX-License-Identifier: GPL-2.0-only */
/* Repairs a file's clock: single times that are far out of line, and steps. */
#ifndef SIM_CLOCK_H
#define SIM_CLOCK_H

#include "trace/reader.h"

#define CLOCK_NEIGHBOURS	32
/* What the first time becomes, which leaves room for earlier ones. */
#define CLOCK_START		BIT_ULL(62)

struct clock {
	struct trace_request ahead[CLOCK_NEIGHBOURS];
	u64 line[CLOCK_NEIGHBOURS];
	u64 read, taken;
	bool ended;

	u64 behind[CLOCK_NEIGHBOURS];	/* the times since the last step, as in the file */
	u64 nr_behind;
	u64 first_ns;			/* in the file */
	u64 shift_ns;			/* modulo 2^64 */
	u64 latest_ns;			/* returned so far */
};

/*
 * As reader_next().  Times may still fall, but not below @floor_ns: the caller has already
 * passed on a request of that time.
 */
int clock_next(struct clock *clock, struct reader *reader, u64 floor_ns,
	       struct trace_request *request);

#endif /* SIM_CLOCK_H */
