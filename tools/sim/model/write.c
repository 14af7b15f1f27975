// SPDX-License-Identifier: GPL-2.0-only
/* Writes, in each mode. */

#include "pool.h"

/* A write goes to slots or to cells. */
struct targets {
	u64 members;
	struct append append;
};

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
		struct slot *slot = copies_fullest(model, index_find(model, io->block),
						   market_takers(model) & ~*targets);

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

static bool suits_cells(const struct model *model, const struct io *io)
{
	return append_allowed(model) &&
	       aclb_paging_suits_write(&io->request, false, model->block_sectors);
}

/* Whether a piece of a long run is to go to the origin alone. */
static bool spills(struct model *model, const struct io *io)
{
	struct origin *origin = &io->volume->origin;
	u64 in_flight = device_in_flight(&origin->device);
	u32 wait_ns = U32_MAX;
	unsigned int i;

	monitor_epoch(model);
	aclb_for_each_id(i, model->all_members)
		wait_ns = min(wait_ns, aclb_route_queue_ns(&model->members[i].pace,
							   &model->members[i].load));
	if (!aclb_cleaning_wanted(dirty_level(model), 100, model->spec->settings.dirty_high) &&
	    !aclb_route_spills_write(&origin->run, model->params, &io->request, wait_ns,
				     in_flight * (io->end - io->first)))
		return false;
	origin->streaming_until_ns = model->now_ns + ACLB_STREAM_MS * NSEC_PER_MSEC;
	return true;
}

/* A block never has dirty data of both kinds, so one that has some decides. */
static bool target_write_back(struct model *model, const struct io *io, struct targets *targets,
			      bool spilling)
{
	unsigned int copies = model->spec->settings.dirty_copies;
	bool paged = cells_are_dirty(model, io->block);
	struct slot *slot;

	for (slot = index_find(model, io->block); slot; slot = index_next(model, slot)) {
		if (!slot->dirty)
			continue;
		slot->pins++;
		targets->members |= BIT_ULL(slot->member);
	}
	if (!targets->members && !paged && spilling)
		return false;
	if (!targets->members && !paged && is_crowded(model, io->volume)) {
		io->volume->record->over_share_blocks++;
		return false;
	}
	if (!targets->members && (paged || suits_cells(model, io)) &&
	    append_reserve(model, io, &targets->append, copies, ACLB_FOR_DIRTY_WRITE))
		return true;
	return !paged && add_targets(model, io, &targets->members, copies, ACLB_FOR_DIRTY_WRITE);
}

static void target_write_through(struct model *model, const struct io *io, struct targets *targets)
{
	enum aclb_kind kind = aclb_write_kind(is_cached(model, io->block),
					      aclb_paging_suits_write(&io->request, false,
								      model->block_sectors));

	if (market_judge(model, io, io->block, kind, 0) != ACLB_KEEP_ALL)
		return;
	if (index_find(model, io->block) || !suits_cells(model, io) ||
	    !append_reserve(model, io, &targets->append, 1, ACLB_FOR_CLEAN_WRITE))
		add_targets(model, io, &targets->members, 1, ACLB_FOR_CLEAN_WRITE);
}

static void store(struct model *model, struct io *io, struct slot *slot, bool dirty)
{
	sectors_change(slot->bits, io->first, io->end, true);
	if (dirty) {
		sectors_change(slot_dirty(model, slot), io->first, io->end, true);
		space_settle(model, slot);
	} else if (!slot->usage.guess) {
		slot->usage.guess = ACLB_GUESS_WATCHED;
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
			sectors_change(slot_dirty(model, slot), io->first, io->end, false);
			space_settle(model, slot);
		}
	}
}

static bool is_worth_writing_back(struct model *model, const struct io *io)
{
	bool waived = market_is_waived(model);

	return aclb_price_absorbs(&model->market.price, &io->volume->origin.arm, &io->request,
				  false, model->spec->settings.dirty_copies) || waived;
}

/* Whether a budget keeps a write, which may be @dear, from dirty data that it would replace. */
static bool evades(const struct model *model, const struct io *io, bool dear)
{
	const struct aclb_price *price = &model->market.price;

	for (struct slot *slot = index_find(model, io->block); slot; slot = index_next(model, slot))
		if (slot->dirty && (price->spent & BIT_ULL(slot->member)))
			return true;
	return dear && price->strained;
}

bool write_piece(struct model *model, struct io *io)
{
	enum aclb_mode mode = model->spec->settings.mode;
	struct slot *slot = index_find(model, io->block);
	struct targets targets = { .append = { .first = io->first, .end = io->end } };
	bool cached = is_cached(model, io->block), back;
	bool dear = mode == ACLB_WRITEBACK && !is_worth_writing_back(model, io);
	bool evading = mode == ACLB_WRITEBACK && evades(model, io, dear);
	bool spilling = dear || evading ||
			(mode == ACLB_WRITEBACK && io->advice.streams && spills(model, io));
	u64 sectors[MAX_BLOCK_WORDS] = {};

	fill_spoil(model, io);
	cleaner_spoil(io);
	if (slot)
		rebalance_note(model, io, slot);

	back = mode == ACLB_WRITEBACK && !evading &&
	       target_write_back(model, io, &targets, spilling);
	if (!back) {
		origin_io(model, &io->errand, io->block, io->first, io->end);
		if ((mode == ACLB_WRITEBACK && !spilling) || mode == ACLB_WRITETHROUGH)
			target_write_through(model, io, &targets);
	}
	model->totals->classes[io->advice.class].bypassed_blocks +=
		!cached && !targets.members && !targets.append.nr_copies;
	update_copies(model, io, targets.members, back);

	sectors_change(sectors, io->first, io->end, true);
	cells_forget(model, io->block, sectors);
	append_write(model, &io->errand, &targets.append);
	append_finish(model, &targets.append, sectors, back);
	cells_release_dead(model, io->block);
	return cached;
}
