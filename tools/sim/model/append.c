// SPDX-License-Identifier: GPL-2.0-only
/* Adding pages to the log.  Placement chooses the members, as for a whole block. */

#include "pool.h"

bool append_allowed(const struct model *model)
{
	return model->spec->settings.page_ram_mib && !model->spec->lru;
}

/* What is spare is kept for the blocks that cannot fall back on a slot. */
static void find_room(struct model *model, struct aclb_new_copy *copy, bool needed)
{
	for (unsigned int i = 0; i < model->spec->nr_members; i++) {
		const struct aclb_log_level *level = &model->members[i].log.level;

		segments_sweep(model, i);
		ledgers_tend(model, i);
		if (level->known > level->used &&
		    (needed || aclb_paging_has_spare(level) || ledgers_can_grow(model)))
			copy->members |= BIT_ULL(i);
		if (level->placed > level->used)
			copy->with_holes |= BIT_ULL(i);
	}
}

static struct aclb_new_copy new_copy(struct model *model, u64 block, const struct append *append,
				     enum aclb_purpose purpose)
{
	struct aclb_new_copy copy = {
		.purpose = purpose,
		.sectors = append->end - append->first,
		.slot_share = aclb_segment_cells(model->block_sectors) / append_cells(append),
		.has_sibling = cells_are_dirty(model, block),
	};

	find_room(model, &copy, copy.has_sibling);
	return copy;
}

static void link_copy(struct model *model, u64 block, const struct append *append,
		      struct cell *cell)
{
	for (unsigned int i = 0; i < append_cells(append); i++, cell++) {
		cell->block = block;
		cell->first = append->first + i * ACLB_CELL_SECTORS;
		cell->pending = true;
		cells_link(model, cell);
	}
}

bool append_reserve(struct model *model, const struct io *io, struct append *append,
		    unsigned int copies, enum aclb_purpose purpose)
{
	static const u64 nothing[MAX_BLOCK_WORDS];
	bool is_new = !is_cached(model, io->block);
	struct aclb_new_copy copy = new_copy(model, io->block, append, purpose);

	append->nr_copies = 0;
	while (append->nr_copies < copies) {
		int member = space_choose(model, io, &copy);
		struct cell *cell;

		if (member == ACLB_BYPASS) {
			append_finish(model, append, nothing, false);
			append->nr_copies = 0;
			return false;
		}
		copy.members &= ~BIT_ULL(member);
		cell = segments_take(model, io->errand.stream, member, append_cells(append));
		if (!cell)
			continue;
		link_copy(model, io->block, append, cell);
		append->copies[append->nr_copies++] = cell;
		copy.has_sibling = true;
	}
	for (unsigned int i = 0; i < copies; i++)
		space_count_copy(model, io, append->copies[i]->segment->slot->member, is_new && !i);
	return true;
}

bool append_reserve_on(struct model *model, u64 block, struct append *append, unsigned int member)
{
	struct aclb_new_copy copy = new_copy(model, block, append, ACLB_FOR_CLEAN_WRITE);

	copy.members &= BIT_ULL(member);
	if (space_choose(model, NULL, &copy) == ACLB_BYPASS)
		return false;
	append->copies[0] = segments_take(model, NULL, member, append_cells(append));
	if (!append->copies[0])
		return false;
	append->nr_copies = 1;
	link_copy(model, block, append, append->copies[0]);
	return true;
}

void append_write(struct model *model, const struct errand *errand, const struct append *append)
{
	/* An SSD is quickest with whole pages, so the last cell is filled up. */
	for (unsigned int i = 0; i < append->nr_copies; i++) {
		const struct cell *cell = append->copies[i];

		member_io(model, errand, cell->segment->slot, cell_offset(cell),
			  cell_offset(cell) + append_cells(append) * ACLB_CELL_SECTORS);
	}
}

void append_finish(struct model *model, const struct append *append, const u64 *sectors, bool dirty)
{
	for (unsigned int i = 0; i < append->nr_copies; i++) {
		for (unsigned int nr = 0; nr < append_cells(append); nr++) {
			struct cell *cell = append->copies[i] + nr;

			cell->pending = false;
			cell->valid = cell_mask(cell, sectors);
			cell->dirty = dirty ? cell->valid : 0;
			cell_settle(model, cell);
		}
	}
}
