/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding a volume's origin among the devices of a scan. */
#ifndef ACLB_OFFLINE_SEEK_H
#define ACLB_OFFLINE_SEEK_H

#include "scan.h"

/* A volume that does not run. */
struct sought {
	struct aclb_volume_info info;
	struct words uuid;		/* the first volume has the pool's */
	struct words pool_uuid;
	u64 cache_sectors;		/* of its pool, on the members that are here */
	bool dirty;			/* it may be */
};

static inline bool sought_is_first(const struct sought *volume)
{
	return !strcmp(volume->uuid.text, volume->pool_uuid.text);
}

struct sought_list {
	size_t count;
	struct sought *volumes;
};

enum evidence {
	NOT_THE_ORIGIN,
	SAME_SIZE,
	SAME_NUMBER,
	SOME_DATA,	/* which any disk with the same kind of filesystem may have */
	ALL_DATA,
	SAME_LABEL,
};

struct sighting {
	dev_t origin;
	bool in_doubt;		/* the true one may be a disk that is not here */
};

/*
 * @absent has all of the pool's volumes that lack an origin, which may be the rivals of
 * @volume; or is NULL if it is the only one.  If none is found, false and a @cause to free().
 */
bool seek_origin(struct sighting *sighting, const struct sought *volume,
		 const struct sought_list *absent, const struct scan *scan, char **cause);

/* What speaks for @device as its origin, if no other in @scan is likelier. */
enum evidence fits_best(const struct sought *volume, const struct scan *scan, dev_t device);

#endif /* ACLB_OFFLINE_SEEK_H */
