/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing the origin and metadata of a stopped pool.  All of it is durable on success. */
#ifndef ACLB_OFFLINE_REWRITE_H
#define ACLB_OFFLINE_REWRITE_H

#include "offline.h"

/*
 * Give each member in service the flags, list and fingerprint of @state.  Its event
 * count is raised to one that all have then reached, and no absent member has.
 */
bool rewrite_superblocks(struct offline_pool *pool, struct aclb_super *state);

/* Free every slot. */
bool empty_slot_table(const struct offline_ssd *ssd);

/*
 * Copy the dirty data to the origin.  Sectors that no SSD can read are left as they are,
 * named on standard error, and counted in @unreadable.
 */
bool copy_back(const struct offline_pool *pool, const struct device *origin, u64 *unreadable);

#endif /* ACLB_OFFLINE_REWRITE_H */
