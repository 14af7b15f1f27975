/* SPDX-License-Identifier: GPL-2.0-only */
/* Work that waits, for other work or for a time. */
#ifndef SIM_EVENTS_H
#define SIM_EVENTS_H

#include "base/portable.h"

#define container_of(pointer, type, field) ((type *)((char *)(pointer) - offsetof(type, field)))

struct job;
struct model;

typedef void job_fn(struct model *model, struct job *job);

struct job {
	u64 pending;		/* things that it waits for */
	job_fn *done;
};

/* Its maker is the first of those, and calls job_put() once it has added the others. */
static inline void job_begin(struct job *job, job_fn *done)
{
	*job = (struct job){ 1, done };
}

static inline void job_put(struct model *model, struct job *job)
{
	if (!--job->pending)
		job->done(model, job);
}

struct event {
	u64 at_ns;
	u64 serial;		/* keeps those of one moment in order */
	struct job *job;
};

/* Starts as zeroes.  Free @heap at the end. */
struct events {
	struct event *heap;	/* soonest first */
	size_t count;
	size_t room;
	u64 serial;
};

/* Begin a @job that waits only until @at_ns. */
void events_add(struct events *events, u64 at_ns, struct job *job, job_fn *done);

/* U64_MAX if there is none. */
static inline u64 events_next_ns(const struct events *events)
{
	return events->count ? events->heap[0].at_ns : U64_MAX;
}

/* Remove the soonest, of which there must be one. */
struct job *events_take(struct events *events);

#endif /* SIM_EVENTS_H */
