// SPDX-License-Identifier: GPL-2.0-only
/* A binary heap. */

#include "events.h"
#include "lib/util/cli.h"

static bool is_before(const struct event *a, const struct event *b)
{
	return a->at_ns != b->at_ns ? a->at_ns < b->at_ns : a->serial < b->serial;
}

void events_add(struct events *events, u64 at_ns, struct job *job, job_fn *done)
{
	const struct event event = { at_ns, events->serial++, job };
	size_t child = events->count++;

	job_begin(job, done);
	if (child == events->room) {
		events->room = 2 * events->room + 1;
		events->heap = reallocarray(events->heap, events->room, sizeof(event));
		if (!events->heap)
			die("out of memory");
	}
	for (; child && is_before(&event, &events->heap[(child - 1) / 2]); child = (child - 1) / 2)
		events->heap[child] = events->heap[(child - 1) / 2];
	events->heap[child] = event;
}

struct job *events_take(struct events *events)
{
	struct event *heap = events->heap, last = heap[--events->count];
	struct job *soonest = heap[0].job;
	size_t parent = 0, child;

	while ((child = 2 * parent + 1) < events->count) {
		if (child + 1 < events->count && is_before(&heap[child + 1], &heap[child]))
			child++;
		if (is_before(&last, &heap[child]))
			break;
		heap[parent] = heap[child];
		parent = child;
	}
	heap[parent] = last;
	return soonest;
}
