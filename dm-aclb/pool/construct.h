/* SPDX-License-Identifier: GPL-2.0-only */
/* Making and freeing a table.  All of it blocks. */
#ifndef ACLB_POOL_CONSTRUCT_H
#define ACLB_POOL_CONSTRUCT_H

#include "core/pool.h"

/* With no devices yet.  NULL if there is no memory. */
struct aclb_table *aclb_table_alloc(struct dm_target *ti);

/* Once it has its devices and options: check it, and get it a pool and all that it will need. */
int aclb_table_construct(struct aclb_table *table, struct aclb_refusal *refusal);

/* At any stage of construction.  Its pool must not be running with it. */
void aclb_table_free(struct aclb_table *table);

#endif /* ACLB_POOL_CONSTRUCT_H */
