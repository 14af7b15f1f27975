/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A wish is this host's record that a device is to be cached in place.  The pool knows
 * nothing of such a device once its table has gone.
 */
#ifndef ACLB_INPLACE_WISH_H
#define ACLB_INPLACE_WISH_H

#include "lib/device/device.h"

struct wish {
	char pool_uuid[40];
	char mode[16];
	char name[128];		/* that the device had; it is found by its identity */
};

/* Quietly false if there is none. */
bool wish_load(struct wish *wish, dev_t device);

bool wish_save(const struct wish *wish, dev_t device);
bool wish_forget(dev_t device);

/*
 * Forget those of the pool with this UUID, or those with this name, whether their devices are
 * here or not; the other argument is NULL.  Returns how many went.
 */
unsigned int wishes_forget(const char *pool_uuid, const char *name);

/* Whether there is any. */
bool wishes_exist(void);

/* The devices that are here and have one. */
struct device_list wishes_present(void);

#endif /* ACLB_INPLACE_WISH_H */
