/* SPDX-License-Identifier: GPL-2.0-only */
/* Making sure that an SSD has nothing to lose, before it joins a pool. */
#ifndef ACLB_BLANK_H
#define ACLB_BLANK_H

#include "device.h"

/* Like device_open() for DEVICE_OWN, but only for a device that a pool can have. */
bool own_block_device(struct device *device, const char *path);

/*
 * Take the SSDs at @paths, if none is in use, is too small, or overlaps @origin or
 * another.  Unless @force, they must also be empty.  Writes nothing.
 */
bool take_ssds(struct device *ssds, char **paths, unsigned int count, dev_t origin, bool force);

/* Erase every signature, and the first MiB. */
bool make_blank(const struct device *device);

#endif /* ACLB_BLANK_H */
