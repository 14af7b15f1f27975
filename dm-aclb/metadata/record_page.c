// SPDX-License-Identifier: GPL-2.0-only
/* From slots to their records, and what changes for them when those are durable. */

#include "format/records.h"
#include "metadata/slot_table.h"

/* Returns true if the slot's claim has changed. */
static bool take_record(struct aclb_cache *cache, struct aclb_member *member, u32 nr,
			struct aclb_record *record)
{
	struct aclb_slot *slot = aclb_slot_at(member, to_slot(nr));
	struct aclb_block block;
	bool changed;

	record->used = false;
	record->ledger = READ_ONCE(slot->flags) == ACLB_SLOT_LEDGER;
	if (!aclb_block_lock_slot(&block, cache, slot))
		return false;
	record->used = true;
	record->block = from_block(slot->block);
	record->unsynced = slot->flags & ACLB_SLOT_UNSYNCED;
	record->anchored = aclb_slot_is_anchored(slot);
	record->settled = aclb_member_has_annex(member) && !aclb_slot_usage(slot)->loose &&
			  aclb_sheet_state(member, nr) == ACLB_SHEET_UNCHANGED;
	bitmap_to_arr64(record->valid, aclb_valid(slot), cache->block_sectors);
	bitmap_to_arr64(record->dirty, aclb_dirty(cache, slot), cache->block_sectors);
	changed = slot->flags & ACLB_SLOT_CHANGED;
	if (changed)
		slot->flags = (slot->flags & ~ACLB_SLOT_CHANGED) | ACLB_SLOT_COMMITTING;
	aclb_block_unlock(&block);
	return changed;
}

bool aclb_record_page_encode(struct aclb_pool *pool, struct aclb_member *member, u32 page,
			     void *data)
{
	const struct aclb_geometry *geometry = &member->geometry;
	u32 nr = page * aclb_page_records(geometry);
	struct aclb_record record;
	bool changed = false;
	unsigned int i, j;

	memset(data, 0, ACLB_PAGE_BYTES);
	for (i = 0; i < ACLB_PAGE_SECTORS; i++, data += ACLB_SECTOR_BYTES) {
		for (j = 0; j < geometry->sector_records && nr < geometry->slots; j++, nr++) {
			changed |= take_record(&pool->cache, member, nr, &record);
			if (record.used || record.ledger)
				aclb_record_encode(data, geometry, j, &record);
		}
		aclb_records_seal(data, member->uuid, page * ACLB_PAGE_SECTORS + i,
				  atomic64_inc_return(&pool->generation));
	}
	return changed;
}

void aclb_record_page_finish(struct aclb_cache *cache, struct aclb_member *member, u32 page)
{
	u32 records = aclb_page_records(&member->geometry);
	u32 nr, end = min((page + 1) * records, member->geometry.slots);

	for (nr = page * records; nr < end; nr++) {
		struct aclb_slot *slot = aclb_slot_at(member, to_slot(nr));
		struct aclb_block block;

		if (!(READ_ONCE(slot->flags) & ACLB_SLOT_COMMITTING) ||
		    !aclb_block_lock_slot(&block, cache, slot))
			continue;
		slot->flags &= ~ACLB_SLOT_COMMITTING;
		if (!aclb_slot_is_dirty(cache, slot))
			aclb_block_touch(&block);
		aclb_block_unlock(&block);
	}
}
