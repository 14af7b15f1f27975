/* SPDX-License-Identifier: GPL-2.0-only */
/* Making sure that an SSD can join a pool, and has nothing to lose by it. */
#ifndef ACLB_MEMBERS_BLANK_H
#define ACLB_MEMBERS_BLANK_H

#include "lib/device/device.h"
#include "lib/device/tables.h"

/* Like device_open() for DEVICE_OWN, but only for a device that a pool can have. */
bool own_block_device(struct device *device, const char *path);

/*
 * Take the SSDs at @paths for the pool with @table, which is running as @pool or else is 0.
 * None may be in use, be too small, or be built on or under another of the pool's devices.
 * Unless @force, they must also be empty; even then none may hold another cache's dirty data.
 * Writes nothing.
 */
bool take_ssds(struct device *ssds, char **paths, unsigned int count,
	       const struct pool_table *table, dev_t pool, bool force);

/* Erase every signature, and the first MiB. */
bool make_blank(const struct device *device);

/*
 * Tell an SSD that nothing past that MiB is needed, if it takes discards.  It may be slow, so it
 * stops once is_interrupted(), and only then is it false.
 */
bool discard_ssd(const struct device *ssd);

/* What the module would say of a pool's size, known before an SSD is erased for it. */
u64 footprint_slots(const struct device *ssds, unsigned int count, u32 block_sectors);

/* Whether a pool can have so many slots.  Says why not. */
bool footprint_allowed(u64 slots);

/* Whether an index of so many slots can be had now.  Says why not. */
bool footprint_fits(u64 slots);

#endif /* ACLB_MEMBERS_BLANK_H */
