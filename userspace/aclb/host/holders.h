/* SPDX-License-Identifier: GPL-2.0-only */
/* The dm devices, md arrays and loop devices that keep a device open. */
#ifndef ACLB_HOST_HOLDERS_H
#define ACLB_HOST_HOLDERS_H

#include "lib/device/device.h"

/* One that is built directly on this device, or 0. */
dev_t holders_first(dev_t number);

/*
 * Take down, from the top, those that are not in use.  A pool, and what is on it,
 * stays.  If @patient, wait a little for each to be closed, and complain if it is
 * not.  Returns how many went.
 */
unsigned int holders_remove(dev_t number, bool patient);

#endif /* ACLB_HOST_HOLDERS_H */
