/* SPDX-License-Identifier: GPL-2.0-only */
/* Making a table the one that a pool runs with. */
#ifndef ACLB_POOL_BIND_H
#define ACLB_POOL_BIND_H

#include "core/pool.h"

/*
 * The member of the bound table whose slots @member would be given, or NULL.
 * These two need pool->lock or pool->config_lock.
 */
struct aclb_member *aclb_bind_predecessor(struct aclb_pool *pool, const struct aclb_member *member);

/* Whether the index as it stands is what reading the members of @table would give. */
bool aclb_bind_keeps_index(struct aclb_pool *pool, const struct aclb_table *table);

/*
 * The pool must be stopped.  Unless it @keeps_index, that has to be reset next.
 * The caller gets the pool's reference to the table before.  An error changes nothing.
 * Blocks; needs pool->lock.
 */
int aclb_bind(struct aclb_table *table, bool keeps_index);

#endif /* ACLB_POOL_BIND_H */
