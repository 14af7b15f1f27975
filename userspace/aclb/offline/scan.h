/* SPDX-License-Identifier: GPL-2.0-only */
/* Which of a set of devices are members of pools. */
#ifndef ACLB_OFFLINE_SCAN_H
#define ACLB_OFFLINE_SCAN_H

#include "aclb/host/known.h"
#include "aclb/host/probe.h"

struct scanned {
	dev_t number;
	char *path;
	struct label label;
	u64 sectors;
	bool silent;			/* it did not answer in time */
	bool member;
	struct aclb_super super;	/* if it is a member */
};

struct scan {
	size_t count;
	struct scanned *devices;
};

/* Of @paths; or with none, of every device that is free.  One that hangs is passed over. */
bool scan_devices(struct scan *scan, char **paths, size_t count);
void scan_free(struct scan *scan);

bool is_member_of(const struct scanned *scanned, const char *pool_uuid);

/* The first of the pool's members that says more than that it is one, or NULL. */
const struct scanned *scan_member_of(const struct scan *scan, const char *pool_uuid);

/* Whether the device at @index is that member of some pool. */
bool leads_a_pool(const struct scan *scan, size_t index);

#endif /* ACLB_OFFLINE_SCAN_H */
