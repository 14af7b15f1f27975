/* SPDX-License-Identifier: GPL-2.0-only */
/* Deciding whether a table may start, and loading its pool.  All of it blocks. */
#ifndef ACLB_POOL_ASSEMBLE_H
#define ACLB_POOL_ASSEMBLE_H

#include "core/pool.h"

/* Give a table that has been sized its memory, and the pool that it has @shared, if any. */
typedef int aclb_allocate_fn(struct aclb_table *table, struct aclb_pool *shared,
			     struct aclb_refusal *refusal);

/*
 * For the constructor: size the members, @allocate, and find any refusal.  Only reads.  @live
 * is the pool that has started on this dm device, or NULL.
 */
int aclb_assemble_check(struct aclb_table *table, struct aclb_pool *live,
			aclb_allocate_fn *allocate, struct aclb_refusal *refusal);

/*
 * For the first resume: load the index, unless it was bound to @keep it and the devices
 * are as it left them.  Then format the members that join.  Needs pool->lock.
 */
int aclb_assemble_start(struct aclb_pool *pool, bool keep, struct aclb_refusal *refusal);

/* Refuse the device at @path, if any, as the witness of the pool with @table and @pool_uuid. */
int aclb_assemble_check_witness(const struct aclb_table *table, const char *path,
				const u8 *pool_uuid, struct aclb_refusal *refusal);

#endif /* ACLB_POOL_ASSEMBLE_H */
