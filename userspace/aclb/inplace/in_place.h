/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Caching a dm device that is in use, under its own name.
 *
 * The device's owner may load its own table at any time, and so bypass the cache.  That is
 * harmless: nothing is ever dirty, and the module drops what a table has cached with the
 * table.  The host's wish outlasts it, and puts the cache back, empty.
 */
#ifndef ACLB_INPLACE_IN_PLACE_H
#define ACLB_INPLACE_IN_PLACE_H

#include "lib/device/device.h"
#include "lib/pool/running.h"

/* @mode may be NULL. */
bool in_place_attach(const struct running *pool, const char *path, const char *mode);

/* The device with this name or path, if it is attached in place or is to be; else 0. */
dev_t in_place_find(const char *name);

/* Give the device its own table back, for good. */
bool in_place_detach(dev_t device);

/* The same, for one that has gone.  Quietly false if none had that name. */
bool in_place_forget(const char *name);

/* If the device is attached in place, it is to come back in this mode. */
void in_place_keep_mode(dev_t device, const char *mode);

/*
 * Give the pool's devices their own tables back, until in_place_restore(), and return how
 * many.  No other command attaches one before this one ends, so the pool can be stopped.
 */
unsigned int in_place_suspend(const struct running *pool);

/*
 * Clear away what is left over, and attach the bypassed devices of the running pools again.
 * If @unattended, only those whose tables can be locked.  One that cannot be attached for
 * now is mentioned, and is no failure.
 */
bool in_place_restore(bool unattended);

/* The devices that are here and are to be cached by the pool, but are not. */
struct device_list in_place_bypassed(const char *pool_uuid);

#endif /* ACLB_INPLACE_IN_PLACE_H */
