/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the pools on a set of devices, and each one's origin. */
#ifndef ACLB_OFFLINE_DISCOVER_H
#define ACLB_OFFLINE_DISCOVER_H

#include "aclb/host/known.h"
#include "aclb/host/probe.h"

struct scanned {
	dev_t number;
	char *path;
	bool member;
	struct aclb_super super;	/* if it is a member */
};

struct scan {
	size_t count;
	struct scanned *devices;
};

/* Of @paths; or with none, of every device that is free. */
bool scan_devices(struct scan *scan, char **paths, size_t count);
void scan_free(struct scan *scan);

bool is_member_of(const struct scanned *scanned, const char *pool_uuid);

/* The first of the pool's members that says more than that it is one, or NULL. */
const struct scanned *scan_member_of(const struct scan *scan, const char *pool_uuid);

/* Whether the device at @index is that member of some pool. */
bool leads_a_pool(const struct scan *scan, size_t index);

/* A pool that is not running. */
struct found_pool {
	struct aclb_super newest;
	struct words uuid;
	struct pool_table table;	/* without its origin */
	u64 cache_sectors;		/* on the members that are here */
	unsigned int missing;		/* members that were in service */
	bool origin_in_doubt;		/* the true one may be a disk that is not here */
};

/* The one that @first belongs to.  If it cannot start, false and a @cause to free(). */
bool gather_pool(struct found_pool *pool, const struct scan *scan,
		 const struct scanned *first, char **cause);

/* Set pool->table.origin from among @scan.  Likewise. */
bool find_origin(struct found_pool *pool, const struct scan *scan, char **cause);

/* Whether @device could be its origin, and no other in @scan is likelier. */
bool fits_best(const struct found_pool *pool, const struct scan *scan, dev_t device);

#endif /* ACLB_OFFLINE_DISCOVER_H */
