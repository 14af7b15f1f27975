/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pool's witness is a file beside the host's record, which the module writes through a loop
 * device.  A pool works without one, so none of this fails a command.
 *
 * A file that the module no longer writes would vouch for members that the pool goes on
 * without.  So it is removed before the pool, or a recovery, does anything without it.
 */
#ifndef ACLB_HOST_WITNESS_H
#define ACLB_HOST_WITNESS_H

#include "format/witness.h"
#include "lib/device/device.h"
#include "lib/pool/running.h"

/* The number in that of the pool which has @super; 0 if there is none. */
u64 witness_number(const struct aclb_super *super);

/*
 * Why the pool @uuid, with those members, cannot have one; or NULL.  @own has the pool's device
 * and its volumes', if it runs.
 */
const char *witness_obstacle(const char *uuid, const dev_t *members, unsigned int count,
			     const struct device_list *own);

/* For a pool that is about to start: its loop device, to hold until then.  Quietly false. */
bool witness_open(struct device *loop, const u8 *pool_uuid, const struct pool_table *table);

/* Give a running pool one if it can have one, and take it away if it no longer can. */
void witness_review(const struct running *pool);

/* Before the pool caches @device in place.  False if that would deadlock. */
bool witness_make_way(const struct running *pool, dev_t device);

void witness_remove(const char *uuid);

#endif /* ACLB_HOST_WITNESS_H */
