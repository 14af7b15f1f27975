/* SPDX-License-Identifier: GPL-2.0-only */
/* Devices that belong to another cache: lvmcache, dm-cache, dm-writecache or bcache. */
#ifndef ACLB_FOREIGN_FOREIGN_H
#define ACLB_FOREIGN_FOREIGN_H

#include "lib/device/device.h"

/*
 * Whether the open device may become an origin, or an SSD.  If it is another cache's, these
 * say so, with the next step.  @force is not enough where that cache may have dirty data.
 */
bool foreign_allows_origin(const struct device *origin, bool force);
bool foreign_allows_ssd(const struct device *ssd, bool force);

/* Say the same of a device that has been refused already, as for being in use. */
void foreign_explain(const char *path);

#endif /* ACLB_FOREIGN_FOREIGN_H */
