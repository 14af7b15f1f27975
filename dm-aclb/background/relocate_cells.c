// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sectors that are in cells stay in cells.  They are appended again, like a write of the same
 * data, and so the old cells' claims are dropped when the new ones are durable.
 *
 * The rebalancer leaves dirty pages alone.  When it moves a block, all of its clean pages go to
 * the arriving member.  When it copies one, they go into the new slot instead and the older
 * copies are dropped, so that a read never has to choose between a slot and a cell.
 */

#include "background/copy_batch.h"
#include "cache/cells.h"
#include "health/health.h"
#include "metadata/lender.h"

/* Set @item->appended, and of that the part which is @dirty. */
static void choose_sectors(struct aclb_batch_item *item, struct aclb_block *block,
			   unsigned long emptied, unsigned long *dirty)
{
	bool mirroring = READ_ONCE(item->batch->pool->health->dirty_copies) > 1;
	struct aclb_view all = {}, leaving = {};
	struct aclb_slot *slot;
	unsigned int i;

	aclb_cells_view(block, ~0UL, &all);
	aclb_cells_view(block, item->leaving ? ~item->arriving : emptied | item->blamed, &leaving);
	for (i = 0; i < block->cache->bitmap_longs; i++) {
		unsigned long clean = all.valid[i] & ~all.dirty[i];
		unsigned long at_risk = ~all.valid[i] | (mirroring ? ~all.mirrored[i] : 0);

		aclb_for_each_copy(slot, block)
			clean &= ~aclb_valid(slot)[i];
		if (!item->arriving)
			dirty[i] = item->dirty[i] & all.dirty[i] & (leaving.valid[i] | at_risk);
		else if (!item->leaving)
			clean = 0;
		item->appended[i] = dirty[i] | (item->loaded[i] & clean & leaving.valid[i]);
		item->dirty[i] &= ~all.dirty[i];
		item->loaded[i] &= ~(all.dirty[i] | clean);
	}
}

/*
 * Such a cell has nothing to append again, but stays claimed for as long as an older one is.  If
 * that has dirty data, only cleaning ends it.
 */
static bool is_held_by_dirty_data(const struct aclb_block *block, unsigned long emptied)
{
	bool held = false, dirty = false;
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block) {
		dirty |= cell->dirty & cell->valid;
		held |= aclb_cell_on(cell, emptied) && !cell->dirty &&
			(cell->flags & (ACLB_CELL_CLAIMED | ACLB_CELL_PENDING |
					ACLB_CELL_RELEASING)) == ACLB_CELL_CLAIMED &&
			aclb_cell_hides_claim(block, cell);
	}
	return held && dirty;
}

static int append_run(struct aclb_batch_item *item, unsigned int first, unsigned int end,
		      bool dirty)
{
	const struct aclb_alloc_request request = {
		ACLB_FOR_CLEAN_WRITE, end - first, .excluded = item->arriving ? ~item->arriving : 0,
	};
	struct aclb_append append = { item->generation, first, end };
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_block block;
	unsigned int i;
	int r;

	aclb_block_lock(&block, &pool->cache, item->block);
	r = aclb_append_reserve(&block, &append, dirty ? READ_ONCE(pool->health->dirty_copies) : 1,
				&request);
	aclb_block_unlock(&block);
	aclb_buffer_checksum(item->buffer, &append);
	for (i = 0; i < append.nr_copies; i++) {
		item->cell_members |= BIT(append.locations[i].slot->member);
		aclb_transfer_run(&item->transfer, REQ_OP_WRITE, append.locations[i], item->buffer,
				  first, end);
	}
	return r;
}

static void append_sectors(struct aclb_batch_item *item, const unsigned long *sectors, bool dirty)
{
	struct aclb_pool *pool = item->batch->pool;
	unsigned int first, end, next;
	int r;

	for_each_set_bitrange(first, end, sectors, pool->cache.block_sectors) {
		for (; first < end; first = next) {
			next = min(end, first + ACLB_CELL_SECTORS);
			r = append_run(item, first, next, dirty);
			if (r == -EAGAIN) {
				aclb_lender_wait(pool);
				r = append_run(item, first, next, dirty);
			}
			if (!r)
				continue;
			bitmap_clear(item->appended, first, next - first);
			item->to_clean |= dirty;
		}
	}
}

unsigned long aclb_relocate_start_cells(struct aclb_batch_item *item, unsigned long emptied)
{
	struct aclb_cache *cache = &item->batch->pool->cache;
	ACLB_DECLARE_SECTORS(dirty) = {};
	ACLB_DECLARE_SECTORS(clean);
	struct aclb_block block;

	aclb_block_lock(&block, cache, item->block);
	choose_sectors(item, &block, emptied, dirty);
	item->to_clean |= !item->arriving && is_held_by_dirty_data(&block, emptied);
	item->generation = aclb_append_generation(&block);
	aclb_block_unlock(&block);

	bitmap_andnot(clean, item->appended, dirty, cache->block_sectors);
	append_sectors(item, dirty, true);
	append_sectors(item, clean, false);
	return bitmap_empty(dirty, cache->block_sectors) ? 0 : item->cell_members;
}

/* The new slot is about to have all that was loaded. */
static void yield_to_copy(struct aclb_batch_item *item, struct aclb_block *block)
{
	struct aclb_view paged = {};
	struct aclb_slot *slot;

	aclb_cells_view(block, ~0UL, &paged);
	if (!bitmap_intersects(paged.valid, item->loaded, block->cache->block_sectors))
		return;
	aclb_cells_forget_clean(block, ~0UL, item->loaded);
	aclb_for_each_copy(slot, block)
		if (slot != item->targets[0])
			aclb_copy_drop_clean(block, slot);
}

void aclb_relocate_add_cells(struct aclb_batch_item *item, struct aclb_block *block)
{
	unsigned long written = aclb_working(&block->cache->members) & ~item->transfer.failed;
	struct aclb_view view;

	if (!item->leaving && item->nr_targets && (item->arriving & written))
		yield_to_copy(item, block);
	if (!item->cell_members)
		return;
	/* A cleaner that was at its origin may have finished meanwhile. */
	aclb_block_view(block, &view);
	bitmap_and(view.dirty, view.dirty, item->appended, block->cache->block_sectors);
	if (item->cell_members & ~written) {
		aclb_append_abandon(block, item->generation);
		item->to_clean |= !bitmap_empty(view.dirty, block->cache->block_sectors);
		item->cell_members = 0;
		return;
	}
	if (item->arriving)
		aclb_cells_forget_clean(block, ~0UL, item->appended);
	aclb_append_finish(block, item->generation, item->appended, view.dirty);
}
