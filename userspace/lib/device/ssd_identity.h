/* SPDX-License-Identifier: GPL-2.0-only */
/* Which physical SSD a device is a part of. */
#ifndef ACLB_LIB_DEVICE_SSD_IDENTITY_H
#define ACLB_LIB_DEVICE_SSD_IDENTITY_H

#include <sys/types.h>

#include "lib/util/cli.h"

/*
 * A name that is the same on every host, for every partition and namespace of one
 * drive.  It has only ASCII letters, digits and ".:_-%".  It is for free(), or NULL
 * if the drive has no name or the device spans several.
 */
char *ssd_identity(dev_t number);

/* The same, given the device's folder in sysfs. */
char *ssd_identity_at(const char *folder);

#endif /* ACLB_LIB_DEVICE_SSD_IDENTITY_H */
