/* SPDX-License-Identifier: GPL-2.0-only */
/* Taking a volume out of the directory, durably.  Both block. */
#ifndef ACLB_POOL_DETACH_H
#define ACLB_POOL_DETACH_H

#include "core/pool.h"

/* A volume that runs, and has no dirty data, becomes transient. */
int aclb_detach_running(struct aclb_volume *volume, struct aclb_refusal *refusal);

/* The volume must be absent, and have just @dirty_bytes to give up. */
int aclb_detach_absent(struct aclb_pool *pool, const char *name, u64 dirty_bytes,
		       struct aclb_refusal *refusal);

#endif /* ACLB_POOL_DETACH_H */
