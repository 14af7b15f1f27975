/* SPDX-License-Identifier: GPL-2.0-only */
/* Taking back the members that were expelled for their silence. */
#ifndef ACLB_POOL_REJOIN_H
#define ACLB_POOL_REJOIN_H

#include <linux/workqueue.h>

/* The watchdog's work of that name. */
void aclb_rejoin_fn(struct work_struct *work);

#endif /* ACLB_POOL_REJOIN_H */
