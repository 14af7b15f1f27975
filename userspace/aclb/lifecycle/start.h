/* SPDX-License-Identifier: GPL-2.0-only */
/* Starting a stopped pool. */
#ifndef ACLB_LIFECYCLE_START_H
#define ACLB_LIFECYCLE_START_H

#include "aclb/offline/discover.h"
#include "lib/pool/volumes.h"

struct start_options {
	const char *origin;	/* of the first volume, if the operator has named it */
	bool accept_origin;	/* likewise for that one only */
	bool accept_loss;
	bool degraded;		/* the time to wait for missing members is up */
	bool unattended;
	bool partial_scan;	/* so an origin may be on a device that is not in it */
	bool in_passing;	/* for another command, which stops it again, and hides it */
};

enum start_outcome {
	START_LACKING,		/* a device that may yet come */
	START_FAILED,		/* and has said why */
	START_DONE,
};

/*
 * A pool that has only a first volume starts with that.  Any other starts with no volume,
 * so that no origin can hold it up.  @cause, for free(), says what is lacking.
 */
enum start_outcome start_pool(struct found_pool *pool, const struct scan *scan,
			      const struct start_options *options, char **cause);

/* Find a volume's origin, and check it against what it is stacked on.  Likewise. */
bool start_locate(dev_t *origin, const struct sought *volume, const struct sought_list *absent,
		  const struct scan *scan, const struct start_options *options, char **cause);

/* False if @device, which may be 0, is mounted or a part of another. */
bool start_is_free(const char *name, dev_t device);

#endif /* ACLB_LIFECYCLE_START_H */
