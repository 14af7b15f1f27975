/* SPDX-License-Identifier: GPL-2.0-only */
/* What has to be known of LVM to change the table of one of its devices. */
#ifndef ACLB_INPLACE_LVM_H
#define ACLB_INPLACE_LVM_H

#include <sys/types.h>

#include "lib/util/cli.h"

/* Whether LVM has made the device. */
bool lvm_owns(dev_t device);

/* Whether it is a layer that LVM keeps below a logical volume. */
bool lvm_is_layer(dev_t device);

/* Whether it lies on another device of its own volume group, as during pvmove. */
bool lvm_has_layers(dev_t device);

/*
 * Wait until no LVM command works on the device's volume group, and keep them out until
 * @lock is closed.  It is -1 for a device that is not LVM's.
 */
bool lvm_lock(dev_t device, int *lock);

#endif /* ACLB_INPLACE_LVM_H */
