/* SPDX-License-Identifier: GPL-2.0-only */
/* Deciding whether a pool may start, and loading it.  Blocks; needs pool->lock. */
#ifndef ACLB_POOL_ASSEMBLE_H
#define ACLB_POOL_ASSEMBLE_H

#include "core/pool.h"

/* For the constructor: size the pool, and find any refusal.  Only reads. */
int aclb_assemble_check(struct aclb_pool *pool, struct aclb_refusal *refusal);

/* For the first resume: load the index, and format the members that join. */
int aclb_assemble_load(struct aclb_pool *pool, struct aclb_refusal *refusal);

#endif /* ACLB_POOL_ASSEMBLE_H */
