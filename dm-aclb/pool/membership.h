/* SPDX-License-Identifier: GPL-2.0-only */
/* Changing the members of a running pool.  All of it blocks, but I/O goes on. */
#ifndef ACLB_POOL_MEMBERSHIP_H
#define ACLB_POOL_MEMBERSHIP_H

#include "core/pool.h"

/* The caller keeps the pool running, and holds pool->change_lock. */

/* The blank device at @path becomes the last member. */
int aclb_member_join(struct aclb_pool *pool, const char *path, struct aclb_refusal *refusal);

/* A member that is drained gets the slots that its device now has room for. */
int aclb_member_grow(struct aclb_pool *pool, struct aclb_member *member,
		     struct aclb_refusal *refusal);

/* For one that is drained, or has failed and has no data that is needed. */
int aclb_member_leave(struct aclb_pool *pool, struct aclb_member *member,
		      struct aclb_refusal *refusal);

/* Likewise, but only empty it, or say why it cannot leave.  Needs pool->lock too. */
int aclb_member_check_unneeded(struct aclb_pool *pool, struct aclb_member *member,
			       struct aclb_refusal *refusal);

#endif /* ACLB_POOL_MEMBERSHIP_H */
