/* SPDX-License-Identifier: GPL-2.0-only */
/* Which devices would fail together, because they are on one drive. */
#ifndef ACLB_HOST_DRIVES_H
#define ACLB_HOST_DRIVES_H

#include "lib/device/device.h"

/* Each sees all that the one before does. */
enum drive_depth {
	AS_THE_MODULE,		/* partitions, dm, md and NVMe namespaces */
	THROUGH_LOOPS,
	BY_NAME,		/* as of two paths to one drive; but drives may lie about names */
};

/*
 * For each of at most ACLB_MAX_MEMBERS @devices, a mask of those of them that it shares a
 * drive with, itself included.  A device of 0 is on no drive.
 */
void drives_find_sharers(const dev_t *devices, unsigned int count, enum drive_depth depth,
			 u64 *sharers);

/* The same, but also with those that are linked through others.  Returns how many groups. */
unsigned int drives_group(const dev_t *devices, unsigned int count, enum drive_depth depth,
			  u64 *groups);

/* Whether all of them are on a single drive, as seen THROUGH_LOOPS. */
bool drives_are_one(const struct device_list *devices);

/* A mask of the @devices that share a drive with any of the @others, as seen BY_NAME. */
u64 drives_shared_with(const dev_t *devices, unsigned int count, const struct device_list *others);

#endif /* ACLB_HOST_DRIVES_H */
