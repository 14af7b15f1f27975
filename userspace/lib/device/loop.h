/* SPDX-License-Identifier: GPL-2.0-only */
/* Making a block device of a file. */
#ifndef ACLB_LIB_DEVICE_LOOP_H
#define ACLB_LIB_DEVICE_LOOP_H

#include "device.h"

#define LOOP_CONTROL	"/dev/loop-control"

/*
 * Open a new loop device on the open @file.  It goes away when its last user closes it.
 * On failure this only sets errno.
 */
bool loop_open(struct device *loop, int file);

#endif /* ACLB_LIB_DEVICE_LOOP_H */
