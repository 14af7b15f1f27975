/* SPDX-License-Identifier: GPL-2.0-only */
/* The directories under /sys/block/dm-N/aclb, which exist while the pool runs. */
#ifndef ACLB_TARGET_SYSFS_H
#define ACLB_TARGET_SYSFS_H

#include <linux/kobject.h>

#include "core/pool.h"

/* The directory of the pool, of a member, of a size class or of a stream. */
struct aclb_node {
	struct kobject kobj;
	struct aclb_pool *pool;
	unsigned int id;	/* a member's position, a class, or a stream's tag */
};

/*
 * These may block, and must be called with no lock that a handler takes.  The first
 * sets table->sysfs, for kvfree().
 */
int aclb_sysfs_create(struct aclb_table *table);
void aclb_sysfs_add(struct aclb_table *table);
void aclb_sysfs_remove(struct aclb_table *table);
void aclb_sysfs_sync_streams(struct aclb_table *table);

#endif /* ACLB_TARGET_SYSFS_H */
