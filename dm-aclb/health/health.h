/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeping the superblocks ahead of what the pool does.  All of it may block. */
#ifndef ACLB_HEALTH_HEALTH_H
#define ACLB_HEALTH_HEALTH_H

#include "core/pool.h"

enum aclb_state {
	ACLB_STATE_OK,
	ACLB_STATE_DEGRADED,
	ACLB_STATE_FAILED,
};

void aclb_health_init(struct aclb_pool *pool);

enum aclb_state aclb_health_state(const struct aclb_pool *pool);

/*
 * Bring the superblocks up to date with the settings and the members, and then
 * let I/O do what they allow.  Unless @in_use, they also say that the pool has
 * stopped cleanly.  Needs pool->lock.
 */
void aclb_health_update(struct aclb_pool *pool, bool in_use);

/*
 * Call it before acknowledging a write or flush, to wait until the superblocks
 * allow for every failure.  An error means that it must not be acknowledged.
 */
int aclb_health_settle(struct aclb_pool *pool);

/* After this, aclb_origin_may_write() is always true. */
void aclb_health_release_witnesses(struct aclb_pool *pool);

/* Tell user space that the status has changed.  Any context. */
static inline void aclb_health_raise_event(struct aclb_pool *pool)
{
	schedule_work(&pool->event_work);
}

#endif /* ACLB_HEALTH_HEALTH_H */
