/* SPDX-License-Identifier: GPL-2.0-only */
/* What the members in a scan add up to. */
#ifndef ACLB_OFFLINE_DISCOVER_H
#define ACLB_OFFLINE_DISCOVER_H

#include "offline.h"
#include "seek.h"

/* A pool that is not running. */
struct found_pool {
	struct aclb_super newest;
	struct words uuid;
	struct pool_table table;	/* without its origin */
	struct sought first;		/* with no sectors if it has no first volume */
	unsigned int missing;		/* members that were in service */
};

/* The one that @first belongs to.  If it cannot start, false and a @cause to free(). */
bool gather_pool(struct found_pool *pool, const struct scan *scan,
		 const struct scanned *first, char **cause);

/* Such a pool starts and ends with its origin. */
static inline bool has_only_first(const struct aclb_super *super)
{
	return super->first.sectors && !super->nr_volumes;
}

/* Whether a user means this pool by @name_or_uuid. */
bool pool_is_called(const struct aclb_super *super, const char *name_or_uuid);

/* offline_open(), for reading, on the members of that pool in @scan. */
struct offline_pool *open_found(const struct scan *scan, const char *pool_uuid);

#endif /* ACLB_OFFLINE_DISCOVER_H */
