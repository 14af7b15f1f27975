// SPDX-License-Identifier: GPL-2.0-only
/*
 * io.cost and io.latency put the sender of a bio to sleep.  So only a few workers
 * may be sending for one queue, and its other bios wait in a list.
 */

#include "transfer/cgroup_queue.h"

/* All queues together stay below what a workqueue runs at once on a CPU. */
#define MAX_SENDERS	3

/* For a sender.  If there is no bio, it has stopped being one. */
static struct bio *next_bio(struct aclb_cgroup_queue *queue)
{
	struct bio *bio;

	spin_lock(&queue->lock);
	bio = bio_list_pop(&queue->waiting);
	if (!bio)
		queue->senders--;
	spin_unlock(&queue->lock);
	return bio;
}

static void queue_work_fn(struct work_struct *work)
{
	struct aclb_cgroup_queue *queue = container_of(work, struct aclb_cgroup_queue, work);
	struct bio *bio;

	while ((bio = next_bio(queue))) {
		submit_bio_noacct(bio);
		cond_resched();
	}
}

void aclb_cgroup_queues_init(struct aclb_cgroup_queues *queues)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(queues->queues); i++) {
		spin_lock_init(&queues->queues[i].lock);
		bio_list_init(&queues->queues[i].waiting);
		INIT_WORK(&queues->queues[i].work, queue_work_fn);
	}
}

void aclb_cgroup_queues_drain(struct aclb_cgroup_queues *queues)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(queues->queues); i++)
		flush_work(&queues->queues[i].work);
}

void aclb_cgroup_queue_send(struct aclb_cgroup_queue *queue, struct bio *bio,
			    struct workqueue_struct *wq)
{
	bool crowded;

	spin_lock(&queue->lock);
	crowded = queue->senders == MAX_SENDERS;
	if (crowded)
		bio_list_add(&queue->waiting, bio);
	else
		queue->senders++;
	spin_unlock(&queue->lock);
	if (crowded)
		return;

	submit_bio_noacct(bio);

	/* The caller has more to do, so the queue's work item takes its place. */
	spin_lock(&queue->lock);
	if (bio_list_empty(&queue->waiting) || !queue_work(wq, &queue->work))
		queue->senders--;
	spin_unlock(&queue->lock);
}
