// SPDX-License-Identifier: GPL-2.0-only
/* Finding a block's cells, and changing what they hold. */

#include "pool.h"

#define MAX_DEAD_CELLS	32	/* of one block, as in the module */

static struct cell **chain_of(const struct model *model, u64 block)
{
	return &model->cell_chains[(block * GOLDEN_RATIO >> 32) * model->nr_slots >> 32];
}

static struct cell *find_from(struct cell *cell, u64 block)
{
	while (cell && cell->block != block)
		cell = cell->next;
	return cell;
}

struct cell *cells_find(const struct model *model, u64 block)
{
	return model->nr_ledgers ? find_from(*chain_of(model, block), block) : NULL;
}

static struct cell *next_of(const struct cell *cell)
{
	return find_from(cell->next, cell->block);
}

void cells_link(struct model *model, struct cell *cell)
{
	cell->next = *chain_of(model, cell->block);
	*chain_of(model, cell->block) = cell;
	volume_of(model, cell->block)->used_cells++;
}

void cells_unlink(struct model *model, struct cell *cell)
{
	struct cell **link = chain_of(model, cell->block);

	while (*link != cell)
		link = &(*link)->next;
	*link = cell->next;
	volume_of(model, cell->block)->used_cells--;
}

u8 cell_mask(const struct cell *cell, const u64 *sectors)
{
	unsigned int word = cell->first / 64, bit = cell->first % 64;
	bool straddles = bit + ACLB_CELL_SECTORS > 64 && word + 1 < MAX_BLOCK_WORDS;

	return sectors[word] >> bit | (straddles ? sectors[word + 1] << (64 - bit) : 0);
}

static void add_mask(u64 *sectors, const struct cell *cell, u64 mask)
{
	unsigned int word = cell->first / 64, bit = cell->first % 64;

	sectors[word] |= mask << bit;
	if (bit && mask >> (64 - bit))
		sectors[word + 1] |= mask >> (64 - bit);
}

void cells_view(const struct model *model, u64 block, struct view *view)
{
	for (const struct cell *cell = cells_find(model, block); cell; cell = next_of(cell)) {
		add_mask(view->valid, cell, cell->valid);
		add_mask(view->dirty, cell, cell->dirty);
	}
}

void cells_clean(const struct model *model, u64 block, u64 members, u64 *sectors)
{
	for (const struct cell *cell = cells_find(model, block); cell; cell = next_of(cell))
		if (members & BIT_ULL(cell->segment->slot->member))
			add_mask(sectors, cell, cell->valid & ~cell->dirty);
}

u64 cells_locate(const struct model *model, u64 block)
{
	u64 members = 0;

	for (const struct cell *cell = cells_find(model, block); cell; cell = next_of(cell)) {
		if (!cell->valid || cell->dirty)
			continue;
		if (cell->was_read)
			return BIT_ULL(cell->segment->slot->member);
		members = members ?: BIT_ULL(cell->segment->slot->member);
	}
	return members;
}

bool cells_are_dirty(const struct model *model, u64 block)
{
	const struct cell *cell = cells_find(model, block);

	while (cell && !cell->dirty)
		cell = next_of(cell);
	return cell;
}

struct cell *cells_source(const struct model *model, u64 block, unsigned int first,
			  unsigned int *end)
{
	struct cell *cell, *best = NULL;

	for (cell = cells_find(model, block); cell; cell = next_of(cell))
		if (first - cell->first < ACLB_CELL_SECTORS &&
		    (cell->valid & BIT(first - cell->first)) &&
		    (!best || copies_cost(model, cell->segment->slot) <
			      copies_cost(model, best->segment->slot)))
			best = cell;
	if (best)
		*end = min_t(unsigned int, *end,
			     first + __ffs64(~(u64)best->valid >> (first - best->first)));
	return best;
}

void cells_note_read(struct model *model, const struct io *io)
{
	bool unread = false;

	for (struct cell *cell = cells_find(model, io->block); cell; cell = next_of(cell)) {
		if (!cell->valid || cell->first >= io->end ||
		    cell->first + (unsigned int)fls64(cell->valid) <= io->first)
			continue;
		unread |= !cell->was_read;
		cell->was_read = true;
	}
	if (unread)
		market_hit(model, io, false);
}

void cells_forget(struct model *model, u64 block, const u64 *sectors)
{
	struct cell *cell, *next;

	for (cell = cells_find(model, block); cell; cell = next) {
		u8 mask = cell->valid & cell_mask(cell, sectors);
		bool dies = cell->dirty && mask == cell->valid;

		next = next_of(cell);
		if (!mask)
			continue;
		cell->valid &= ~mask;
		cell->dirty &= ~mask;
		if (dies)
			cell_set_dead(model, cell, true);
		else
			cell_settle(model, cell);
	}
}

void cells_release_dead(struct model *model, u64 block)
{
	struct cell *cell, *next;
	unsigned int dead = 0;

	for (cell = cells_find(model, block); cell; cell = next_of(cell))
		dead += cell->dead;
	if (!dead || (dead <= MAX_DEAD_CELLS && cells_are_dirty(model, block)))
		return;
	for (cell = cells_find(model, block); cell; cell = next) {
		next = next_of(cell);
		if (cell->dead)
			cell_set_dead(model, cell, false);
	}
}

void cells_mark_clean(struct model *model, u64 block, const u64 *sectors)
{
	u64 kept[MAX_BLOCK_WORDS] = {};
	struct cell *cell, *next;

	for (cell = cells_find(model, block); cell; cell = next) {
		next = next_of(cell);
		cell->dirty &= ~cell_mask(cell, sectors);
		/* Clean data needs just one copy. */
		cell->valid &= cell->dirty | ~cell_mask(cell, kept);
		add_mask(kept, cell, cell->valid);
		cell_settle(model, cell);
	}
	cells_release_dead(model, block);
}
