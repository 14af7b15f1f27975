/* SPDX-License-Identifier: GPL-2.0-only */
/* A stopped pool that a command is about, and starts for as long as it needs to. */
#ifndef ACLB_LIFECYCLE_STOPPED_H
#define ACLB_LIFECYCLE_STOPPED_H

#include "aclb/offline/discover.h"

struct stopped {
	struct scan scan;
	struct found_pool pool;
	char *refusal;		/* if its members do not agree */
};

/* By its name or UUID.  False if that is a running device's; dies unless it is just one's. */
bool stopped_find_instead(struct stopped *stopped, const char *name);

/*
 * By a volume, named as for volume_find(), whose name in the pool is then in @volume.
 * Quietly false if there is none.
 */
bool stopped_find_volume(struct stopped *stopped, const char *name, const char **volume);

void stopped_free(struct stopped *stopped);

/* Start it as @pool, if all of its members are here.  halt_pool() puts it back. */
bool stopped_borrow(struct stopped *stopped, struct running *pool);

#endif /* ACLB_LIFECYCLE_STOPPED_H */
