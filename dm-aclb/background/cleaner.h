/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing dirty data back to the origin. */
#ifndef ACLB_BACKGROUND_CLEANER_H
#define ACLB_BACKGROUND_CLEANER_H

#include <linux/workqueue.h>

#include "policy/cleaning.h"

/* Written only by its work. */
struct aclb_cleaner {
	struct delayed_work work;
	unsigned long backoff;	/* jiffies; 0 unless cleaning is failing */
	u64 errors;
	struct aclb_cleaning cleaning;
};

void aclb_cleaner_init(struct aclb_cleaner *cleaner);

#endif /* ACLB_BACKGROUND_CLEANER_H */
