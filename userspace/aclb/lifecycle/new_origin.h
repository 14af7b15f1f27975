/* SPDX-License-Identifier: GPL-2.0-only */
/* What create and attach ask of a device before it becomes a volume's origin. */
#ifndef ACLB_LIFECYCLE_NEW_ORIGIN_H
#define ACLB_LIFECYCLE_NEW_ORIGIN_H

#include "lib/device/device.h"

/* A usage error unless @text is a mode, or a power of two in the range. */
const char *parse_mode(const char *text);
unsigned int parse_size(const char *text, const char *what, u64 low, u64 high);

/*
 * Whether the open device is fit, and unless @force, no pool may have dirty data for it.  That
 * of the volume @uuid, which is NULL for a new one, does not count.  A new one must also
 * be free of other kinds of cache.
 */
bool new_origin_check(const struct device *origin, const char *uuid, bool force);

/* Say what to set if it is another pool's volume. */
void new_origin_advise(dev_t origin);

#endif /* ACLB_LIFECYCLE_NEW_ORIGIN_H */
