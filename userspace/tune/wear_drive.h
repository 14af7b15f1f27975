/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking the NVMe drive under a member for its logs. */
#ifndef ACLB_TUNE_WEAR_DRIVE_H
#define ACLB_TUNE_WEAR_DRIVE_H

#include <sys/types.h>

#include "wear_health.h"

/* The namespace that all of @device is on, or 0 if there is none. */
dev_t namespace_beneath(dev_t device);

/*
 * Returns NULL, or why it failed.  A drive counts the request for a log that it lacks as an
 * error, so @lacks_ocp, which starts as false, remembers that.
 */
const char *drive_ask(dev_t namespace, bool *lacks_ocp, struct health *health);

#endif /* ACLB_TUNE_WEAR_DRIVE_H */
