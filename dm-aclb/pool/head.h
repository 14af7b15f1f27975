/* SPDX-License-Identifier: GPL-2.0-only */
/* A pool's own dm target, aclb or aclb-pool.  All of it blocks. */
#ifndef ACLB_POOL_HEAD_H
#define ACLB_POOL_HEAD_H

#include "core/pool.h"

struct aclb_head {
	struct aclb_volume *first;	/* NULL for aclb-pool */
	struct aclb_pool *pool;		/* referenced */
	struct dm_target *ti;
	struct mapped_device *md;
	struct aclb_table *table;	/* referenced */
	struct aclb_sysfs *sysfs;

	/* The pool has guests, so it keeps its table, and takes only the options of this one. */
	bool joins;
	bool started;
	bool running;
};

/* The table that describes it now.  Needs pool->config_lock. */
static inline struct aclb_table *aclb_head_table(const struct aclb_head *head)
{
	return head->table ?: head->pool->table;
}

/* Once it has its table line: check that, and get it a pool. */
int aclb_head_construct(struct aclb_head *head, struct aclb_refusal *refusal);

/* Only its first resume can fail. */
int aclb_head_resume(struct aclb_head *head, struct aclb_refusal *refusal);

/* Free what it has, at any stage of construction.  It must not be running. */
void aclb_head_release(struct aclb_head *head);

/* The pool on the dm device with @disk gets one more guest.  Returns it, referenced. */
struct aclb_pool *aclb_guest_arrive(struct gendisk *disk, const char *path,
				    struct aclb_refusal *refusal);
void aclb_guest_leave(struct aclb_pool *pool);

#endif /* ACLB_POOL_HEAD_H */
