/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All the pools that have a table, live or not.  dm opens every device in the
 * name of one holder, so only this keeps two pools off the same one.
 */
#ifndef ACLB_POOL_REGISTRY_H
#define ACLB_POOL_REGISTRY_H

#include "core/pool.h"

/* The table that a reload is to replace. */
struct aclb_predecessor {
	bool exists;
	bool may_be_dirty;
	sector_t sectors;
	dev_t origin;
	u8 uuid[ACLB_UUID_BYTES];
};

/* These may block. */

int aclb_registry_init(void);
void aclb_registry_exit(void);

/* Refuses devices that overlap each other or another pool's. */
int aclb_registry_add(struct aclb_pool *pool, struct aclb_refusal *refusal);

/* Set pool->uuid, unless another dm device has that pool. */
int aclb_registry_claim_uuid(struct aclb_pool *pool, const u8 *uuid, struct aclb_refusal *refusal);

void aclb_registry_predecessor(struct aclb_pool *pool,
			       struct aclb_predecessor *predecessor);

/* Harmless if the pool was not added. */
void aclb_registry_remove(struct aclb_pool *pool);

#endif /* ACLB_POOL_REGISTRY_H */
