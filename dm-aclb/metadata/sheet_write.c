// SPDX-License-Identifier: GPL-2.0-only
/*
 * A slot's checksums are written only while nothing writes to it, and only for its valid
 * sectors, whose claim is durable.  So data that matches them is either claimed, or was once
 * the origin's.  A record from before, which may call the slot clean, vouches for nothing else.
 */

#include "cache/range_lock.h"
#include "device/sync_io.h"
#include "metadata/sums.h"

struct chosen {
	struct aclb_sheet *sheet;	/* only the commit frees it */
	u32 first;		/* of its slots */
	bool partial;		/* the member has checksums that it lacks */
};

static unsigned long *known_of(struct aclb_sheet *sheet, unsigned int i, unsigned int sectors)
{
	return sheet->known + i * BITS_TO_LONGS(sectors);
}

/* Of slot number @i of the sheet, keep the checksums of @valid.  Returns true if it has all. */
static bool begin_closing(struct aclb_sheet *sheet, unsigned int i, const unsigned long *valid,
			  unsigned int sectors)
{
	unsigned long *known = known_of(sheet, i, sectors);

	sheet->closing |= BIT(i);
	bitmap_and(known, known, valid, sectors);
	return bitmap_equal(known, valid, sectors);
}

/* Returns true if what the member has for the slot is not needed. */
static bool choose_slot(struct aclb_cache *cache, struct aclb_member *member,
			struct aclb_sheet *sheet, u32 nr, u16 passed)
{
	unsigned int i = nr % aclb_sheet_slots(&member->geometry);
	struct aclb_slot *slot = aclb_slot_at(member, to_slot(nr));
	struct xarray *sheets = member->slots->annex.sheets;
	struct aclb_block block;
	bool whole;

	if (!aclb_block_lock_slot(&block, cache, slot)) {
		/* Whoever takes it now changes it under this lock. */
		xa_lock_irq(sheets);
		whole = READ_ONCE(slot->block) == ACLB_NO_BLOCK;
		if (whole && (sheet->changed & BIT(i)))
			begin_closing(sheet, i, aclb_no_sectors, cache->block_sectors);
		xa_unlock_irq(sheets);
		return whole;
	}
	xa_lock(sheets);
	whole = (sheet->changed & ~passed & BIT(i)) && !aclb_range_locked(&block) &&
		!(slot->flags & (ACLB_SLOT_CHANGED | ACLB_SLOT_COMMITTING)) &&
		begin_closing(sheet, i, aclb_valid(slot), cache->block_sectors);
	whole |= (sheet->unsettled & BIT(i)) &&
		 bitmap_subset(aclb_valid(slot), known_of(sheet, i, cache->block_sectors),
			       cache->block_sectors);
	xa_unlock(sheets);
	/* Its record does not vouch for its checksums. */
	whole |= aclb_slot_usage(slot)->loose &&
		 !(slot->flags & (ACLB_SLOT_CHANGED | ACLB_SLOT_COMMITTING | ACLB_SLOT_UNSYNCED));
	aclb_block_unlock(&block);
	return whole;
}

/* Returns false if it has no slot to close. */
static bool choose_sheet(struct aclb_cache *cache, struct aclb_member *member, u32 number,
			 bool thorough, struct chosen *chosen)
{
	u32 first = number * aclb_sheet_slots(&member->geometry), nr;
	u32 end = min(first + aclb_sheet_slots(&member->geometry), member->geometry.slots);
	struct aclb_sheet *sheet = chosen->sheet;
	u16 passed;

	xa_lock_irq(member->slots->annex.sheets);
	passed = thorough ? 0 : sheet->recent;
	sheet->recent = 0;
	xa_unlock_irq(member->slots->annex.sheets);

	chosen->first = first;
	chosen->partial = false;
	for (nr = first; nr < end; nr++)
		chosen->partial |= !choose_slot(cache, member, sheet, nr, passed);
	/* A write may clear a bit, and the sheet is then written for nothing. */
	return data_race(sheet->closing);
}

