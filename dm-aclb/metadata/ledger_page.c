// SPDX-License-Identifier: GPL-2.0-only
/* From cells to their records, and what changes for them when those are durable. */

#include "cache/cells.h"
#include "cache/segments.h"
#include "metadata/ledgers.h"

struct ledger_page {
	struct aclb_ledger *ledger;
	u32 first;	/* of its cells */
};

static struct ledger_page find_page(const struct aclb_member *member, u32 page)
{
	u32 pages_each = member->geometry.block_sectors / ACLB_PAGE_SECTORS;

	page -= member->geometry.record_pages;
	return (struct ledger_page){
		member->slots->log.ledgers[page / pages_each], page % pages_each * ACLB_PAGE_CELLS,
	};
}

sector_t aclb_ledger_page_sector(const struct aclb_member *member, u32 page)
{
	struct ledger_page found = find_page(member, page);

	if (!found.ledger)
		return 0;
	return aclb_slot_sector(&member->geometry, from_slot(found.ledger->slot)) +
	       found.first / ACLB_SECTOR_CELLS;
}

/* Returns true if the cell's claim has changed.  The @record's slot is set. */
static bool take_record(struct aclb_block *block, struct aclb_cell *cell, bool flushed_first,
			struct aclb_cell_record *record)
{
	bool changed = cell->flags & ACLB_CELL_CHANGED;

	if (changed) {
		cell->flags = (cell->flags & ~ACLB_CELL_CHANGED) | ACLB_CELL_COMMITTING;
		if (!cell->dirty && !aclb_cell_hides_claim(block, cell))
			cell->flags |= ACLB_CELL_RELEASING;
	}
	record->address = cell->address;
	record->generation = cell->generation;
	record->checksum = cell->checksum;
	record->valid = cell->valid & ~cell->dirty;
	record->dirty = cell->dirty;
	record->claimed = (cell->flags & (ACLB_CELL_CLAIMED | ACLB_CELL_RELEASING)) ==
			  ACLB_CELL_CLAIMED;
	record->settled = !(cell->flags & ACLB_CELL_PENDING) &&
			  (flushed_first || (cell->flags & ACLB_CELL_RECORDED));
	record->sectors = record->claimed || record->valid ? cell->last + 1 : 0;
	return changed;
}

/* Likewise, for one that is used.  It is number @nr of the @page's. */
static bool encode_cell(struct aclb_cache *cache, struct aclb_member *member,
			const struct aclb_log_segment *segment, struct aclb_cell *cell,
			void *page, unsigned int nr, bool flushed_first)
{
	struct aclb_cell_record record;
	struct aclb_block block;
	bool changed = false, found;

	/* A cell that is not in the index yet marks its page again before it matters. */
	aclb_block_lock(&block, cache, aclb_block_of(cache, data_race(cell->address)));
	spin_lock(&member->slots->lock);
	found = aclb_log_has(cache, block.number, cell);
	record.slot = from_slot(segment->slot);
	spin_unlock(&member->slots->lock);
	if (found)
		changed = take_record(&block, cell, flushed_first, &record);
	aclb_block_unlock(&block);
	if (found && record.sectors)
		aclb_cell_encode(page + to_bytes(nr / ACLB_SECTOR_CELLS), nr % ACLB_SECTOR_CELLS,
				 &record);
	return changed;
}

bool aclb_ledger_page_encode(struct aclb_cache *cache, struct aclb_member *member, u32 page,
			     void *data, bool flushed_first)
{
	sector_t position = aclb_ledger_page_sector(member, page);
	unsigned int step = aclb_segment_cells(cache->block_sectors), first, i;
	struct ledger_page found = find_page(member, page);
	struct aclb_cell *cells = &found.ledger->cells[found.first];
	bool changed = false;

	memset(data, 0, ACLB_PAGE_BYTES);
	for (first = 0; first < ACLB_PAGE_CELLS; first += step) {
		const struct aclb_log_segment *segment = aclb_cell_segment(cache, &cells[first]);

		aclb_for_each_id(i, READ_ONCE(segment->used))
			changed |= encode_cell(cache, member, segment, &cells[first + i], data,
					       first + i, flushed_first);
	}
	for (i = 0; i < ACLB_PAGE_SECTORS; i++)
		aclb_ledger_seal(data + to_bytes(i), member->uuid, position + i);
	return changed;
}

void aclb_ledger_page_close(struct aclb_cache *cache, struct aclb_member *member, u32 page)
{
	const u8 late = ACLB_CELL_COMMITTING | ACLB_CELL_PENDING;
	struct ledger_page found = find_page(member, page);
	struct aclb_cell *cell = &found.ledger->cells[found.first];
	struct aclb_block block;
	unsigned int i;

	for (i = 0; i < ACLB_PAGE_CELLS; i++, cell++) {
		/* Only a write's end changes these meanwhile. */
		if ((data_race(cell->flags) & late) != late)
			continue;
		aclb_block_lock(&block, cache, aclb_block_of(cache, cell->address));
		if (cell->flags & ACLB_CELL_PENDING)
			cell->flags &= ~ACLB_CELL_COMMITTING;
		aclb_block_unlock(&block);
	}
	/* A cell that was seen to be written has asked for the flush. */
	smp_rmb();
}

static void finish_cell(struct aclb_block *block, struct aclb_cell *cell, bool flushed_first)
{
	/* A new claim matters to the other cells only if it replaces some. */
	if (cell->valid != aclb_cell_all(cell) || !cell->dirty ||
	    aclb_cell_hides_claim(block, cell))
		aclb_block_touch_within(block, 0, 0);
	cell->flags &= ~ACLB_CELL_COMMITTING;
	if ((cell->flags & (ACLB_CELL_RELEASING | ACLB_CELL_CHANGED)) == ACLB_CELL_RELEASING) {
		aclb_cell_release(block, cell);
	} else if (!(cell->flags & ACLB_CELL_RECORDED)) {
		cell->flags |= ACLB_CELL_RECORDED;
		/* To say that it is settled. */
		if (!flushed_first)
			aclb_cell_outdate(block->cache, cell, false);
	}
}

void aclb_ledger_page_finish(struct aclb_cache *cache, struct aclb_member *member, u32 page,
			     bool flushed_first)
{
	struct ledger_page found = find_page(member, page);
	struct aclb_cell *cell = &found.ledger->cells[found.first];
	struct aclb_block block;
	unsigned int i;

	for (i = 0; i < ACLB_PAGE_CELLS; i++, cell++) {
		/* Only the commit sets that flag, and it keeps the cell with its block. */
		if (!(data_race(cell->flags) & ACLB_CELL_COMMITTING))
			continue;
		aclb_block_lock(&block, cache, aclb_block_of(cache, cell->address));
		finish_cell(&block, cell, flushed_first);
		aclb_block_unlock(&block);
	}
}
