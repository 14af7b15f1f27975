// SPDX-License-Identifier: GPL-2.0-only
/*
 * Mirrors, replicas and moves do not carry an anchor.  It follows the data by itself, so
 * a pinned block takes one slot of the pins' share, however many copies it has.
 */

#include "cache/anchor.h"

/* Of a member, one slot in so many stays for other data. */
#define SPARE_SHARE	4

unsigned long aclb_full_of_anchors(const struct aclb_cache *cache)
{
	struct aclb_member *member;
	unsigned long full = 0;

	aclb_for_each_member(member, &cache->members, aclb_active(&cache->members)) {
		u32 slots = aclb_member_slots(member);

		if (READ_ONCE(member->slots->clock.count[ACLB_ANCHORED]) >=
		    slots - slots / SPARE_SHARE)
			full |= BIT(member->id);
	}
	return full;
}

/* The members that @anchor may pass to. */
static unsigned long heirs_of(const struct aclb_cache *cache, const struct aclb_slot *anchor)
{
	unsigned long active = aclb_active(&cache->members);

	return aclb_slot_on(anchor, active) ? active : active & ~aclb_full_of_anchors(cache);
}

void aclb_anchor_set(struct aclb_cache *cache, struct aclb_slot *slot, bool on)
{
	struct aclb_member *member = aclb_slot_member(cache, slot);

	if (aclb_slot_is_anchored(slot) == on)
		return;
	aclb_slot_usage(slot)->queue = on ? ACLB_ANCHORED : ACLB_MAIN;
	atomic_add(on ? 1 : -1, &aclb_block_tally(cache, slot->block)->anchors);
	aclb_member_outdate(member, aclb_slot_nr(member, slot), false);
}

void aclb_anchor_settle(struct aclb_block *block)
{
	struct aclb_slot *anchor = aclb_anchor_of(block), *slot;

	if (likely(!anchor))
		return;
	anchor = aclb_block_fullest(block, heirs_of(block->cache, anchor)) ?: anchor;
	aclb_for_each_copy(slot, block)
		aclb_anchor_set(block->cache, slot, slot == anchor);
}

void aclb_anchor_provide_heir(struct aclb_block *block)
{
	struct aclb_alloc_request request = {
		ACLB_FOR_CLEAN_WRITE, block->cache->block_sectors, .insistent = true,
	};
	struct aclb_slot *anchor = aclb_anchor_of(block), *heir;

	if (likely(!anchor))
		return;
	aclb_block_touch(block);
	request.excluded = ~heirs_of(block->cache, anchor);
	if (aclb_block_members(block, 0) & ~request.excluded)
		return;
	heir = aclb_alloc_slot(block, &request);
	if (!heir)
		return;
	aclb_copy_set_flag(block, heir, ACLB_SLOT_HINT, true);
	aclb_slot_unpin(heir);
}

void aclb_anchor_hint(struct aclb_block *block)
{
	struct aclb_slot *anchor;

	aclb_block_touch(block);
	aclb_anchor_settle(block);
	anchor = aclb_anchor_of(block);
	if (anchor && !bitmap_full(aclb_valid(anchor), block->cache->block_sectors))
		aclb_copy_set_flag(block, anchor, ACLB_SLOT_HINT, true);
}
