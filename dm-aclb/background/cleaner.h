/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing a volume's dirty data back to its origin. */
#ifndef ACLB_BACKGROUND_CLEANER_H
#define ACLB_BACKGROUND_CLEANER_H

#include "background/errands.h"
#include "background/throttle.h"
#include "core/pool.h"
#include "policy/sleep.h"

/* The most that are at the origin together. */
#define ACLB_MAX_BATCHES	8

/* Blocks that the repair or the scrubber has nowhere to move. */
struct aclb_errand {
	struct work_struct work;
	struct completion done;	/* then the rest is for whoever asks */
	struct mutex lock;		/* held by whoever asks, while it waits */
	struct aclb_errands own;
	bool failed;		/* some could not be cleaned */
	bool shortened;		/* some were busy */
};

struct aclb_cleaner {
	struct aclb_volume *volume;
	/* Under volume->batch_lock.  All but the first are made when they are needed. */
	struct aclb_copy_batch *batches[ACLB_MAX_BATCHES];
	struct aclb_throttle throttle;
	struct delayed_work work;
	struct aclb_errand errand;
	bool stopping;		/* a reload is about to wait for it */

	/* Written under pool->config_lock. */
	bool gives_way;		/* see policy/cleaning.c */
	struct aclb_sleep sleep;
	u64 requests;		/* of the volume, when they were last counted */
	unsigned long counted;	/* in jiffies */
	unsigned long last_request;	/* likewise, to within that */

	/* Written only by its work. */
	unsigned long backoff;	/* jiffies; 0 unless cleaning is failing */
	u64 errors;
	u32 hands[ACLB_NR_CLAIMS][ACLB_MAX_MEMBERS];	/* in each member's claimed slots */
	struct aclb_cleaning cleaning;
};

/* Its first batch is for aclb_batch_destroy(), even if it fails.  It may block. */
int aclb_cleaner_create(struct aclb_cleaner *cleaner, struct aclb_volume *volume);

/* Block until it has ended its turn.  It takes no other while it is @stopping. */
void aclb_cleaner_pause(struct aclb_cleaner *cleaner);

/* Block until it has stopped.  The volume must neither run nor be borrowed. */
void aclb_cleaner_stop(struct aclb_cleaner *cleaner);

/* gather.c: fill one of its empty batches with up to @blocks of its sweep. */
void aclb_gather_dirty(struct aclb_copy_batch *batch, unsigned int blocks);

/* Whether writes go to the origin too, and wait there behind a batch. */
bool aclb_cleaning_delays_writes(struct aclb_volume *volume);

/* Whether its origin may sleep, and is now to get all dirty data in one go. */
static inline bool aclb_cleaner_has_round(const struct aclb_volume *volume)
{
	return READ_ONCE(volume->cleaner->sleep.due) &&
	       aclb_origins_may_sleep(&volume->pool->cache);
}

/* For a volume that runs, with pool->lock or pool->config_lock. */
static inline void aclb_kick_cleaner(struct aclb_volume *volume)
{
	queue_delayed_work(volume->pool->background_wq, &volume->cleaner->work, 0);
}

#endif /* ACLB_BACKGROUND_CLEANER_H */
