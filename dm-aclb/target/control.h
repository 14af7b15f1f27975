/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The operator's orders, from messages and sysfs.  They block.  While the pool
 * runs, an order is durable on return; while it is suspended, at its resume.
 */
#ifndef ACLB_TARGET_CONTROL_H
#define ACLB_TARGET_CONTROL_H

#include "core/pool.h"

/* With no key, it removes the stream. */
int aclb_control_assign(struct aclb_table *table, const struct aclb_assignment *assignment,
			struct aclb_refusal *refusal);

int aclb_control_message(struct aclb_table *table, unsigned int argc, char **argv,
			 struct aclb_refusal *refusal);

#endif /* ACLB_TARGET_CONTROL_H */
