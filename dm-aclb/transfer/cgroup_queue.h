/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Each volume keeps a queue for each cgroup, so that a throttled one cannot use
 * up what all need.  Cgroups are hashed to queues, and a few may share one.
 */
#ifndef ACLB_TRANSFER_CGROUP_QUEUE_H
#define ACLB_TRANSFER_CGROUP_QUEUE_H

#include <linux/hash.h>
#include <linux/workqueue.h>

#include "stream/submitter.h"

#define ACLB_CGROUP_QUEUE_BITS	6

struct aclb_cgroup_queue {
	atomic_t fills;
	spinlock_t lock;	/* guards the next two; process context only */
	unsigned int senders;
	struct bio_list waiting;
	struct work_struct work;
} ____cacheline_aligned_in_smp;

struct aclb_cgroup_queues {
	struct aclb_cgroup_queue queues[1 << ACLB_CGROUP_QUEUE_BITS];
};

void aclb_cgroup_queues_init(struct aclb_cgroup_queues *queues);

/* Block until none of their work is left.  No bio may be waiting. */
void aclb_cgroup_queues_drain(struct aclb_cgroup_queues *queues);

/* @submitter is NULL for the pool itself. */
static inline struct aclb_cgroup_queue *aclb_cgroup_queue_of(struct aclb_cgroup_queues *queues,
							     const struct aclb_submitter *submitter)
{
	return &queues->queues[hash_ptr(submitter ? submitter->css : blkcg_root_css,
					ACLB_CGROUP_QUEUE_BITS)];
}

/* Submit a bio from a worker that all cgroups share, or have @wq do so. */
void aclb_cgroup_queue_send(struct aclb_cgroup_queue *queue, struct bio *bio,
			    struct workqueue_struct *wq);

#endif /* ACLB_TRANSFER_CGROUP_QUEUE_H */
