/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What one table line brings to a pool: its members, its settings and its counters.
 * A pool has two tables during a reload, and is bound to one of them.  It keeps that one
 * even if dm does not.
 */
#ifndef ACLB_CORE_TABLE_H
#define ACLB_CORE_TABLE_H

#include <linux/kref.h>

#include "config/config.h"
#include "device/member.h"
#include "stream/request.h"

struct aclb_table {
	/* Fixed once it is constructed. */
	struct mapped_device *md;
	struct aclb_pool *pool;
	u8 uuid[ACLB_UUID_BYTES];	/* the pool's; under the registry's lock */
	char **options;			/* its keys and values */
	unsigned int nr_options;
	bool accept_loss;
	char *witness;			/* the path that it names, or NULL */
	bool same_origin;		/* as the table before, and no less of it; or none */
	struct aclb_volume *first;	/* NULL for aclb-pool, and once it has started */
	struct list_head registry_link;
	struct kref ref;		/* dm's, and the pool's */
	struct aclb_requests requests;

	/* Changed under both pool->lock and pool->config_lock. */
	unsigned int nr_members;
	struct aclb_member *members[ACLB_MAX_MEMBERS];	/* by position; then those that left */
	struct aclb_config config;

	/* Under pool->lock, once it has a pool. */
	bool started;			/* it is bound, and the index is the members' */
	struct aclb_super super;	/* room to build one in */
	void *scratch;			/* ACLB_SUPER_MAX_BYTES */
};

static inline struct aclb_member *aclb_listed(const struct aclb_table *table, unsigned int position)
{
	return position < table->nr_members ? table->members[position] : NULL;
}

#define aclb_for_each_listed(member, table) \
	for (member = aclb_listed(table, 0); member; \
	     member = aclb_listed(table, (member)->position + 1))

#endif /* ACLB_CORE_TABLE_H */
