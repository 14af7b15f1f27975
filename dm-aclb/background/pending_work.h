/* SPDX-License-Identifier: GPL-2.0-only */
/* What the cleaner and the repair have to do. */
#ifndef ACLB_BACKGROUND_PENDING_WORK_H
#define ACLB_BACKGROUND_PENDING_WORK_H

#include "core/pool.h"

struct aclb_dirty_level aclb_dirty_level(struct aclb_pool *pool);

/* 0 while the pool is not writing back. */
u32 aclb_high_mark(struct aclb_pool *pool);

/* Whether there is more dirty data than there should be. */
bool aclb_cleaner_wanted(struct aclb_pool *pool);

unsigned long aclb_members_to_empty(struct aclb_pool *pool);

/* Whether some of it lacks a mirror, has one that may differ, or can be rescued. */
bool aclb_dirty_needs_repair(struct aclb_pool *pool);

/* Replan, and kick whichever of the two has something to do.  It may block. */
void aclb_pending_work_kick(struct aclb_pool *pool);

#endif /* ACLB_BACKGROUND_PENDING_WORK_H */
