/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds requests that were recorded twice, as by tracing a device and the one below it. */
#ifndef SIM_REPEATS_H
#define SIM_REPEATS_H

#include "trace/trace.h"

/* Enough for the last millisecond of a trace with 16 million requests a second. */
#define REPEATS_KEPT	(1 << 14)

/* Requests are numbered from 1, so that all zeroes is an empty table. */
struct repeats {
	u64 nr;
	u64 newest[REPEATS_KEPT];	/* by hash */
	u64 older[REPEATS_KEPT];	/* by number: the one before with the same hash */
	struct trace_request request[REPEATS_KEPT];
};

/* Records @request, and returns whether an identical one came less than 1 ms before it. */
bool repeats_check(struct repeats *repeats, const struct trace_request *request);

#endif /* SIM_REPEATS_H */