static void lay_over(struct aclb_member *member, const struct chosen *chosen, __le32 *sums)
{
	unsigned int sectors = member->geometry.block_sectors, i, place;
	const struct aclb_sheet *sheet = chosen->sheet;

	if (!chosen->partial)
		memset(sums, 0, ACLB_PAGE_BYTES);
	xa_lock_irq(member->slots->annex.sheets);
	aclb_for_each_id(i, sheet->closing) {
		place = i * sectors;
		for_each_set_bit_from(place, sheet->known, (i + 1) * sectors)
			sums[place] = sheet->sums[place];
	}
	xa_unlock_irq(member->slots->annex.sheets);
}

/* Returns false after an error. */
static bool move_sheets(struct aclb_pool *pool, struct aclb_member *member, enum req_op op,
			const struct chosen *chosen, struct page *const *pages, unsigned int count)
{
	struct aclb_transfer transfer;
	struct blk_plug plug;
	unsigned int i;

	aclb_transfer_init(&transfer, &pool->transfers, NULL);
	transfer.retries = true;
	blk_start_plug(&plug);
	for (i = 0; i < count; i++)
		if (op == REQ_OP_WRITE || chosen[i].partial)
			aclb_transfer_records(&transfer, op | REQ_SYNC | REQ_IDLE, member,
					      aclb_sheet_sector(&member->geometry, chosen[i].first),
					      pages[i]);
	blk_finish_plug(&plug);
	aclb_transfer_wait(&transfer);
	return !transfer.failed;
}

/* The sheet cannot be read.  Once the records say that its slots are loose, it need not be. */
static void give_up(struct aclb_cache *cache, struct aclb_member *member,
		    const struct chosen *chosen)
{
	u32 end = min(chosen->first + aclb_sheet_slots(&member->geometry), member->geometry.slots);
	struct aclb_block block;
	struct aclb_slot *slot;

	xa_lock_irq(member->slots->annex.sheets);
	chosen->sheet->closing = 0;
	xa_unlock_irq(member->slots->annex.sheets);
	for (slot = aclb_slot_at(member, to_slot(chosen->first));
	     slot < aclb_slot_at(member, to_slot(end)); slot++) {
		if (!aclb_block_lock_slot(&block, cache, slot))
			continue;
		aclb_copy_loosen(&block, slot);
		aclb_block_unlock(&block);
	}
	cache->members.changed(&cache->members);
}

/* After an error.  Returns how many of the @chosen are left, each of them in its page. */
static unsigned int read_each(struct aclb_pool *pool, struct aclb_member *member,
			      struct chosen *chosen, struct page *const *pages, unsigned int count)
{
	unsigned int left = 0, i;

	if (!aclb_member_answers(member))
		aclb_member_fail(member, "it does not answer");
	for (i = 0; i < count && aclb_member_works(member); i++) {
		chosen[left] = chosen[i];
		if (move_sheets(pool, member, REQ_OP_READ, &chosen[left], &pages[left], 1))
			left++;
		else if (aclb_member_works(member))
			give_up(&pool->cache, member, &chosen[left]);
	}
	return left;
}

unsigned int aclb_sheets_write(struct aclb_pool *pool, struct aclb_member *member, u32 *cursor,
			       bool thorough, struct page *const pages[ACLB_STEP_SHEETS])
{
	struct chosen chosen[ACLB_STEP_SHEETS];
	unsigned int count = 0, i;
	struct aclb_sheet *sheet;
	unsigned long number;

	if (!aclb_member_has_annex(member) || !aclb_member_works(member))
		return 0;
	xa_for_each_start(member->slots->annex.sheets, number, sheet, *cursor) {
		*cursor = number + 1;
		chosen[count].sheet = sheet;
		count += choose_sheet(&pool->cache, member, number, thorough, &chosen[count]);
		if (count == ACLB_STEP_SHEETS)
			break;
	}
	if (!move_sheets(pool, member, REQ_OP_READ, chosen, pages, count))
		count = read_each(pool, member, chosen, pages, count);
	if (!aclb_member_works(member))
		return 0;
	for (i = 0; i < count; i++)
		lay_over(member, &chosen[i], page_address(pages[i]));
	if (move_sheets(pool, member, REQ_OP_WRITE, chosen, pages, count))
		return count;
	aclb_member_fail(member, "cannot write the checksums");
	return 0;
}
