/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of target/ offer each other. */
#ifndef ACLB_TARGET_TARGET_H
#define ACLB_TARGET_TARGET_H

#include <linux/kobject.h>

#include "core/pool.h"

/* sysfs.c: the directories under /sys/block/dm-N/aclb, which exist while the pool runs. */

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
int aclb_sysfs_create(struct aclb_table *table, struct aclb_refusal *refusal);
void aclb_sysfs_add(struct aclb_table *table);
void aclb_sysfs_remove(struct aclb_table *table);
void aclb_sysfs_sync_streams(struct aclb_table *table);

/* sysfs_files.c: the files in each kind of node. */
extern const struct kobj_type aclb_pool_ktype;
extern const struct kobj_type aclb_member_ktype;
extern const struct kobj_type aclb_class_ktype;
extern const struct kobj_type aclb_stream_ktype;

/* Once, before any node is made. */
void aclb_sysfs_files_init(void);

/* table_line.c: open the devices and keep the options.  Blocks. */
int aclb_table_line_parse(struct aclb_table *table, unsigned int argc, char **argv,
			  struct aclb_refusal *refusal);

/* With the settings as they are now.  Blocks. */
void aclb_table_line_print(struct aclb_table *table, char *result, unsigned int maxlen);

/* status.c: the line of "dmsetup status".  It waits for no I/O. */
void aclb_status_print(struct aclb_pool *pool, char *result, unsigned int maxlen);

const char *aclb_status_of_member(const struct aclb_member *member);

/*
 * control.c: the operator's orders, from messages and sysfs.  They block.  While the
 * pool runs, an order is durable on return; while it is suspended, at its resume.
 * An assignment with no key removes the stream.
 */
int aclb_control_assign(struct aclb_table *table, const struct aclb_assignment *assignment,
			struct aclb_refusal *refusal);

int aclb_control_message(struct aclb_table *table, unsigned int argc, char **argv,
			 struct aclb_refusal *refusal);

#endif /* ACLB_TARGET_TARGET_H */
