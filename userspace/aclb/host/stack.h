/* SPDX-License-Identifier: GPL-2.0-only */
/* The dm devices that are running, as they lie on one another.  All are quiet. */
#ifndef ACLB_HOST_STACK_H
#define ACLB_HOST_STACK_H

#include "lib/pool/running.h"
#include "lib/util/text_list.h"

/* False if the device is not a pool. */
bool stack_pool_at(struct running *pool, dev_t number);

/* The name of the pool whose origin this is, for free(), or NULL. */
char *stack_pool_above(dev_t number);

/* The names of the pools and of the dm devices above them, each before those it is on. */
struct text_list stack_from_top(void);

#endif /* ACLB_HOST_STACK_H */
