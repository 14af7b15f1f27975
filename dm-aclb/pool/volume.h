/* SPDX-License-Identifier: GPL-2.0-only */
/* Making and freeing a volume, in the order of the steps.  All of it blocks. */
#ifndef ACLB_POOL_VOLUME_H
#define ACLB_POOL_VOLUME_H

#include "core/pool.h"

/* With no origin yet.  NULL if there is no memory. */
struct aclb_volume *aclb_volume_alloc(struct dm_target *ti);

/* Open the origin, and keep other volumes off it.  The pool is to be that on @pool_md. */
int aclb_volume_set_origin(struct aclb_volume *volume, const char *path,
			   struct mapped_device *pool_md, struct aclb_refusal *refusal);

/* Once it has its options: find or make its entry in @pool, and get all that it will need. */
int aclb_volume_construct(struct aclb_volume *volume, struct aclb_pool *pool,
			  struct aclb_refusal *refusal);

/* At any stage of construction.  It must not be running. */
void aclb_volume_free(struct aclb_volume *volume);

#endif /* ACLB_POOL_VOLUME_H */
