/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Moving a device's table to a hidden device below it, and back:
 *
 *	vg-data: linear ...	<->	vg-data: aclb-volume ... in_place 1
 *					  aclb-origin-3: linear ...
 *
 * Both show the same data at every moment, so anyone may replace the second by the first.
 * The callers keep others from changing the table meanwhile.
 */
#ifndef ACLB_INPLACE_SWAP_H
#define ACLB_INPLACE_SWAP_H

#include "lib/pool/running.h"

/* Why the device's table cannot be moved now, as in "it is read-only", for free(); or NULL. */
char *swap_obstacle(dev_t device);

/* Only if there is no obstacle.  If it fails, the device has its own table. */
bool swap_in(const struct running *pool, dev_t device, const char *mode);

/* Whether swap_in() has given the device the table that it has. */
bool swap_is_in(dev_t device);

/* It does nothing unless swap_is_in(). */
bool swap_out(dev_t device);

/* Remove the hidden devices that no table names any more. */
bool swap_clear_leftovers(void);

#endif /* ACLB_INPLACE_SWAP_H */
