/* SPDX-License-Identifier: GPL-2.0-only */
/* Which members would fail together, because they rest on the same drive. */
#ifndef ACLB_DEVICE_DRIVES_H
#define ACLB_DEVICE_DRIVES_H

#include "core/pool.h"

/* Set each member's siblings, and refuse a device that rests on the pool.  It blocks. */
int aclb_drives_find(struct aclb_pool *pool, struct aclb_refusal *refusal);

/* A drive goes by the index of its first member. */
static inline unsigned int aclb_member_drive(const struct aclb_member *member)
{
	return __ffs(member->same_drive);
}

/* @members, and all that share a drive with one of them. */
static inline unsigned long aclb_same_drives(const struct aclb_pool *pool, unsigned long members)
{
	unsigned long same_drive = 0;

	while (members) {
		same_drive |= pool->members[__ffs(members)].same_drive;
		members &= ~same_drive;
	}
	return same_drive;
}

static inline unsigned int aclb_count_drives(const struct aclb_pool *pool, unsigned long members)
{
	unsigned int drives = 0;

	for (; members; drives++)
		members &= ~pool->members[__ffs(members)].same_drive;
	return drives;
}

#endif /* ACLB_DEVICE_DRIVES_H */
