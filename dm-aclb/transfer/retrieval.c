// SPDX-License-Identifier: GPL-2.0-only
/*
 * A piece is a run of sectors from one copy.  A cell is read whole, into a page of its own,
 * and its checksum is in RAM.  A slot is read straight into the buffer, and its sheet beside it.
 *
 * A loose slot is taken as it comes, but for what is listed as rotten.  If it has a mirror that
 * may differ, a match speaks for it, though a mismatch is no fault.
 */

#include <linux/slab.h>

#include "cache/cells.h"
#include "cache/rot.h"
#include "cache/segments.h"
#include "transfer/retrieval.h"

/* Writes that would free memory may be waiting for the range lock, so its holder has reserves. */
static gfp_t gfp_for(const struct aclb_retrieval *retrieval)
{
	return GFP_NOIO | __GFP_NOFAIL | (retrieval->range ? __GFP_MEMALLOC : 0);
}

enum proof { NONE, LOOSE_SUMS, SUMS, CELL };

struct source {
	struct aclb_location location;	/* pinned */
	enum proof proof;
	u16 first;
	u16 end;
	u16 cell_first;
	u16 cell_sectors;
	u32 cell_checksum;
	ACLB_DECLARE_SECTORS(rotten);	/* of the block, when it was pinned */
};

struct piece {
	struct list_head link;
	struct source source;
	struct page *page;		/* the cell, or the sheet unless all is @known */
	ACLB_DECLARE_SECTORS(known);	/* which of @sums were in RAM */
	__le32 sums[];
};

void aclb_retrieval_init(struct aclb_retrieval *retrieval, struct aclb_transfer *transfer,
			 struct aclb_buffer *buffer, aclb_block_t block)
{
	*retrieval = (struct aclb_retrieval){ transfer, buffer, block };
	INIT_LIST_HEAD(&retrieval->pieces);
}

static struct aclb_cache *cache_of(const struct aclb_retrieval *retrieval)
{
	return retrieval->transfer->shared->cache;
}

static struct aclb_cell *cell_at(struct aclb_block *block, const struct aclb_slot *segment,
				 unsigned int offset)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block)
		if (aclb_cell_slot(block->cache, cell) == segment &&
		    aclb_cell_offset(block->cache, cell) == round_down(offset, ACLB_CELL_SECTORS))
			break;
	return cell;
}

/* For a source that has its location and its sectors. */
static void pin_source(const struct aclb_retrieval *retrieval, struct aclb_block *block,
		       struct source *source)
{
	struct aclb_slot *slot = source->location.slot;
	struct aclb_cell *cell;

	aclb_slot_pin(slot);
	aclb_rot_of_block(block->cache, block->number, source->rotten);
	if (aclb_slot_is_segment(slot)) {
		cell = cell_at(block, slot, source->first + source->location.shift);
		source->proof = CELL;
		source->cell_first = aclb_cell_first(block, cell);
		source->cell_sectors = cell->last + 1;
		source->cell_checksum = cell->checksum;
	} else if (retrieval->unverified ||
		   !aclb_member_has_annex(aclb_slot_member(block->cache, slot))) {
		source->proof = NONE;
	} else if (aclb_slot_usage(slot)->loose) {
		source->proof = slot->flags & ACLB_SLOT_UNSYNCED ? LOOSE_SUMS : NONE;
	} else {
		source->proof = SUMS;
	}
}

/* Those in RAM are taken first: they leave it only once the member has them. */
static void read_sums(struct aclb_retrieval *retrieval, struct piece *piece)
{
	const struct source *source = &piece->source;
	struct aclb_member *member = aclb_slot_member(cache_of(retrieval), source->location.slot);
	u32 nr = from_slot(aclb_slot_nr(member, source->location.slot));
	unsigned int count = source->end - source->first;

	aclb_sheet_look_up(member, nr, source->first, count, piece->sums, piece->known);
	if (bitmap_full(piece->known, count))
		return;
	piece->page = alloc_page(gfp_for(retrieval));
	aclb_transfer_records(retrieval->transfer, REQ_OP_READ, member,
			      aclb_sheet_sector(&member->geometry, nr), piece->page);
}

