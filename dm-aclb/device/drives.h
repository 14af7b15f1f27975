/* SPDX-License-Identifier: GPL-2.0-only */
/* Which members would fail together, because they rest on the same drive. */
#ifndef ACLB_DEVICE_DRIVES_H
#define ACLB_DEVICE_DRIVES_H

#include "device/member.h"

/* Whether @disk is the device of the pool on @md, or of one of its volumes. */
typedef bool aclb_disk_test_t(struct mapped_device *md, struct gendisk *disk);

/*
 * For each of @count members, put the position of the first on its drive in @drives.
 * A member that rests on a disk for which @is_own is refused.  It blocks.
 */
int aclb_drives_find(struct aclb_member *const *members, unsigned int count, u8 *drives,
		     aclb_disk_test_t *is_own, struct mapped_device *md,
		     struct aclb_refusal *refusal);

/* Likewise refuse another device, which is @what. */
int aclb_drives_check_apart(struct block_device *bdev, const char *what, aclb_disk_test_t *is_own,
			    struct mapped_device *md, struct aclb_refusal *refusal);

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
