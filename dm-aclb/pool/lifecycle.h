/* SPDX-License-Identifier: GPL-2.0-only */
/* Making and freeing a pool.  All of it blocks. */
#ifndef ACLB_POOL_LIFECYCLE_H
#define ACLB_POOL_LIFECYCLE_H

#include "core/pool.h"

/* Give @table a new pool with room for @nr_slots, for aclb_pool_put() even if it fails. */
int aclb_pool_create(struct aclb_table *table, u32 nr_slots);

/* The last reference frees it. */
void aclb_pool_put(struct aclb_pool *pool);

/* Once the pool is not running, any of its work that is queued again does nothing. */
void aclb_pool_cancel_work(struct aclb_pool *pool);

#endif /* ACLB_POOL_LIFECYCLE_H */
