// SPDX-License-Identifier: GPL-2.0-only
/* Writes, in each mode. */

#include "pool.h"

static void store(struct model *model, struct io *io, struct slot *slot, bool dirty)
{
	sectors_change(slot->bits, io->first, io->end, true);
	if (dirty) {
		sectors_change(slot_dirty(model, slot), io->first, io->end, true);
		space_settle(model, slot);
	}
	io->done_ns = max(io->done_ns,
			  member_io(model, slot, io->stream, true, io->end - io->first));
}

/* Returns false if it needs a mirror and there is no room for one. */
static bool write_back(struct model *model, struct io *io, struct slot *slot)
{
	struct slot *mirror = index_next(model, slot);

	if (!mirror && model->spec->settings.dirty_copies > 1) {
		mirror = space_allocate(model, io, io->block, ACLB_FOR_DIRTY_WRITE, slot);
		if (!mirror)
			return false;
	}
	origin_unplug(model, io);
	store(model, io, slot, true);
	if (mirror)
		store(model, io, mirror, true);
	return true;
}

bool write_piece(struct model *model, struct io *io)
{
	enum aclb_mode mode = model->spec->settings.mode;
	bool back = mode == ACLB_WRITEBACK, storing = back || mode == ACLB_WRITETHROUGH;
	struct slot *slot = index_find(model, io->block);
	bool hit = slot;

	readahead_drop(model, readahead_find(model, io->block));
	if (slot) {
		if (!slot_is_dirty(model, slot))
			slot = copies_keep_one(model, slot, &model->totals->copies_dropped);
		space_advise(model, io, slot);
		rebalance_note(model, io, slot);
	} else if (storing) {
		slot = space_allocate(model, io, io->block,
				      back ? ACLB_FOR_DIRTY_WRITE : ACLB_FOR_CLEAN_WRITE, NULL);
	}
	if (slot && back && write_back(model, io, slot))
		return hit;

	io->origin_sectors += io->end - io->first;
	if (!slot) {
		model->totals->classes[io->advice.class].bypassed_blocks++;
	} else if (storing) {
		store(model, io, slot, false);
	} else {
		sectors_change(slot->bits, io->first, io->end, false);
		if (!sectors_count(slot->bits, 0, model->block_sectors))
			space_free(model, slot);
	}
	return hit;
}
