/* SPDX-License-Identifier: GPL-2.0-only */
/* What a volume's requests would cost its origin if there were no pool. */
#ifndef SIM_BARE_H
#define SIM_BARE_H

#include "device.h"

/* It starts as zeroes. */
struct bare {
	struct disk disk;
	u64 free_ns;		/* when the last request that it began will end */
	u32 queued;		/* a bit for each of these */
	struct disk_request requests[DISK_DEPTH];
};

/* These two add to @origin's total.  @now_ns never falls. */
void bare_submit(struct bare *bare, const struct device *origin, u64 sector, u32 sectors,
		 u64 now_ns);
void bare_finish(struct bare *bare, const struct device *origin);

#endif /* SIM_BARE_H */
