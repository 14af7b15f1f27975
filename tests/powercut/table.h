/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of the pool's device. */
#ifndef POWERCUT_TABLE_H
#define POWERCUT_TABLE_H

#include "pool.h"

/* Starts or reloads the device, as the pool is now described. */
bool table_activate(struct pool *pool);

/* Adds to the totals, and fails on a mismatch that no lie explains. Power may be off. */
void table_read_counters(struct pool *pool);

#endif