static void read_piece(struct aclb_retrieval *retrieval, const struct source *source)
{
	bool has_sums = source->proof == SUMS || source->proof == LOOSE_SUMS;
	unsigned int count = source->end - source->first;
	struct piece *piece = kmalloc(struct_size(piece, sums, has_sums ? count : 0),
				      gfp_for(retrieval));

	piece->source = *source;
	piece->page = NULL;
	list_add_tail(&piece->link, &retrieval->pieces);
	bitmap_set(retrieval->asked, source->first, count);
	if (source->proof == CELL) {
		piece->page = alloc_page(gfp_for(retrieval));
		aclb_transfer_page(retrieval->transfer, source->location.slot,
				   source->cell_first + source->location.shift,
				   source->cell_sectors, piece->page);
		return;
	}
	if (has_sums)
		read_sums(retrieval, piece);
	aclb_transfer_run(retrieval->transfer, REQ_OP_READ, source->location, retrieval->buffer,
			  source->first, source->end);
}

/* Returns where the run ends. */
static unsigned int read_run(struct aclb_retrieval *retrieval, unsigned long members,
			     unsigned int first, unsigned int end)
{
	struct aclb_block block;
	struct source source;

	aclb_block_lock(&block, cache_of(retrieval), retrieval->block);
	source.location = aclb_block_source(&block, members, first, &end);
	source.first = first;
	source.end = end;
	if (source.location.slot)
		pin_source(retrieval, &block, &source);
	aclb_block_unlock(&block);
	if (source.location.slot)
		read_piece(retrieval, &source);
	return end;
}

void aclb_retrieve(struct aclb_retrieval *retrieval, const unsigned long *wanted,
		   unsigned long members)
{
	unsigned int sectors = cache_of(retrieval)->block_sectors, first, end, next;
	ACLB_DECLARE_SECTORS(missing);

	bitmap_andnot(missing, wanted, retrieval->asked, sectors);
	for_each_set_bitrange(first, end, missing, sectors)
		for (next = first; next < end;)
			next = read_run(retrieval, members, next, end);
}

/* The first run of the block that the slot has from its sector *@offset on, which is moved on. */
static bool find_in_slot(struct aclb_block *block, unsigned int id, u32 nr, unsigned int *offset,
			 struct source *source)
{
	unsigned int sectors = block->cache->block_sectors, lowest = sectors;
	struct aclb_slot *slot = aclb_copy_at(block, id, nr);
	struct aclb_cell *cell;

	if (slot) {
		source->location = (struct aclb_location){ block->number, slot };
		source->first = find_next_bit(aclb_valid(slot), sectors, *offset);
		source->end = find_next_zero_bit(aclb_valid(slot), sectors, source->first);
		*offset = source->end;
		return source->first < sectors;
	}
	aclb_for_each_cell(cell, block) {
		unsigned int own = aclb_cell_offset(block->cache, cell);

		if (!cell->valid || aclb_cell_member(cell) != id || own < *offset ||
		    own >= lowest || from_slot(aclb_cell_segment(block->cache, cell)->slot) != nr)
			continue;
		lowest = own;
		source->location = aclb_cell_location(block, cell);
		source->first = aclb_cell_first(block, cell) + __ffs(cell->valid);
		source->end = aclb_cell_first(block, cell) + fls(cell->valid);
	}
	*offset = lowest + ACLB_CELL_SECTORS;
	return lowest < sectors;
}

void aclb_retrieve_slot(struct aclb_retrieval *retrieval, unsigned int id, u32 nr)
{
	unsigned int offset = 0;
	struct aclb_block block;
	struct source source;
	bool found;

	do {
		aclb_block_lock(&block, cache_of(retrieval), retrieval->block);
		found = find_in_slot(&block, id, nr, &offset, &source);
		if (found)
			pin_source(retrieval, &block, &source);
		aclb_block_unlock(&block);
		if (found)
			read_piece(retrieval, &source);
	} while (found);
}

