/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading and writing the members' superblocks.  All of it blocks. */
#ifndef ACLB_METADATA_SUPERBLOCK_H
#define ACLB_METADATA_SUPERBLOCK_H

#include "core/pool.h"
#include "format/roster.h"

/* What the superblocks say of the pool's health.  It has no padding. */
struct aclb_super_state {
	unsigned long failed;
	unsigned long draining;
	unsigned long drained;
	u32 flags;		/* ACLB_SUPER_* */
	u32 may_be_dirty;
};

/* Under pool->lock. */
struct aclb_superblocks {
	char name[DM_NAME_LEN];	/* as of the last start */
	u32 format;		/* read anywhere */
	u64 events;
	u64 witnessed;
	u32 next_serial;
	bool outdated;		/* in something other than their struct aclb_super_state */
};

/*
 * Find out what is on @member.  If that is a superblock with a body, it is returned in
 * @raw, for kvfree().  A device with anything else on it is refused.
 */
int aclb_superblock_read(struct aclb_member *member, struct aclb_member_info *info, void **raw,
			 struct aclb_refusal *refusal);

/* These two need pool->lock.  A member on which the second cannot write is failed. */
int aclb_superblock_write_initial(struct aclb_pool *pool, struct aclb_member *member, u32 slots);
void aclb_superblocks_write(struct aclb_pool *pool, const struct aclb_super_state *state);

/* Refuse @what unless the pool has format 2. */
int aclb_superblocks_need_format(struct aclb_pool *pool, const char *what,
				 struct aclb_refusal *refusal);

/* The same refusal, for a pool that is known to have format 1. */
int aclb_refuse_format(const char *what, struct aclb_refusal *refusal);

#endif /* ACLB_METADATA_SUPERBLOCK_H */
