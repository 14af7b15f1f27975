/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing the origin and metadata of a stopped pool.  All of it is durable on success. */
#ifndef ACLB_OFFLINE_REWRITE_H
#define ACLB_OFFLINE_REWRITE_H

#include "offline.h"

/*
 * Give each member in service the flags and list of @state, and the newest directory with
 * @changed in it.  The event count is raised to one that all have then reached, and no
 * absent member has.
 */
bool rewrite_superblocks(const struct offline_pool *pool, struct aclb_super *state,
			 const struct aclb_volume_info *changed);

/* Free the slots and cells of volume number @volume, and mend damaged sectors of records. */
bool drop_records(const struct offline_pool *pool, u32 volume);

/*
 * Copy the volume's dirty data to its origin.  Sectors that no SSD can read, or has
 * with the right checksum, are left as they are, named on standard error, and counted in
 * @unreadable.
 */
bool copy_back(const struct offline_pool *pool, const struct offline_volume *volume,
	       const struct device *origin, u64 *unreadable);

#endif /* ACLB_OFFLINE_REWRITE_H */
