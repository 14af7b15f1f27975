/* SPDX-License-Identifier: GPL-2.0-only */
/* Making, starting, stopping and freeing a pool and its tables.  All of it blocks. */
#ifndef ACLB_POOL_LIFECYCLE_H
#define ACLB_POOL_LIFECYCLE_H

#include "core/pool.h"

/* Give @table a new pool with room for @nr_slots, for aclb_pool_put() even if it fails. */
int aclb_pool_create(struct aclb_table *table, u32 nr_slots);

/* The last reference frees it. */
void aclb_pool_put(struct aclb_pool *pool);

/* Start the table's pool, with that table.  Only a table's first start can fail. */
int aclb_pool_start(struct aclb_table *table, struct aclb_refusal *refusal);

/* Do what can be done of a stop while I/O goes on, and take that back. */
void aclb_pool_prepare_stop(struct aclb_pool *pool);
void aclb_pool_cancel_stop(struct aclb_pool *pool);

/* dm core must have stopped the I/O.  Harmless if the pool is not running. */
void aclb_pool_stop(struct aclb_pool *pool);

/* construct.c: a table with no devices yet.  NULL if there is no memory. */
struct aclb_table *aclb_table_alloc(struct dm_target *ti);

/* Once it has its devices and options: check it, and get it a pool and all that it will need. */
int aclb_table_construct(struct aclb_table *table, struct aclb_refusal *refusal);

/* At any stage of construction.  Its pool must not be running with it. */
void aclb_table_free(struct aclb_table *table);

#endif /* ACLB_POOL_LIFECYCLE_H */
