/* SPDX-License-Identifier: GPL-2.0-only */
/* Copying the dirty data of a pool that is not running to its origin. */
#ifndef ACLB_OFFLINE_COPY_BACK_H
#define ACLB_OFFLINE_COPY_BACK_H

#include "offline.h"

/*
 * It is durable on success.  Sectors that no SSD can read are left as they are,
 * named on standard error, and counted in @unreadable.
 */
bool copy_back(const struct offline_pool *pool, const struct device *origin, u64 *unreadable);

#endif /* ACLB_OFFLINE_COPY_BACK_H */
