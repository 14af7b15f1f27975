/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading and writing the members' superblocks.  All of it blocks. */
#ifndef ACLB_METADATA_SUPERBLOCK_H
#define ACLB_METADATA_SUPERBLOCK_H

#include "base/refusal.h"
#include "format/roster.h"

struct aclb_member;
struct aclb_pool;

/* What the superblocks say of the pool's health.  It has no padding. */
struct aclb_super_state {
	unsigned long failed;
	unsigned long draining;
	unsigned long drained;
	u32 flags;		/* ACLB_SUPER_* */
	u32 may_be_dirty;
};

/* The rest need pool->lock. */

/*
 * Find out what is on @member.  If that is a superblock with settings, they are
 * returned in memory for kvfree().  A device with anything else on it is refused.
 */
int aclb_superblock_read(struct aclb_member *member, struct aclb_member_info *info, char **settings,
			 struct aclb_refusal *refusal);

/* A member on which these two cannot write is failed. */
void aclb_superblock_write_initial(struct aclb_member *member);
void aclb_superblocks_write(struct aclb_pool *pool, const struct aclb_super_state *state);

#endif /* ACLB_METADATA_SUPERBLOCK_H */
