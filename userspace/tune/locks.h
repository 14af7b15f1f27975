/* SPDX-License-Identifier: GPL-2.0-only */
/* One process steers at a time.  Two would take each other's changes for the operator's. */
#ifndef ACLB_TUNE_LOCKS_H
#define ACLB_TUNE_LOCKS_H

#include <stdbool.h>

/* Returns the lock's descriptor.  It waits for a turn to end, and dies if there is a daemon. */
int lock_for_daemon(void);

/* Likewise, for a short turn that ends with this process.  False if there is a daemon. */
bool lock_for_turn(void);

#endif /* ACLB_TUNE_LOCKS_H */
