/* SPDX-License-Identifier: GPL-2.0-only */
/* LVM's caches, of the types cache and writecache. */
#ifndef ACLB_FOREIGN_LVMCACHE_H
#define ACLB_FOREIGN_LVMCACHE_H

#include "warnings.h"

/* A physical volume with a part of a cached volume or of its cache, active or not. */
void lvmcache_find(struct warnings *warnings, const struct area *area);

/* The next step for such a volume, for free(). */
char *lvmcache_step(const char *group, const char *volume);

#endif /* ACLB_FOREIGN_LVMCACHE_H */
