// SPDX-License-Identifier: GPL-2.0-only
/* A block's copies: which one to read, which to keep, and dropping them. */

#include "pool.h"

u64 copies_cost(const struct model *model, const struct slot *slot)
{
	return aclb_route_cost(&model->members[slot->member].pace, slot->pins);
}

struct view copies_view(const struct model *model, u64 block)
{
	struct view view = {};

	for (struct slot *slot = index_find(model, block); slot; slot = index_next(model, slot)) {
		for (unsigned int i = 0; i < model->block_words; i++) {
			view.valid[i] |= slot->bits[i];
			view.dirty[i] |= slot_dirty(model, slot)[i];
		}
	}
	cells_view(model, block, &view);
	return view;
}

struct slot *copies_choose(struct model *model, u64 block, unsigned int first, unsigned int end)
{
	struct slot *slot, *best = NULL;

	for (slot = index_find(model, block); slot; slot = index_next(model, slot)) {
		if (sectors_count(slot->bits, first, end) < end - first)
			continue;
		if (best)
			monitor_epoch(model);
		if (!best || copies_cost(model, slot) < copies_cost(model, best))
			best = slot;
	}
	return best;
}

bool copies_spill(struct model *model, const struct io *io, struct slot *slot)
{
	struct member *member = &model->members[slot->member];
	const struct origin *origin = &io->volume->origin;
	u64 limit_ns = (u64)model->params->move.spill_wait * NSEC_PER_USEC;

	if (!limit_ns)
		return false;
	limit_ns = max_t(u64, limit_ns, origin->pace.unloaded_ns);
	/* Epochs take most of the model's time, and only a long wait makes one matter here. */
	if (member->pace.slow || member->device.latency_ns > limit_ns)
		monitor_epoch(model);
	return member->pace.slow && !sectors_count(slot_dirty(model, slot), io->first, io->end) &&
	       aclb_route_spills(&member->pace, &origin->pace, device_in_flight(&origin->device));
}

struct slot *copies_fullest(const struct model *model, struct slot *slot, u64 members)
{
	struct slot *fullest = NULL;

	for (; slot; slot = index_next(model, slot))
		if ((members & BIT_ULL(slot->member)) &&
		    (!fullest || valid_sectors(model, slot) > valid_sectors(model, fullest)))
			fullest = slot;
	return fullest;
}

void copies_drop_clean(struct model *model, struct slot *slot)
{
	for (unsigned int i = 0; i < model->block_words; i++)
		slot->bits[i] &= slot_dirty(model, slot)[i];
	space_settle(model, slot);
}
