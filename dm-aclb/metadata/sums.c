// SPDX-License-Identifier: GPL-2.0-only
/*
 * An overwrite that is cut may match neither its old checksum nor its new one.  For clean data
 * that is harmless.  A claim must stop being settled first, which costs a commit; but a slot
 * that is written often stays changed, and a new claim is not settled to begin with.
 */

#include "metadata/commit.h"
#include "metadata/sums.h"
#include "metadata/superblock.h"

#define CHUNK_SUMS	32

bool aclb_sums_start(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_slots *slots = member->slots;
	u32 first, nr;

	if (READ_ONCE(pool->supers->format) == 1 || !slots->count || slots->annex.present)
		return false;
	first = aclb_annex_first_slot(&member->geometry);
	for (nr = first; nr < slots->count; nr++) {
		aclb_slot_vacate(&pool->cache, aclb_slot_at(member, to_slot(nr)));
		cond_resched();
	}
	spin_lock_irq(&slots->lock);
	WRITE_ONCE(slots->annex.present, aclb_clock_shrink(&slots->clock, first));
	spin_unlock_irq(&slots->lock);
	if (!slots->annex.present)
		aclb_log(DMWARN, pool,
			 "member %u (%s) gets checksums at a start when its last slots are clean",
			 member->position, aclb_member_name(member));
	return slots->annex.present;
}

/* Whether the durable record may be settled, and claim any of @sectors. */
static bool is_in_the_way(struct aclb_cache *cache, struct aclb_slot *slot,
			  const unsigned long *sectors)
{
	return (slot->flags & (ACLB_SLOT_CHANGED | ACLB_SLOT_COMMITTING)) ||
	       (!aclb_slot_usage(slot)->loose &&
		bitmap_intersects(aclb_dirty(cache, slot), sectors, cache->block_sectors));
}

int aclb_sums_open(struct aclb_pool *pool, struct aclb_slot *slot, const unsigned long *sectors,
		   bool needed)
{
	struct aclb_cache *cache = &pool->cache;
	struct aclb_member *member = aclb_slot_member(cache, slot);
	u32 nr = from_slot(aclb_slot_nr(member, slot));
	struct aclb_block block;
	bool waits = false;

	if (!aclb_member_has_annex(member))
		return 0;
	if (atomic_read(&member->slots->annex.nr_sheets) > ACLB_MANY_SHEETS)
		aclb_commit_hurry(member);
	if (!aclb_sheet_change(member, nr, needed))
		return -ENOMEM;

	aclb_block_lock(&block, cache, slot->block);
	if (slot->flags & ACLB_SLOT_CLAIMED)
		waits = aclb_sheet_state(member, nr) != ACLB_SHEET_UNSETTLED &&
			is_in_the_way(cache, slot, sectors);
	else
		aclb_sheet_set_unsettled(member, nr);
	if (waits)
		aclb_copy_restate(&block, slot);
	aclb_block_unlock(&block);
	return waits ? -EAGAIN : 0;
}

void aclb_sums_committed(struct aclb_pool *pool, struct aclb_slot *slot)
{
	struct aclb_member *member = aclb_slot_member(&pool->cache, slot);

	aclb_sheet_set_unsettled(member, from_slot(aclb_slot_nr(member, slot)));
}

static void store_chunk(struct aclb_cache *cache, struct aclb_slot *const *slots,
			unsigned int count, const struct aclb_buffer *buffer, unsigned int first,
			unsigned int end)
{
	sector_t start = aclb_block_start(cache, slots[0]->block);
	__le32 sums[CHUNK_SUMS];
	unsigned int i;

	for (i = first; i < end; i++)
		sums[i - first] = aclb_sector_sum(start + i, aclb_buffer_sector(buffer, i));
	for (i = 0; i < count; i++) {
		struct aclb_member *member = aclb_slot_member(cache, slots[i]);

		aclb_sheet_store(member, from_slot(aclb_slot_nr(member, slots[i])), first,
				 end - first, sums);
	}
}

void aclb_sums_store(struct aclb_pool *pool, struct aclb_slot *const *slots, unsigned int count,
		     const struct aclb_buffer *buffer, const unsigned long *sectors)
{
	unsigned int first, end, next;

	if (!aclb_slots_have_annex(&pool->cache, slots, count))
		return;
	for_each_set_bitrange(first, end, sectors, pool->cache.block_sectors)
		for (next = first; next < end; next += CHUNK_SUMS)
			store_chunk(&pool->cache, slots, count, buffer, next,
				    min(end, next + CHUNK_SUMS));
}
