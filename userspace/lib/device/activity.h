/* SPDX-License-Identifier: GPL-2.0-only */
/* What the kernel has counted of a block device's reads and writes, since it appeared. */
#ifndef ACLB_LIB_DEVICE_ACTIVITY_H
#define ACLB_LIB_DEVICE_ACTIVITY_H

#include "lib/util/cli.h"

struct traffic {
	u64 requests;
	u64 bytes;
	u64 ms;			/* that they took, added up */
};

struct activity {
	struct traffic reads;
	struct traffic writes;
	u64 busy_ms;		/* with any in flight */
};

static inline u64 activity_requests(const struct activity *activity)
{
	return activity->reads.requests + activity->writes.requests;
}

/* False if the device has gone, or the kernel keeps no counts for it. */
bool device_activity(dev_t number, struct activity *activity);

#endif /* ACLB_LIB_DEVICE_ACTIVITY_H */
