/* SPDX-License-Identifier: GPL-2.0-only */
/* The files in each kind of struct aclb_node. */
#ifndef ACLB_TARGET_SYSFS_FILES_H
#define ACLB_TARGET_SYSFS_FILES_H

#include <linux/kobject.h>

extern const struct kobj_type aclb_pool_ktype;
extern const struct kobj_type aclb_member_ktype;
extern const struct kobj_type aclb_class_ktype;
extern const struct kobj_type aclb_stream_ktype;

/* Once, before any node is made. */
void aclb_sysfs_files_init(void);

#endif /* ACLB_TARGET_SYSFS_FILES_H */
