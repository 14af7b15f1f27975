/* SPDX-License-Identifier: GPL-2.0-only */
/* bcache's devices. */
#ifndef ACLB_FOREIGN_BCACHE_H
#define ACLB_FOREIGN_BCACHE_H

#include "warnings.h"

/* A cache device or a backing device, whether or not it is registered. */
void bcache_find_header(struct warnings *warnings, const struct area *area);

/* A /dev/bcacheN that still has its cache. */
void bcache_find_running(struct warnings *warnings, const struct device *device);

#endif /* ACLB_FOREIGN_BCACHE_H */
