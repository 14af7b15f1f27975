/* SPDX-License-Identifier: GPL-2.0-only */
/* What the cleaner and the mover have to do.  Any context. */
#ifndef ACLB_BACKLOG_H
#define ACLB_BACKLOG_H

#include "pool.h"

struct aclb_dirt_level {
	u64 held;
	u64 slots;	/* that dirty data may have */
};

struct aclb_dirt_level aclb_dirt_level(struct aclb_pool *pool);

static inline bool aclb_dirt_above(struct aclb_dirt_level level, u32 percent)
{
	return level.held * 100 > level.slots * percent;
}

u32 aclb_high_mark(struct aclb_pool *pool);

/* Whether there is more dirty data than there should be. */
bool aclb_cleaner_wanted(struct aclb_pool *pool);

unsigned long aclb_members_to_empty(struct aclb_pool *pool);

/* Whether some of it lacks a mirror, has one that may differ, or can be rescued. */
bool aclb_dirt_needs_moving(struct aclb_pool *pool);

bool aclb_mover_wanted(struct aclb_pool *pool);

#endif /* ACLB_BACKLOG_H */
