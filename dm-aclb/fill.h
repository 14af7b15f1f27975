/* SPDX-License-Identifier: GPL-2.0-only */
/* Bringing a whole block from the origin into a copy. */
#ifndef ACLB_FILL_H
#define ACLB_FILL_H

#include "block.h"
#include "io.h"

/*
 * Hand a read that missed to the fill of its locked block, starting one if there
 * is none.  The fill will complete the read, or queue io->work to try it again.
 * False if the block cannot be filled now.  Never blocks.
 */
bool aclb_fill_read(struct aclb_block *block, struct aclb_io *io);

/* Likewise with no reader, for a block that has a copy. */
void aclb_fill_start(struct aclb_block *block);

/* Block until no fill is left. */
void aclb_fills_drain(struct aclb_pool *pool);

#endif /* ACLB_FILL_H */
