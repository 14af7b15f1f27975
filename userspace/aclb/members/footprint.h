/* SPDX-License-Identifier: GPL-2.0-only */
/* What the module would say of a pool's size, known before an SSD is erased for it. */
#ifndef ACLB_MEMBERS_FOOTPRINT_H
#define ACLB_MEMBERS_FOOTPRINT_H

#include "lib/device/device.h"

u64 footprint_slots(const struct device *ssds, unsigned int count, u32 block_sectors);

/* Whether an index of so many slots can be had now.  Says why not. */
bool footprint_fits(u64 slots, u32 block_sectors);

#endif /* ACLB_MEMBERS_FOOTPRINT_H */
