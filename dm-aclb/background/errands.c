// SPDX-License-Identifier: GPL-2.0-only
/* A cleaner takes one errand at a time, and keeps it for as long as its origin hangs. */

#include "background/cleaner.h"
#include "metadata/directory.h"

/* After this, an origin is taken to hang, and the other volumes get their turn. */
#define ERRAND_TIME	(10 * HZ)

/* Move the volume's blocks from @errands to @taken, if there is that. */
static void take_blocks(struct aclb_pool *pool, struct aclb_errands *errands, u32 number,
			struct aclb_errands *taken)
{
	unsigned int left = 0, i;

	for (i = 0; i < errands->count; i++) {
		if (aclb_block_volume(&pool->cache, errands->blocks[i].block) != number)
			errands->blocks[left++] = errands->blocks[i];
		else if (taken)
			taken->blocks[taken->count++] = errands->blocks[i];
	}
	errands->count = left;
}

static void run_one(struct aclb_pool *pool, struct aclb_errands *errands, bool *stuck,
		    bool *skipped)
{
	u32 number = aclb_block_volume(&pool->cache, errands->blocks[0].block);
	struct aclb_volume *volume = aclb_volume_borrow(pool, number);
	struct aclb_errand *errand = volume ? &volume->cleaner->errand : NULL;
	bool done = false;

	if (errand)
		mutex_lock(&errand->lock);
	if (errand && completion_done(&errand->done)) {
		errand->own.count = 0;
		take_blocks(pool, errands, number, &errand->own);
		reinit_completion(&errand->done);
		queue_work(pool->erase_wq, &errand->work);
		done = wait_for_completion_timeout(&errand->done, ERRAND_TIME);
	} else {
		take_blocks(pool, errands, number, NULL);
	}
	*stuck |= !done || errand->failed;
	*skipped |= done && errand->shortened;
	if (!errand)
		return;
	mutex_unlock(&errand->lock);
	aclb_volume_give_back(volume);
}

void aclb_errands_run(struct aclb_pool *pool, struct aclb_errands *errands, bool *stuck,
		      bool *skipped)
{
	while (errands->count)
		run_one(pool, errands, stuck, skipped);
}
