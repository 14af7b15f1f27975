/* SPDX-License-Identifier: GPL-2.0-only */
/* Telling the SSDs which slots and cells have been freed.  See policy/slack.c for why. */
#ifndef ACLB_BACKGROUND_DISCARDER_H
#define ACLB_BACKGROUND_DISCARDER_H

#include "core/pool.h"
#include "device/sync_io.h"
#include "policy/slack.h"

struct aclb_discarder {
	struct aclb_pool *pool;
	struct delayed_work work;
	struct mutex lock;	/* held while it has slots */
	bool idle;		/* the pool, when it was last kicked */

	/* The work's own. */
	struct aclb_discard_batch batch;
	struct aclb_slot *segments[ACLB_DISCARD_RUNS];	/* pinned */
	unsigned int nr_segments;
	struct aclb_sector_run runs[ACLB_DISCARD_RUNS];
	unsigned int nr_runs;
};

void aclb_discarder_init(struct aclb_pool *pool);

/* Set it going, if a member has enough to discard.  Needs pool->config_lock. */
void aclb_kick_discarder(struct aclb_pool *pool, bool idle);

#endif /* ACLB_BACKGROUND_DISCARDER_H */
