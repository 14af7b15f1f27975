// SPDX-License-Identifier: GPL-2.0-only
/*
 * When each request is issued.  A volume with too many in flight waits, and then, like a
 * real application, goes on from where it was held up.  The others do not wait for it, so
 * its requests queue here while the trace is read on for theirs.
 */

#include "lib/util/cli.h"
#include "pool.h"

/* With so many queued, time passes without reading on, which holds up every volume. */
#define MAX_QUEUED	BIT_ULL(20)

static void issue_first(struct model *model, struct job *job);

static void schedule_first(struct model *model, struct queue *queue)
{
	u64 due_ns = queue->first->request.time_ns + queue->delay_ns;

	events_add(&model->feed.due, max(due_ns, model->now_ns), &queue->job, issue_first);
}

static void issue_first(struct model *model, struct job *job)
{
	struct queue *queue = container_of(job, struct queue, job);
	struct queued_request *first = queue->first;

	if (queue->in_flight == model->spec->queue_depth) {
		queue->stalled = true;
		model->feed.nr_stalled++;
		return;
	}
	queue->first = first->next;
	queue->delay_ns = model->now_ns - first->request.time_ns;
	queue->last_request_ns = model->now_ns;
	queue->in_flight++;
	model->feed.nr_queued--;
	model->feed.last_request_ns = model->now_ns;
	request_issue(model, &first->request);
	free(first);
	if (queue->first)
		schedule_first(model, queue);
}

void feed_request_ended(struct model *model, struct queue *queue)
{
	queue->in_flight--;
	if (!queue->stalled)
		return;
	queue->stalled = false;
	model->feed.nr_stalled--;
	schedule_first(model, queue);
}

/* The first moment at which a queued request may be issued.  Any event may end a stall. */
static u64 next_chance_ns(const struct model *model)
{
	u64 due_ns = events_next_ns(&model->feed.due);

	return model->feed.nr_stalled ? min(due_ns, events_next_ns(&model->events)) : due_ns;
}

static void take_chance(struct model *model)
{
	rebalance_run(model, next_chance_ns(model));
	if (events_next_ns(&model->feed.due) <= model->now_ns)
		job_put(model, events_take(&model->feed.due));
}

void feed_add(struct model *model, const struct trace_request *request)
{
	struct queue *queue = &model->volumes[request->volume]->queue;
	struct queued_request *queued = allocate(sizeof(*queued));
	u64 foresight_ns = model->spec->oracle ? rebalance_interval_ns(model) : 0;
	struct feed *feed = &model->feed;

	queued->request = *request;
	if (queue->first) {
		queue->last->next = queued;
	} else {
		queue->first = queued;
		schedule_first(model, queue);
	}
	queue->last = queued;
	feed->nr_queued++;

	/* No request that is still to be read can be due before this one's time. */
	while (feed->nr_queued == MAX_QUEUED ||
	       (feed->nr_queued && next_chance_ns(model) + foresight_ns <= request->time_ns))
		take_chance(model);
}

u32 model_queued(const struct model *model)
{
	return model->feed.nr_queued;
}

void model_drain(struct model *model, u32 count)
{
	u32 left = model->feed.nr_queued - min(count, model->feed.nr_queued);

	while (model->feed.nr_queued > left)
		take_chance(model);
}