static void verify_cell(struct aclb_retrieval *retrieval, const struct piece *piece,
			unsigned long *bad)
{
	const struct source *source = &piece->source;
	const void *data = page_address(piece->page);
	unsigned int i;

	if (aclb_crc32c(ACLB_CELL_SEED, data, to_bytes(source->cell_sectors)) !=
	    source->cell_checksum) {
		bitmap_set(bad, source->first, source->end - source->first);
		return;
	}
	for (i = source->first; i < source->end; i++)
		memcpy(aclb_buffer_sector(retrieval->buffer, i),
		       data + to_bytes(i - source->cell_first), SECTOR_SIZE);
}

static void verify_sums(struct aclb_retrieval *retrieval, const struct piece *piece,
			unsigned long *bad)
{
	const struct source *source = &piece->source;
	struct aclb_member *member = aclb_slot_member(cache_of(retrieval), source->location.slot);
	u32 place = aclb_sheet_place(&member->geometry,
				     from_slot(aclb_slot_nr(member, source->location.slot)));
	sector_t start = aclb_block_start(cache_of(retrieval), retrieval->block);
	const __le32 *sheet = piece->page ? page_address(piece->page) : NULL;
	unsigned int i;

	for (i = source->first; i < source->end; i++) {
		__le32 sum = test_bit(i - source->first, piece->known) ?
			     piece->sums[i - source->first] : sheet[place + i];

		if (aclb_sector_sum(start + i, aclb_buffer_sector(retrieval->buffer, i)) != sum)
			__set_bit(i, bad);
	}
}

/* Returns how many of the @bad sectors are news, and the member's fault. */
static unsigned int blame_locked(struct aclb_retrieval *retrieval, struct aclb_block *block,
				 const struct source *source, const unsigned long *bad)
{
	struct aclb_slot *slot = source->location.slot;
	unsigned int sectors = block->cache->block_sectors, count = 0;
	ACLB_DECLARE_SECTORS(counted);
	struct aclb_view view;

	aclb_block_view(block, &view);
	/* A crash may have torn clean data, and a discard may have let a fill at it. */
	bitmap_andnot(counted, bad, view.dirty, sectors);
	if (!READ_ONCE(block->cache->doubted) &&
	    bitmap_andnot(counted, counted, retrieval->range->invalidated, sectors))
		count = bitmap_weight(counted, sectors);
	if (source->proof == CELL)
		aclb_cells_forget_clean(block, BIT(slot->member), bad);
	else
		aclb_copy_forget_clean(block, slot, bad);

	if (!bitmap_and(view.dirty, view.dirty, bad, sectors))
		return count;
	bitmap_or(retrieval->damaged, retrieval->damaged, view.dirty, sectors);
	aclb_rot_of_block(block->cache, block->number, counted);
	bitmap_andnot(view.dirty, view.dirty, counted, sectors);
	return count + (aclb_slot_on(slot, retrieval->blamed) ? 0 :
			bitmap_weight(view.dirty, sectors));
}

/* Returns the member's bit if any of the @bad sectors is dirty. */
static unsigned long blame(struct aclb_retrieval *retrieval, const struct source *source,
			   const unsigned long *bad)
{
	struct aclb_cache *cache = cache_of(retrieval);
	struct aclb_slot *slot = source->location.slot;
	struct aclb_member *member = aclb_slot_member(cache, slot);
	struct aclb_block block;
	unsigned int count;

	aclb_block_lock(&block, cache, retrieval->block);
	count = blame_locked(retrieval, &block, source, bad);
	aclb_block_unlock(&block);
	if (count)
		aclb_error_report_mismatch(member, aclb_slot_start(member, slot), count);
	return bitmap_intersects(retrieval->damaged, bad, cache->block_sectors) ? BIT(member->id) :
										    0;
}

