/* SPDX-License-Identifier: GPL-2.0-only */
/* Making and freeing a pool's table.  All of it blocks. */
#ifndef ACLB_POOL_TABLE_H
#define ACLB_POOL_TABLE_H

#include "core/pool.h"

/* With no members yet.  NULL if there is no memory. */
struct aclb_table *aclb_table_alloc(struct mapped_device *md);

/* Add the device at @path to its members, or a missing one for "-". */
int aclb_table_add_member(struct aclb_table *table, const char *path,
			  struct aclb_refusal *refusal);

/* Once it has them all: keep others off them, and find their drives. */
int aclb_table_claim(struct aclb_table *table, struct aclb_refusal *refusal);

/*
 * Check it, and get it all that it will need.  table->pool is set to @live if the table
 * names that pool, and else to a new one.  Even after an error the caller has a reference
 * to table->pool, if that is not NULL.
 */
int aclb_table_construct(struct aclb_table *table, struct aclb_pool *live,
			 struct aclb_refusal *refusal);

/* Refuse @new_slots if there is no RAM for them, or if they make @nr_slots too many. */
int aclb_check_slots(u64 nr_slots, u64 new_slots, struct aclb_refusal *refusal);

/* The same refusal, when allocating them has failed. */
int aclb_refuse_slots(u64 new_slots, struct aclb_refusal *refusal);

/* At any stage of construction.  The last reference frees it. */
void aclb_table_put(struct aclb_table *table);

#endif /* ACLB_POOL_TABLE_H */
