// SPDX-License-Identifier: GPL-2.0-only
/* Slots and cells are sorted apart, and merged here.  A cell's claim prevails over a slot's. */

#include "dirty.h"
#include "ledgers.h"

static void add_cells(const struct cells *cells, struct dirty_block *block)
{
	struct cell_run rest = block->cells, mirrors;

	while (cells_next_mirrors(&rest, &mirrors)) {
		unsigned int first = cell_offset(cells, mirrors.first);
		u8 twice, dirty = mirrors_dirty(mirrors, &twice);

		for (unsigned int i = 0; dirty >> i; i++)
			if (dirty & BIT(i))
				add_bit(block->in_cells, first + i);
		if (dirty)
			block->end = max(block->end, block->sector + first + fls64(dirty));
		block->dirty_sectors += hweight64(dirty);
		block->lone_sectors += hweight64(dirty & ~twice);
	}
}

static void add_slots(const struct offline_pool *pool, struct dirty_block *block)
{
	for (unsigned int word = 0; word < pool->claims.words; word++) {
		u64 once = 0, twice = 0;

		for (unsigned int i = 0; i < block->slots.count; i++) {
			twice |= once & block->slots.claims[i]->dirty[word];
			once |= block->slots.claims[i]->dirty[word];
		}
		if (once)
			block->end = max(block->end, block->sector + word * 64ULL + fls64(once));
		block->in_slots[word] = (pool->drop_lone ? twice : once) & ~block->in_cells[word];
		block->dirty_sectors += hweight64(block->in_slots[word]);
		block->lone_sectors += hweight64(block->in_slots[word] & ~twice);
	}
}

bool dirty_next(const struct offline_pool *pool, struct dirty_cursor *cursor,
		struct dirty_block *block)
{
	const struct cells *cells = &pool->cells;
	u64 next_claimed = claims_block_at(&pool->claims, cursor->claim), number = next_claimed;

	if (cursor->cell < cells->count)
		number = min(number, cell_block(cells, &cells->all[cursor->cell]));
	if (number == NO_BLOCK)
		return false;
	*block = (struct dirty_block){
		.volume = aclb_address_volume(number * cells->block_sectors),
		.sector = aclb_address_sector(number * cells->block_sectors),
		.cells = cells_of_block(cells, cursor->cell, number),
	};
	cursor->cell += block->cells.end - block->cells.first;
	if (number == next_claimed)
		claims_next(&pool->claims, &cursor->claim, &block->slots);
	add_cells(cells, block);
	add_slots(pool, block);
	return true;
}

bool dirty_covers(const struct offline_pool *pool, u32 volume, u64 sector)
{
	u64 address = aclb_volume_base(volume) + sector;

	return claims_cover(&pool->claims, address) || cells_cover(&pool->cells, address);
}

void dirty_read_cells(const struct offline_pool *pool, const struct dirty_block *block, u8 *data,
		      u8 *scratch, u64 *found)
{
	struct cell_run rest = block->cells, mirrors;

	while (cells_next_mirrors(&rest, &mirrors)) {
		unsigned int first = cell_offset(&pool->cells, mirrors.first);
		u8 twice, wanted = mirrors_dirty(mirrors, &twice);

		/* Mirrors were written alike, so one that has been cleaned will do as well. */
		for_each_cell(cell, mirrors) {
			if (!wanted || !cell_read(pool, cell, scratch))
				continue;
			for (size_t i = 0; i < cell->sectors; i++) {
				if (!(wanted & BIT(i)))
					continue;
				memcpy(data + (first + i) * ACLB_SECTOR_BYTES,
				       scratch + i * ACLB_SECTOR_BYTES, ACLB_SECTOR_BYTES);
				add_bit(found, first + i);
			}
			wanted &= ~(BIT(cell->sectors) - 1);
		}
	}
}
