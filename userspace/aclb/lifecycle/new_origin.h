/* SPDX-License-Identifier: GPL-2.0-only */
/* What create and attach ask of a device before it becomes a new volume's origin. */
#ifndef ACLB_LIFECYCLE_NEW_ORIGIN_H
#define ACLB_LIFECYCLE_NEW_ORIGIN_H

#include "lib/device/device.h"

/* A usage error unless @text is a mode, or a power of two in the range. */
const char *parse_mode(const char *text);
unsigned int parse_size(const char *text, const char *what, u64 low, u64 high);

/* Whether it is fit, and no other pool may have dirty data for it, unless @force.  It is open. */
bool new_origin_check(const struct device *origin, bool force);

/* Say what to set if it is another pool's volume. */
void new_origin_advise(dev_t origin);

#endif /* ACLB_LIFECYCLE_NEW_ORIGIN_H */
