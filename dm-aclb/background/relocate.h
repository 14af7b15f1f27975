/* SPDX-License-Identifier: GPL-2.0-only */
/* Adding copies to a batch of blocks, and dropping others. */
#ifndef ACLB_BACKGROUND_RELOCATE_H
#define ACLB_BACKGROUND_RELOCATE_H

#include "background/copy_batch.h"

/*
 * Load the batch, and give each block the copies that it should have, none of them on
 * the members that are being @emptied.  An item that names a member to arrive on is
 * left as it is if that cannot be.  Any other is marked to be cleaned instead, and
 * stays locked.  It needs pool->batch_lock, and blocks.
 */
void aclb_relocate(struct aclb_copy_batch *batch, unsigned long emptied);

#endif /* ACLB_BACKGROUND_RELOCATE_H */
