/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading every copy of a stopped pool's dirty data, for "aclb check". */
#ifndef ACLB_OFFLINE_VERIFY_H
#define ACLB_OFFLINE_VERIFY_H

#include "offline.h"

/* Fills in each SSD's damaged and rotten_cells, and each volume's lost and differing. */
void verify_dirty(struct offline_pool *pool);

#endif /* ACLB_OFFLINE_VERIFY_H */
