/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All the tables, live or not.  dm opens every device in the
 * name of one holder, so only this keeps two pools off the same one.
 */
#ifndef ACLB_POOL_REGISTRY_H
#define ACLB_POOL_REGISTRY_H

#include "core/pool.h"

/* These may block. */

int aclb_registry_init(void);
void aclb_registry_exit(void);

/* Refuses devices that overlap each other or another pool's. */
int aclb_registry_add(struct aclb_table *table, struct aclb_refusal *refusal);

/* Set table->uuid, unless another dm device has that pool. */
int aclb_registry_claim_uuid(struct aclb_table *table, const u8 *uuid,
			     struct aclb_refusal *refusal);

/* The pool that has started on the same dm device, referenced; or NULL. */
struct aclb_pool *aclb_registry_get_live_pool(struct aclb_table *table);

/* Harmless if the table was not added. */
void aclb_registry_remove(struct aclb_table *table);

#endif /* ACLB_POOL_REGISTRY_H */
