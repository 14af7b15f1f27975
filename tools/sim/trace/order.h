/* SPDX-License-Identifier: GPL-2.0-only */
/* The requests of one file, in order of time. */
#ifndef SIM_ORDER_H
#define SIM_ORDER_H

#include "trace/clock.h"

#define ORDER_WINDOW	4096

struct order {
	struct reader reader;
	struct clock clock;

	struct trace_request window[ORDER_WINDOW];	/* a sorted ring */
	u64 added, removed;
	u64 floor_ns;		/* the time of the last one removed */

	/* Where times are whole seconds: the requests of the current one. */
	struct trace_request *second;
	size_t room, nr, next;
	u64 from_ns, to_ns;
};

/* As reader_next(), with times that never fall and that start near CLOCK_START. */
int order_next(struct order *order, struct trace_request *request);
void order_close(struct order *order);

#endif /* SIM_ORDER_H */
