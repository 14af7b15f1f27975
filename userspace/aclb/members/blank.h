/* SPDX-License-Identifier: GPL-2.0-only */
/* Making sure that an SSD has nothing to lose, before it joins a pool. */
#ifndef ACLB_MEMBERS_BLANK_H
#define ACLB_MEMBERS_BLANK_H

#include "lib/device/device.h"
#include "lib/device/dm.h"

/* Like device_open() for DEVICE_OWN, but only for a device that a pool can have. */
bool own_block_device(struct device *device, const char *path);

/*
 * Take the SSDs at @paths for the pool with @table, which is running as @pool or else is 0.
 * None may be in use, be too small, or be built on or under another of the pool's devices.
 * Unless @force, they must also be empty.  Writes nothing.
 */
bool take_ssds(struct device *ssds, char **paths, unsigned int count,
	       const struct pool_table *table, dev_t pool, bool force);

/* Erase every signature, and the first MiB. */
bool make_blank(const struct device *device);

#endif /* ACLB_MEMBERS_BLANK_H */
