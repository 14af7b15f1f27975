/* SPDX-License-Identifier: GPL-2.0-only */
/* The pools, dm devices, md arrays and loop devices that lie on one another. */
#ifndef ACLB_HOST_STACK_H
#define ACLB_HOST_STACK_H

#include "lib/device/device.h"
#include "lib/pool/running.h"
#include "lib/util/text_list.h"

/* False if the device is not a pool. */
bool stack_pool_at(struct running *pool, dev_t number);

/* The name of the pool whose origin this is, for free(), or NULL. */
char *stack_pool_above(dev_t number);

/* Whether / or /usr is on one of its volumes, which stays in use until the machine stops. */
bool stack_carries_system(const struct running *pool);

/* The names of the pools and of the dm devices above them, each before those it is on. */
struct text_list stack_from_top(void);

/* One that is built directly on this device, or 0.  A pool's own volumes do not count. */
dev_t holders_first(dev_t number);

/*
 * Take down, from the top, those that are not in use.  A pool or a volume, and what is
 * on it, stays.  If @patient, wait a little for each to be closed, and complain if it is
 * not.  Returns how many went.
 */
unsigned int holders_remove(dev_t number, bool patient);

#endif /* ACLB_HOST_STACK_H */
