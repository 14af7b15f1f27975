/* SPDX-License-Identifier: GPL-2.0-only */
/* Where the trace's volumes lie on the disk. */
#ifndef SIM_STROKE_H
#define SIM_STROKE_H

#include "trace/trace.h"

/* Starts as zeroes. */
struct stroke {
	u64 sectors;		/* of the whole disk; never falls */
	u32 nr_volumes;
	u64 start[TRACE_MAX_VOLUMES + 1];	/* the next one's is a volume's end */
};

/* Make the disk long enough for @request. */
void stroke_cover(struct stroke *stroke, const struct trace_request *request);

/* For a sector of the pool, which has its volume in the high bits. */
u64 stroke_position(const struct stroke *stroke, u64 sector);

#endif /* SIM_STROKE_H */
