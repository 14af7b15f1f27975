// SPDX-License-Identifier: GPL-2.0-only
/*
 * io.cost and io.latency put the sender of a bio to sleep.  So only a few workers
 * may be sending for one lane, and its other bios wait in a list.
 */

#include "cache/lane.h"

/* All lanes together stay below what a workqueue runs at once on a CPU. */
#define MAX_SENDERS	3

/* For a sender.  If there is no bio, it has stopped being one. */
static struct bio *next_bio(struct aclb_lane *lane)
{
	struct bio *bio;

	spin_lock(&lane->lock);
	bio = bio_list_pop(&lane->waiting);
	if (!bio)
		lane->senders--;
	spin_unlock(&lane->lock);
	return bio;
}

static void lane_work_fn(struct work_struct *work)
{
	struct aclb_lane *lane = container_of(work, struct aclb_lane, work);
	struct bio *bio;

	while ((bio = next_bio(lane))) {
		submit_bio_noacct(bio);
		cond_resched();
	}
}

void aclb_lanes_init(struct aclb_lanes *lanes)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lanes->lanes); i++) {
		spin_lock_init(&lanes->lanes[i].lock);
		bio_list_init(&lanes->lanes[i].waiting);
		INIT_WORK(&lanes->lanes[i].work, lane_work_fn);
	}
}

void aclb_lane_send(struct aclb_lane *lane, struct bio *bio, struct workqueue_struct *wq)
{
	bool crowded;

	spin_lock(&lane->lock);
	crowded = lane->senders == MAX_SENDERS;
	if (crowded)
		bio_list_add(&lane->waiting, bio);
	else
		lane->senders++;
	spin_unlock(&lane->lock);
	if (crowded)
		return;

	submit_bio_noacct(bio);

	/* The caller has more to do, so the lane's work item takes its place. */
	spin_lock(&lane->lock);
	if (bio_list_empty(&lane->waiting) || !queue_work(wq, &lane->work))
		lane->senders--;
	spin_unlock(&lane->lock);
}
