// SPDX-License-Identifier: GPL-2.0-only
/* Writes, in each mode. */

#include "pool.h"

/*
 * @targets are the members whose copies a write goes to.  Those copies are pinned.
 * Returns false if there cannot be @count in all.
 */
static bool add_targets(struct model *model, const struct io *io, u64 *targets,
			unsigned int count, enum aclb_purpose purpose)
{
	const struct aclb_new_copy newcomer = {
		.purpose = purpose, .sectors = io->end - io->first, .members = model->all_members,
	};

	while (hweight64(*targets) < count) {
		struct slot *slot = copies_fullest(model, index_find(model, io->block), ~*targets);

		if (slot)
			slot->pins++;
		else
			slot = space_allocate(model, io, io->block, newcomer);
		if (!slot)
			return false;
		*targets |= BIT_ULL(slot->member);
	}
	return true;
}

static bool target_write_back(struct model *model, const struct io *io, u64 *targets)
{
	struct slot *slot;

	for (slot = index_find(model, io->block); slot; slot = index_next(model, slot)) {
		if (!slot->dirty)
			continue;
		slot->pins++;
		*targets |= BIT_ULL(slot->member);
	}
	if (!*targets && is_crowded(model, io->volume)) {
		io->volume->record->over_share_blocks++;
		return false;
	}
	return add_targets(model, io, targets, model->spec->settings.dirty_copies,
			   ACLB_FOR_DIRTY_WRITE);
}

static void store(struct model *model, struct io *io, struct slot *slot, bool dirty)
{
	sectors_change(slot->bits, io->first, io->end, true);
	if (dirty) {
		sectors_change(slot_dirty(model, slot), io->first, io->end, true);
		space_settle(model, slot);
	}
	space_advise(model, io, slot);
	member_io(model, &io->errand, slot, io->first, io->end);
	space_unpin(model, slot);
}

static void update_copies(struct model *model, struct io *io, u64 members, bool dirty)
{
	struct slot *slot, *next;

	for (slot = index_find(model, io->block); slot; slot = next) {
		next = index_next(model, slot);
		if (members & BIT_ULL(slot->member)) {
			store(model, io, slot, dirty);
		} else if (members) {
			/* Extra copies are for blocks that are only read. */
			model->totals->copies_dropped += !!valid_sectors(model, slot);
			copies_drop_clean(model, slot);
		} else {
			sectors_change(slot->bits, io->first, io->end, false);
			space_settle(model, slot);
		}
	}
}

bool write_piece(struct model *model, struct io *io)
{
	enum aclb_mode mode = model->spec->settings.mode;
	struct slot *cached = index_find(model, io->block);
	u64 targets = 0;
	bool back;

	fill_spoil(model, io);
	cleaner_spoil(io);
	if (cached)
		rebalance_note(model, io, cached);

	back = mode == ACLB_WRITEBACK && target_write_back(model, io, &targets);
	if (!back) {
		origin_io(model, &io->errand, io->block, io->first, io->end);
		if (mode == ACLB_WRITEBACK || mode == ACLB_WRITETHROUGH)
			add_targets(model, io, &targets, 1, ACLB_FOR_CLEAN_WRITE);
	}
	model->totals->classes[io->advice.class].bypassed_blocks += !cached && !targets;
	update_copies(model, io, targets, back);
	return cached;
}
