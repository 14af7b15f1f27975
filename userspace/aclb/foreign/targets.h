/* SPDX-License-Identifier: GPL-2.0-only */
/* The dm targets cache and writecache, with or without LVM. */
#ifndef ACLB_FOREIGN_TARGETS_H
#define ACLB_FOREIGN_TARGETS_H

#include "warnings.h"

/* A device that has such a table, or is in one. */
void targets_find_running(struct warnings *warnings, const struct device *device);

/* dm-writecache's SSD, or dm-cache's metadata. */
void targets_find_header(struct warnings *warnings, const struct area *area);

/* Another SSD of this host, that of a stopped dm-writecache which may be @origin's. */
void targets_find_elsewhere(struct warnings *warnings, const struct device *origin);

#endif /* ACLB_FOREIGN_TARGETS_H */
