// SPDX-License-Identifier: GPL-2.0-only
/* A binary heap. */

#include <stdlib.h>

#include "times.h"

bool times_init(struct times *times, u32 limit)
{
	*times = (struct times){ .heap = calloc(limit, sizeof(u64)), .limit = limit };
	return times->heap;
}

void times_destroy(struct times *times)
{
	free(times->heap);
}

static void remove_soonest(struct times *times)
{
	u64 *heap = times->heap, last = heap[--times->count];
	u32 parent = 0, child;

	while ((child = 2 * parent + 1) < times->count) {
		if (child + 1 < times->count && heap[child + 1] < heap[child])
			child++;
		if (last <= heap[child])
			break;
		heap[parent] = heap[child];
		parent = child;
	}
	heap[parent] = last;
}

u64 times_make_room(struct times *times, u64 now_ns)
{
	if (times->count == times->limit)
		now_ns = max(now_ns, times->heap[0]);
	while (times->count && times->heap[0] <= now_ns)
		remove_soonest(times);
	return now_ns;
}

void times_add(struct times *times, u64 end_ns)
{
	u32 child = times->count++;

	for (; child && times->heap[(child - 1) / 2] > end_ns; child = (child - 1) / 2)
		times->heap[child] = times->heap[(child - 1) / 2];
	times->heap[child] = end_ns;
}
