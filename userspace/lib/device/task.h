/* SPDX-License-Identifier: GPL-2.0-only */
/* One request to libdevmapper, for the files of this folder. */
#ifndef ACLB_LIB_DEVICE_TASK_H
#define ACLB_LIB_DEVICE_TASK_H

#include <libdevmapper.h>

#include "lib/util/cli.h"

/* What a request does to the files in /dev, and so whether udev is waited for. */
enum task_nodes {
	TASK_NO_NODES,
	TASK_NODES,
	TASK_HIDDEN_NODES,	/* udev is to make no links, and not to read the device */
};

/* Dies if no device can have that name. */
struct dm_task *task_new(int type, const char *name);

/* The answered task, or NULL if there is no such device. */
struct dm_task *task_ask(int request, const char *name, struct dm_info *info);

/* Run the task and free it.  A failure is told as "cannot @action @name", with its cause. */
bool task_run(struct dm_task *task, enum task_nodes nodes, const char *action, const char *name);

#endif /* ACLB_LIB_DEVICE_TASK_H */
