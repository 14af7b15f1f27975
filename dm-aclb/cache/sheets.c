// SPDX-License-Identifier: GPL-2.0-only
/* A sheet is in RAM only while it has a changed slot, and knows only what was written since. */

#include <linux/slab.h>

#include "cache/slots.h"

#define GFP_OPTIONAL	(GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN | __GFP_NOMEMALLOC)

/* A batch takes a few, and the next pass gives them back. */
#define GFP_NEEDED	(GFP_NOIO | __GFP_NOFAIL | __GFP_MEMALLOC)

static void free_sheet(struct aclb_sheet *sheet)
{
	if (sheet)
		kfree(sheet->sums);
	kfree(sheet);
}

int aclb_annex_create(struct aclb_annex *annex)
{
	annex->sheets = kmalloc(sizeof(*annex->sheets), GFP_KERNEL);
	if (!annex->sheets)
		return -ENOMEM;
	xa_init_flags(annex->sheets, XA_FLAGS_LOCK_IRQ);
	annex->intents = alloc_page(GFP_KERNEL | __GFP_ZERO);
	return annex->intents ? 0 : -ENOMEM;
}

void aclb_annex_reset(struct aclb_annex *annex)
{
	struct aclb_sheet *sheet;
	unsigned long number;

	if (!annex->intents)
		return;
	xa_for_each(annex->sheets, number, sheet)
		free_sheet(sheet);
	xa_destroy(annex->sheets);
	atomic_set(&annex->nr_sheets, 0);
	atomic_set(&annex->nr_changed, 0);
	annex->present = false;
	clear_page(page_address(annex->intents));
}

void aclb_annex_destroy(struct aclb_annex *annex)
{
	aclb_annex_reset(annex);
	if (annex->intents)
		__free_page(annex->intents);
	kfree(annex->sheets);
}

static u32 number_of(const struct aclb_member *member, u32 nr)
{
	return nr / aclb_sheet_slots(&member->geometry);
}

static u16 bit_of(const struct aclb_member *member, u32 nr)
{
	return BIT(nr % aclb_sheet_slots(&member->geometry));
}

/* NULL if there is none, but the lock is taken all the same. */
static struct aclb_sheet *lock_sheet(struct aclb_member *member, u32 nr, unsigned long *flags)
	__acquires(member)
{
	xa_lock_irqsave(member->slots->annex.sheets, *flags);
	return xa_load(member->slots->annex.sheets, number_of(member, nr));
}

static void unlock_sheet(struct aclb_member *member, unsigned long flags)
	__releases(member)
{
	xa_unlock_irqrestore(member->slots->annex.sheets, flags);
}

static bool mark_changed(struct aclb_member *member, u32 nr)
{
	u16 bit = bit_of(member, nr);
	struct aclb_sheet *sheet;
	unsigned long flags;

	sheet = lock_sheet(member, nr, &flags);
	if (sheet) {
		if (!(sheet->changed & bit))
			atomic_inc(&member->slots->annex.nr_changed);
		sheet->changed |= bit;
		sheet->recent |= bit;
		sheet->closing &= ~bit;
	}
	unlock_sheet(member, flags);
	return sheet;
}

/* Returns as xa_insert() does. */
static int add_sheet(struct aclb_member *member, u32 nr, bool needed)
{
	gfp_t gfp = needed ? GFP_NEEDED : GFP_OPTIONAL;
	struct aclb_annex *annex = &member->slots->annex;
	struct aclb_sheet *sheet = NULL;
	int r = -ENOMEM;

	if (needed || atomic_read(&annex->nr_sheets) < ACLB_MAX_SHEETS)
		sheet = kzalloc(sizeof(*sheet), gfp);
	if (sheet)
		sheet->sums = kmalloc(ACLB_PAGE_BYTES, gfp);
	if (sheet && sheet->sums)
		r = xa_insert_irq(annex->sheets, number_of(member, nr), sheet, gfp);
	if (r)
		free_sheet(sheet);
	else
		atomic_inc(&annex->nr_sheets);
	return r;
}

bool aclb_sheet_change(struct aclb_member *member, u32 nr, bool needed)
{
	while (!mark_changed(member, nr))
		if (add_sheet(member, nr, needed) == -ENOMEM)
			return false;
	return true;
}

enum aclb_sheet_state aclb_sheet_state(struct aclb_member *member, u32 nr)
{
	enum aclb_sheet_state state = ACLB_SHEET_UNCHANGED;
	unsigned long flags;
	struct aclb_sheet *sheet = lock_sheet(member, nr, &flags);

	if (sheet && (sheet->unsettled & bit_of(member, nr)))
		state = ACLB_SHEET_UNSETTLED;
	else if (sheet && (sheet->changed & bit_of(member, nr)))
		state = ACLB_SHEET_CHANGED;
	unlock_sheet(member, flags);
	return state;
}

void aclb_sheet_set_unsettled(struct aclb_member *member, u32 nr)
{
	unsigned long flags;
	struct aclb_sheet *sheet = lock_sheet(member, nr, &flags);

	if (sheet)
		sheet->unsettled |= sheet->changed & bit_of(member, nr);
	unlock_sheet(member, flags);
}

void aclb_sheet_store(struct aclb_member *member, u32 nr, unsigned int first, unsigned int count,
		      const __le32 *sums)
{
	u32 place = aclb_sheet_place(&member->geometry, nr) + first;
	unsigned long flags;
	struct aclb_sheet *sheet = lock_sheet(member, nr, &flags);

	if (sheet) {
		memcpy(sheet->sums + place, sums, count * sizeof(*sums));
		bitmap_set(sheet->known, place, count);
	}
	unlock_sheet(member, flags);
}

void aclb_sheet_look_up(struct aclb_member *member, u32 nr, unsigned int first, unsigned int count,
			__le32 *sums, unsigned long *known)
{
	u32 place = aclb_sheet_place(&member->geometry, nr) + first, i;
	unsigned long flags;
	struct aclb_sheet *sheet = lock_sheet(member, nr, &flags);

	bitmap_zero(known, count);
	for (i = 0; sheet && i < count; i++) {
		if (!test_bit(place + i, sheet->known))
			continue;
		sums[i] = sheet->sums[place + i];
		__set_bit(i, known);
	}
	unlock_sheet(member, flags);
}

/* Returns true if any slot was closing. */
static bool close_sheet(struct aclb_member *member, u32 number, struct aclb_sheet *sheet)
{
	struct aclb_annex *annex = &member->slots->annex;
	unsigned int sectors = member->geometry.block_sectors, i;
	u16 closing;

	xa_lock_irq(annex->sheets);
	closing = sheet->closing;
	aclb_for_each_id(i, closing)
		bitmap_clear(sheet->known, i * sectors, sectors);
	atomic_sub(hweight16(closing), &annex->nr_changed);
	sheet->changed &= ~closing;
	sheet->unsettled &= ~closing;
	sheet->closing = 0;
	if (!sheet->changed) {
		__xa_erase(annex->sheets, number);
		atomic_dec(&annex->nr_sheets);
		free_sheet(sheet);
	}
	xa_unlock_irq(annex->sheets);
	return closing;
}

void aclb_sheets_close(struct aclb_member *member)
{
	struct aclb_sheet *sheet;
	unsigned long number;

	xa_for_each(member->slots->annex.sheets, number, sheet)
		if (close_sheet(member, number, sheet))
			aclb_member_outdate(member,
					    to_slot(number * aclb_sheet_slots(&member->geometry)),
					    false);
}
