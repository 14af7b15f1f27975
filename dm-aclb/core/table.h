/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What one dm table brings to a pool: its devices, its settings and its counters.
 * A pool has two tables during a reload, and is bound to one of them.
 */
#ifndef ACLB_CORE_TABLE_H
#define ACLB_CORE_TABLE_H

#include "config/config.h"
#include "core/volume.h"

struct aclb_table {
	/* Fixed once it is constructed. */
	struct dm_target *ti;
	struct mapped_device *md;
	struct aclb_pool *pool;		/* referenced */
	u8 uuid[ACLB_UUID_BYTES];	/* the pool's; under the registry's lock */
	unsigned int nr_members;
	struct aclb_member *members;	/* by position */
	char **options;			/* its keys and values */
	unsigned int nr_options;
	bool accept_loss;
	bool accept_origin;
	struct aclb_sysfs *sysfs;
	struct list_head registry_link;

	struct aclb_volume volume;
	struct aclb_config config;	/* changed under both pool->lock and pool->config_lock */

	/* Under pool->lock, once it has a pool. */
	bool started;			/* it is bound, and the index is the members' */
	struct aclb_super super;	/* room to build one in */
	void *scratch;			/* ACLB_SCRATCH_BYTES */
};

#define aclb_for_each_listed(member, table) \
	for (member = (table)->members; member < (table)->members + (table)->nr_members; member++)

#endif /* ACLB_CORE_TABLE_H */
