/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing dirty data back to the origin. */
#ifndef ACLB_BACKGROUND_CLEANER_H
#define ACLB_BACKGROUND_CLEANER_H

#include "core/pool.h"
#include "policy/cleaning.h"

struct aclb_cleaner {
	struct aclb_pool *pool;
	struct delayed_work work;
	bool stopping;		/* a reload is about to wait for it */

	/* Written only by its work. */
	unsigned long backoff;	/* jiffies; 0 unless cleaning is failing */
	u64 errors;
	struct aclb_cleaning cleaning;
};

void aclb_cleaner_init(struct aclb_cleaner *cleaner, struct aclb_pool *pool);

/* Any context.  A stopped pool ignores it. */
static inline void aclb_kick_cleaner(struct aclb_pool *pool)
{
	queue_delayed_work(pool->background_wq, &pool->volume->cleaner->work, 0);
}

#endif /* ACLB_BACKGROUND_CLEANER_H */
