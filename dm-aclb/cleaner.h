/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing dirty data back to the origin. */
#ifndef ACLB_CLEANER_H
#define ACLB_CLEANER_H

#include <linux/workqueue.h>

#define ACLB_SWEEP_BLOCKS	4096

/* Written only by its work. */
struct aclb_cleaner {
	struct delayed_work work;
	bool above_high;	/* and not back down to the low mark yet */
	unsigned long backoff;	/* jiffies; 0 unless cleaning is failing */
	u64 errors;

	/* Blocks that were dirty, in ascending order. */
	unsigned int next;
	unsigned int count;
	u64 sweep[ACLB_SWEEP_BLOCKS];
};

void aclb_cleaner_init(struct aclb_cleaner *cleaner);

#endif /* ACLB_CLEANER_H */
