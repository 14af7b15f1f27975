/* SPDX-License-Identifier: GPL-2.0-only */
/* Bringing whole blocks from the origin into copies. */
#ifndef ACLB_FILL_H
#define ACLB_FILL_H

#include "block.h"
#include "io.h"

struct aclb_fill;

/*
 * Hand a read that missed to the fill of its locked block, if it has one that
 * it may share.  The fill will complete the read, or queue io->work to try it again.
 */
bool aclb_fill_join(struct aclb_block *block, struct aclb_io *io);

/*
 * Give a locked block a fill that @io joins.  NULL if it has one, or cannot or
 * should not be cached.  Unlock the block, and then call aclb_fill_launch().
 */
struct aclb_fill *aclb_fill_prepare(struct aclb_block *block, struct aclb_io *io);

/* Add neighbouring blocks, and fetch them all.  @io may be gone on return. */
void aclb_fill_launch(struct aclb_fill *fill, struct aclb_io *io, struct aclb_arrival *arrival);

/* Fill a locked block that has a copy, with no reader. */
void aclb_fill_start(struct aclb_block *block);

/* Block until no fill is left.  Nothing else here blocks. */
void aclb_fills_drain(struct aclb_pool *pool);

#endif /* ACLB_FILL_H */
