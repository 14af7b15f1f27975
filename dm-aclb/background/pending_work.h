/* SPDX-License-Identifier: GPL-2.0-only */
/* What the cleaners and the repair have to do. */
#ifndef ACLB_BACKGROUND_PENDING_WORK_H
#define ACLB_BACKGROUND_PENDING_WORK_H

#include "core/pool.h"
#include "policy/cleaning.h"

struct aclb_dirty_level aclb_dirty_level(struct aclb_pool *pool);

/* 0 while the volume is not writing back. */
u32 aclb_high_mark(struct aclb_volume *volume);

/* Whether it has more dirty data than it should, in a pool that is at @level. */
bool aclb_cleaner_wanted(struct aclb_volume *volume, struct aclb_dirty_level level);

/* Share the dirty room, and kick the cleaners that are wanted.  Needs pool->config_lock. */
void aclb_kick_cleaners(struct aclb_pool *pool);

unsigned long aclb_members_to_empty(struct aclb_pool *pool);

/* Whether some of it lacks a mirror, has one that may differ, or can be rescued. */
bool aclb_dirty_needs_repair(struct aclb_pool *pool);

/* Replan, and kick whatever has something to do.  Needs pool->lock. */
void aclb_pending_work_kick(struct aclb_pool *pool);

#endif /* ACLB_BACKGROUND_PENDING_WORK_H */
