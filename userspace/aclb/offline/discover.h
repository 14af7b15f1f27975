/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the pools on a set of devices, and each one's origin. */
#ifndef ACLB_OFFLINE_DISCOVER_H
#define ACLB_OFFLINE_DISCOVER_H

#include "aclb/host/known.h"
#include "aclb/host/probe.h"

struct sighting {
	dev_t number;
	char *path;
	bool member;
	struct aclb_super super;	/* if it is a member */
};

struct survey {
	size_t count;
	struct sighting *devices;
};

/* Of @paths; or with none, of every device that is free. */
bool survey_take(struct survey *survey, char **paths, size_t count);
void survey_free(struct survey *survey);

bool is_member_of(const struct sighting *sighting, const char *pool_uuid);

/* The first of the pool's members that says more than that it is one, or NULL. */
const struct sighting *survey_member_of(const struct survey *survey, const char *pool_uuid);

/* Whether the device at @place is that member of some pool. */
bool leads_a_pool(const struct survey *survey, size_t place);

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
bool gather_pool(struct found_pool *pool, const struct survey *survey,
		 const struct sighting *first, char **cause);

/* Set pool->table.origin from among @survey.  Likewise. */
bool find_origin(struct found_pool *pool, const struct survey *survey, char **cause);

/* Whether @device could be its origin, and no other in @survey is likelier. */
bool fits_best(const struct found_pool *pool, const struct survey *survey, dev_t device);

#endif /* ACLB_OFFLINE_DISCOVER_H */
