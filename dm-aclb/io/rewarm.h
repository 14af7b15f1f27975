/* SPDX-License-Identifier: GPL-2.0-only */
/* Refilling, after a crash, the blocks that were cached before it. */
#ifndef ACLB_IO_REWARM_H
#define ACLB_IO_REWARM_H

#include <linux/workqueue.h>

struct aclb_rewarm {
	struct delayed_work work;	/* runs until no hint is left */
	u32 cursor;			/* the work's own */
};

void aclb_rewarm_init(struct aclb_rewarm *rewarm);

#endif /* ACLB_IO_REWARM_H */
