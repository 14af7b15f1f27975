/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A lane is what the pool keeps for each cgroup, so that a throttled one cannot use
 * up what all need.  Cgroups are hashed to lanes, and a few may share one.
 */
#ifndef ACLB_CACHE_LANE_H
#define ACLB_CACHE_LANE_H

#include <linux/hash.h>
#include <linux/workqueue.h>

#include "stream/submitter.h"

#define ACLB_LANE_BITS	6

struct aclb_lane {
	atomic_t fills;
	spinlock_t lock;	/* guards the next two; process context only */
	unsigned int senders;
	struct bio_list waiting;
	struct work_struct work;
} ____cacheline_aligned_in_smp;

struct aclb_lanes {
	struct aclb_lane lanes[1 << ACLB_LANE_BITS];
};

void aclb_lanes_init(struct aclb_lanes *lanes);

/* @submitter is NULL for the pool itself. */
static inline struct aclb_lane *aclb_lane_of(struct aclb_lanes *lanes,
					     const struct aclb_submitter *submitter)
{
	return &lanes->lanes[hash_ptr(submitter ? submitter->css : blkcg_root_css, ACLB_LANE_BITS)];
}

/* Submit a bio from a worker that all cgroups share, or have @wq do so. */
void aclb_lane_send(struct aclb_lane *lane, struct bio *bio, struct workqueue_struct *wq);

#endif /* ACLB_CACHE_LANE_H */
