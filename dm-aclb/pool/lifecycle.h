/* SPDX-License-Identifier: GPL-2.0-only */
/* Making, starting, stopping and freeing a pool.  All of it blocks. */
#ifndef ACLB_POOL_LIFECYCLE_H
#define ACLB_POOL_LIFECYCLE_H

#include "core/pool.h"

/* With no devices yet.  NULL if there is no memory. */
struct aclb_pool *aclb_pool_alloc(struct dm_target *ti);

/* Once it has its devices and options: check it, and get all that it will need. */
int aclb_pool_construct(struct aclb_pool *pool, struct aclb_refusal *refusal);

/* At any stage of construction.  It must not be running. */
void aclb_pool_free(struct aclb_pool *pool);

/* Only the first start can fail. */
int aclb_pool_start(struct aclb_pool *pool, struct aclb_refusal *refusal);

/* dm core must have stopped the I/O.  Harmless if the pool is not running. */
void aclb_pool_stop(struct aclb_pool *pool);

#endif /* ACLB_POOL_LIFECYCLE_H */
