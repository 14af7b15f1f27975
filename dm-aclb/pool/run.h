/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Resuming and suspending the dm devices that use a pool, which runs while any of them does.
 * @volume is NULL for an aclb-pool target.  All of it blocks.
 */
#ifndef ACLB_POOL_RUN_H
#define ACLB_POOL_RUN_H

#include "core/pool.h"

/* The pool's table must have been assembled.  Only a table's @first_time can fail. */
int aclb_resume(struct aclb_pool *pool, struct aclb_volume *volume, bool first_time,
		struct aclb_refusal *refusal);

/* The rest are for a device that has been resumed. */

/* Do what can be done of a suspend while I/O goes on, and take that back. */
void aclb_prepare_suspend(struct aclb_pool *pool, struct aclb_volume *volume);
void aclb_cancel_suspend(struct aclb_pool *pool, struct aclb_volume *volume);

/* dm core must have stopped the device's I/O. */
void aclb_suspend(struct aclb_pool *pool, struct aclb_volume *volume);

/* Keep a pool that runs from stopping, until it is let go. */
int aclb_pool_keep_running(struct aclb_pool *pool, struct aclb_refusal *refusal);
void aclb_pool_let_go(struct aclb_pool *pool);

#endif /* ACLB_POOL_RUN_H */
