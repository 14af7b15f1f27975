/* SPDX-License-Identifier: GPL-2.0-only */
/* Stopping volumes and pools.  Their dirty data stays on the SSDs. */
#ifndef ACLB_LIFECYCLE_HALT_H
#define ACLB_LIFECYCLE_HALT_H

#include "lib/pool/volumes.h"

/* Whether anything but its own pool has the device of a running volume open. */
bool volume_is_open(const struct running *pool, const struct volume *volume);

/* False, naming it, if a volume of the pool is in use. */
bool pool_is_idle(const struct running *pool);

/* The pool goes on, even if it is the first volume. */
bool halt_volume(struct running *pool, const struct volume *volume);

/*
 * All volumes but the first; or unless @even_if_open, those that are not.  One whose origin
 * hangs does not hold up the others.  Returns how many were stopped.
 */
unsigned int halt_volumes(struct running *pool, bool even_if_open);

/* Its volumes, and then the pool. */
bool halt_pool(struct running *pool);

#endif /* ACLB_LIFECYCLE_HALT_H */
