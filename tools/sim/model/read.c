// SPDX-License-Identifier: GPL-2.0-only
/* A read is a hit, joins a fill, starts one, or goes to the origin. */

#include "pool.h"

/* For when no copy has all of it, and no fill will. */
static void read_uncached(struct model *model, struct errand *errand, u64 block,
			  unsigned int first, unsigned int end)
{
	struct slot *slot = copies_fullest(model, index_find(model, block), model->all_members);
	unsigned int start, stop = first;

	if (slot && sectors_count(slot_dirty(model, slot), first, end)) {
		for (; sectors_next_run(slot->bits, &start, &stop, end); first = stop) {
			if (first < start)
				origin_io(model, errand, block, first, start);
			member_io(model, errand, slot, start, stop);
		}
	}
	if (first < end)
		origin_io(model, errand, block, first, end);
}

void read_again(struct model *model, struct io *io, u64 block, unsigned int first,
		unsigned int end)
{
	struct slot *slot = copies_choose(model, block, first, end);

	if (slot)
		member_io(model, &io->errand, slot, first, end);
	else
		read_uncached(model, &io->errand, block, first, end);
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

bool read_piece(struct model *model, struct io *io)
{
	struct slot *slot = copies_choose(model, io->block, io->first, io->end);

	if (slot)
		serve_hit(model, io, slot);
	/* An earlier piece may have had this one fetched. */
	if (slot || fill_join(model, io))
		return io->block >= io->fetched_until;
	if (model->spec->settings.mode != ACLB_PASSTHROUGH && fill_start(model, io))
		return false;

	model->totals->classes[io->advice.class].bypassed_blocks += !index_find(model, io->block);
	read_uncached(model, &io->errand, io->block, io->first, io->end);
	return false;
}
