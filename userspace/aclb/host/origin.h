/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a device can be an origin beside what a running pool has already. */
#ifndef ACLB_HOST_ORIGIN_H
#define ACLB_HOST_ORIGIN_H

#include "lib/pool/volumes.h"

/*
 * False, naming the clash, if @device is one of the pool's members, origins or volumes, or
 * lies on or under one.  Whether it is in use is not asked.
 */
bool origin_may_join(const struct running *pool, dev_t device, const char *path);

#endif /* ACLB_HOST_ORIGIN_H */
