/* SPDX-License-Identifier: GPL-2.0-only */
/* The directories under /sys/block/dm-N/aclb, which exist while the pool runs. */
#ifndef ACLB_TARGET_SYSFS_H
#define ACLB_TARGET_SYSFS_H

#include <linux/kobject.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "policy/admission.h"
#include "stream/stream.h"

struct aclb_pool;

/* The directory of the pool, of a member, of a size class or of a stream. */
struct aclb_node {
	struct kobject kobj;
	struct aclb_pool *pool;
	unsigned int id;	/* a member's index, a class, or a stream's tag */
};

struct aclb_sysfs {
	struct mutex lock;	/* guards the rest; no file's handler takes it */
	struct aclb_node *root;	/* NULL while there are no directories */
	struct kobject *members_dir;
	struct kobject *classes_dir;
	struct kobject *streams_dir;
	struct aclb_node *members[ACLB_MAX_MEMBERS];
	struct aclb_node *classes[ACLB_NR_CLASSES];
	struct aclb_node *streams[ACLB_NR_STREAMS];
	struct work_struct work;
};

/* These may block, and must be called with no lock that a handler takes. */
void aclb_sysfs_init(struct aclb_sysfs *sysfs);
void aclb_sysfs_add(struct aclb_pool *pool);
void aclb_sysfs_remove(struct aclb_pool *pool);
void aclb_sysfs_sync_streams(struct aclb_pool *pool);

/* Sync the streams' directories soon.  Any context. */
static inline void aclb_sysfs_kick(struct aclb_sysfs *sysfs)
{
	schedule_work(&sysfs->work);
}

#endif /* ACLB_TARGET_SYSFS_H */
