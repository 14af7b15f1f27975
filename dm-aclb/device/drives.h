/* SPDX-License-Identifier: GPL-2.0-only */
/* Which members would fail together, because they rest on the same drive. */
#ifndef ACLB_DEVICE_DRIVES_H
#define ACLB_DEVICE_DRIVES_H

#include "device/member.h"

/* Set the drive of each of @count members, and refuse a device that rests on @md.  It blocks. */
int aclb_drives_find(struct mapped_device *md, struct dm_dev *origin, struct aclb_member *members,
		     unsigned int count, struct aclb_refusal *refusal);

/* @members, and all that share a drive with one of them. */
static inline unsigned long aclb_same_drives(const struct aclb_members *set, unsigned long members)
{
	unsigned long same_drive = 0;

	while (members) {
		same_drive |= set->by_id[__ffs(members)]->same_drive;
		members &= ~same_drive;
	}
	return same_drive;
}

static inline unsigned int aclb_count_drives(const struct aclb_members *set, unsigned long members)
{
	unsigned int drives = 0;

	for (; members; drives++)
		members &= ~set->by_id[__ffs(members)]->same_drive;
	return drives;
}

#endif /* ACLB_DEVICE_DRIVES_H */
