/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the members' ledgers, and the data of their cells. */
#ifndef ACLB_OFFLINE_LEDGERS_H
#define ACLB_OFFLINE_LEDGERS_H

#include "offline.h"

/*
 * Add the claimed cells of SSD number @ssd to the pool's, and what its ledgers show to its
 * findings.  The volumes and its slot table have been read.
 */
void ledgers_read(struct offline_pool *pool, unsigned int ssd);

/* Whether the cell's data can be read into @data, from device_buffer(), and is as written. */
bool cell_read(const struct offline_pool *pool, const struct cell_claim *cell, u8 *data);

#endif /* ACLB_OFFLINE_LEDGERS_H */
