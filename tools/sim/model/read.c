// SPDX-License-Identifier: GPL-2.0-only
/* A read is a hit, joins a fill, starts one, or goes to the origin. */

#include "pool.h"

/* For when no slot has all of it, and no fill will. */
static void read_apart(struct model *model, struct errand *errand, u64 block, unsigned int first,
		       unsigned int end)
{
	const struct view view = copies_view(model, block);

	if (sectors_count(view.dirty, first, end) ||
	    sectors_count(view.valid, first, end) == end - first)
		gather_io(model, errand, block, first, end);
	else
		origin_io(model, errand, block, first, end);
}

void read_again(struct model *model, struct io *io, u64 block, unsigned int first,
		unsigned int end)
{
	struct slot *slot = copies_choose(model, block, first, end);

	if (slot)
		member_io(model, &io->errand, slot, first, end);
	else
		read_apart(model, &io->errand, block, first, end);
	origin_unplug(model, &io->errand);
}

static void serve_hit(struct model *model, struct io *io, struct slot *slot)
{
	space_note_read(model, io, slot);
	rebalance_note(model, io, slot);
	if (copies_spill(model, io, slot)) {
		model->totals->spilled_reads++;
		origin_io(model, &io->errand, io->block, io->first, io->end);
	} else {
		member_io(model, &io->errand, slot, io->first, io->end);
	}
}

/* Returns false unless the block's cells complete what its slots have. */
static bool serve_pages(struct model *model, struct io *io)
{
	struct slot *slot = index_find(model, io->block);
	unsigned int end = io->end;
	const struct cell *cell;
	struct view view;

	if (!cells_find(model, io->block))
		return false;
	cells_note_read(model, io);
	view = copies_view(model, io->block);
	if (sectors_count(view.valid, io->first, io->end) < io->end - io->first)
		return false;
	if (slot && sectors_count(slot->bits, io->first, io->end))
		space_note_read(model, io, slot);
	cell = cells_source(model, io->block, io->first, &end);
	if (cell && !cell->dirty)
		rebalance_note(model, io, cell->segment->slot);
	gather_io(model, &io->errand, io->block, io->first, io->end);
	return true;
}

bool read_piece(struct model *model, struct io *io)
{
	struct slot *slot = copies_choose(model, io->block, io->first, io->end);

	if (slot)
		serve_hit(model, io, slot);
	/* An earlier piece may have had this one fetched. */
	if (slot || serve_pages(model, io) || fill_join(model, io))
		return io->block >= io->fetched_until;
	if (model->spec->settings.mode != ACLB_PASSTHROUGH && fill_start(model, io))
		return false;

	model->totals->classes[io->advice.class].bypassed_blocks += !is_cached(model, io->block);
	read_apart(model, &io->errand, io->block, io->first, io->end);
	return false;
}
