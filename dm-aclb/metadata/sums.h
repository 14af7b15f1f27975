/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Keeping the checksums of whole blocks.  Whoever writes to a slot has a range lock on its block,
 * and first opens the slot and stores the checksums.  All of this needs process context.
 */
#ifndef ACLB_METADATA_SUMS_H
#define ACLB_METADATA_SUMS_H

#include "core/pool.h"

#define ACLB_STEP_SHEETS	16

/*
 * Give the member its annex, unless slots that cannot be evicted are in the way.  Returns true if
 * it has just got it.  It blocks.
 */
bool aclb_sums_start(struct aclb_pool *pool, struct aclb_member *member);

/*
 * For a write to @sectors of @slot, which is pinned.  Returns -EAGAIN if a crash could then make a
 * settled claim mismatch: the write must wait for a commit, and may call aclb_sums_committed().
 * Unless the write is @needed, -ENOMEM means that it must go elsewhere.
 */
int aclb_sums_open(struct aclb_pool *pool, struct aclb_slot *slot, const unsigned long *sectors,
		   bool needed);
void aclb_sums_committed(struct aclb_pool *pool, struct aclb_slot *slot);

/* @count slots of one block are about to get @sectors of @buffer. */
void aclb_sums_store(struct aclb_pool *pool, struct aclb_slot *const *slots, unsigned int count,
		     const struct aclb_buffer *buffer, const unsigned long *sectors);

/*
 * sheet_write.c, for the commit: write some sheets from number *@cursor on, each from one of the
 * @pages.  Unless it is @thorough, it passes over slots that have been written lately.  Returns
 * how many it wrote, and 0 at the end.  A flush and aclb_sheets_close() are to follow.
 */
unsigned int aclb_sheets_write(struct aclb_pool *pool, struct aclb_member *member, u32 *cursor,
			       bool thorough, struct page *const pages[ACLB_STEP_SHEETS]);

#endif /* ACLB_METADATA_SUMS_H */
