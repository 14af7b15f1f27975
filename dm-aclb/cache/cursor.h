/* SPDX-License-Identifier: GPL-2.0-only */
/* Going over the slots and cells of all members, which may come and go meanwhile. */
#ifndef ACLB_CACHE_CURSOR_H
#define ACLB_CACHE_CURSOR_H

#include "cache/cache.h"

/* It starts as zeroes. */
struct aclb_cursor {
	unsigned int member;
	u32 nr;			/* of the next slot */
	u8 cell;		/* and the next cell of that, if it is a segment */

	/* What the last one had, at about one moment. */
	aclb_block_t block;	/* ACLB_NO_BLOCK if it is free */
	u8 flags;
};

/* Look at the next slot or cell.  False after the last, and then it starts again.  It may block. */
bool aclb_cursor_next(const struct aclb_cache *cache, struct aclb_cursor *cursor);

#endif /* ACLB_CACHE_CURSOR_H */
