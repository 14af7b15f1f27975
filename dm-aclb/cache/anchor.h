/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A block that the operator has pinned has an anchor: one of its copies, which is not evicted,
 * and stays even while it has no data.  All of this needs the block's lock, and never blocks.
 */
#ifndef ACLB_CACHE_ANCHOR_H
#define ACLB_CACHE_ANCHOR_H

#include "cache/block.h"

/* NULL if it has none. */
static inline struct aclb_slot *aclb_anchor_of(const struct aclb_block *block)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block)
		if (aclb_slot_is_anchored(slot))
			break;
	return slot;
}

/* The block must have been touched. */
void aclb_anchor_set(struct aclb_cache *cache, struct aclb_slot *slot, bool on);

/* The members that are to get no more, so that mirrors of other data still find room. */
unsigned long aclb_full_of_anchors(const struct aclb_cache *cache);

/* For a block that is being unlocked: leave it one anchor at most, in its best copy. */
void aclb_anchor_settle(struct aclb_block *block);

/* If its anchor's member is leaving or has failed, give it a copy that can take over. */
void aclb_anchor_provide_heir(struct aclb_block *block);

/* Have its anchor fetched again, if it has one that lacks some sectors. */
void aclb_anchor_hint(struct aclb_block *block);

#endif /* ACLB_CACHE_ANCHOR_H */