/* Returns as blame() does. */
static unsigned long check_piece(struct aclb_retrieval *retrieval, const struct piece *piece)
{
	unsigned int sectors = cache_of(retrieval)->block_sectors;
	const struct source *source = &piece->source;
	ACLB_DECLARE_SECTORS(bad) = {};
	ACLB_DECLARE_SECTORS(good);

	if (source->proof == CELL)
		verify_cell(retrieval, piece, bad);
	else if (source->proof != NONE)
		verify_sums(retrieval, piece, bad);
	else
		bitmap_copy(bad, source->rotten, sectors);
	aclb_sectors_range(good, source->first, source->end);
	bitmap_and(bad, bad, good, sectors);
	bitmap_andnot(good, good, bad, sectors);
	bitmap_or(retrieval->loaded, retrieval->loaded, good, sectors);
	if (bitmap_empty(bad, sectors))
		return 0;
	retrieval->mismatched = true;
	return retrieval->range && source->proof != LOOSE_SUMS ? blame(retrieval, source, bad) : 0;
}

void aclb_retrieval_check(struct aclb_retrieval *retrieval)
{
	unsigned long failed = retrieval->transfer->failed, blamed = 0;
	struct piece *piece, *next;

	if (failed)
		aclb_buffer_renew(retrieval->buffer);
	list_for_each_entry_safe(piece, next, &retrieval->pieces, link) {
		if (!aclb_slot_on(piece->source.location.slot, failed))
			blamed |= check_piece(retrieval, piece);
		aclb_slot_unpin(piece->source.location.slot);
		if (piece->page)
			__free_page(piece->page);
		kfree(piece);
	}
	INIT_LIST_HEAD(&retrieval->pieces);
	retrieval->blamed |= blamed;
	bitmap_copy(retrieval->asked, retrieval->loaded, ACLB_MAX_BLOCK_SECTORS);
}

/* Returns false after an error. */
static bool load_now(struct aclb_retrieval *retrieval, const unsigned long *wanted,
		     unsigned long members)
{
	aclb_transfer_init(retrieval->transfer, retrieval->transfer->shared, NULL);
	aclb_retrieve(retrieval, wanted, members);
	aclb_transfer_wait(retrieval->transfer);
	aclb_retrieval_check(retrieval);
	return !retrieval->transfer->failed;
}

/* The first of @members to have a @wanted sector that is missing, in the order of reading. */
static unsigned long next_member(struct aclb_retrieval *retrieval, const unsigned long *wanted,
				 unsigned long members)
{
	unsigned int sectors = cache_of(retrieval)->block_sectors, first, end;
	struct aclb_slot *slot = NULL;
	struct aclb_block block;

	aclb_block_lock(&block, cache_of(retrieval), retrieval->block);
	for (first = 0; first < sectors && !slot; first = end) {
		end = first + 1;
		if (test_bit(first, wanted) && !test_bit(first, retrieval->loaded))
			slot = aclb_block_source(&block, members, first, &end).slot;
	}
	members = slot ? BIT(slot->member) : 0;
	aclb_block_unlock(&block);
	return members;
}

static void try_each(struct aclb_retrieval *retrieval, const unsigned long *wanted,
		     unsigned long members, unsigned int step)
{
	unsigned int sectors = cache_of(retrieval)->block_sectors, first;
	ACLB_DECLARE_SECTORS(few);
	unsigned long member;

	for (; (member = next_member(retrieval, wanted, members)); members &= ~member) {
		if (load_now(retrieval, wanted, member))
			continue;
		for (first = 0; first < sectors; first += step) {
			aclb_sectors_range(few, first, first + step);
			if (bitmap_and(few, few, wanted, sectors))
				load_now(retrieval, few, member);
		}
	}
}

void aclb_retrieval_salvage(struct aclb_retrieval *retrieval, const unsigned long *wanted,
			    unsigned long members, unsigned int step)
{
	struct aclb_block block;
	struct aclb_view view;

	try_each(retrieval, wanted, members, step);

	/* Dirty data that nothing speaks against: its checksums are loose, or cannot be read. */
	aclb_block_lock(&block, cache_of(retrieval), retrieval->block);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	bitmap_and(view.dirty, view.dirty, wanted, cache_of(retrieval)->block_sectors);
	retrieval->unverified = true;
	try_each(retrieval, view.dirty, members & ~retrieval->blamed, step);
	retrieval->unverified = false;
}
