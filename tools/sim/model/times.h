/* SPDX-License-Identifier: GPL-2.0-only */
/* So many things that can go on at once, and when each one ends. */
#ifndef SIM_TIMES_H
#define SIM_TIMES_H

#include "portable.h"

struct times {
	u64 *heap;		/* soonest first */
	u32 count;
	u32 limit;
};

/* False if there is no memory. */
bool times_init(struct times *times, u32 limit);
void times_destroy(struct times *times);

/* The first moment from @now_ns at which there is room for one more. */
u64 times_make_room(struct times *times, u64 now_ns);

/* There must be room. */
void times_add(struct times *times, u64 end_ns);

#endif /* SIM_TIMES_H */
