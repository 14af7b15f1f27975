// SPDX-License-Identifier: GPL-2.0-only
/* A block's copies: which one to read, and making and dropping them. */

#include "pool.h"

static u16 *readers_of(struct model *model, const struct slot *slot)
{
	return &model->readers[slot_number(model, slot) - 1];
}

static u64 cost_of(struct model *model, const struct slot *slot)
{
	struct member *member = &model->members[slot->member];

	/* This lets go of the readers that are done. */
	device_in_flight(&member->device, model->now_ns);
	return aclb_route_cost(&member->pace, *readers_of(model, slot));
}

struct slot *copies_choose(struct model *model, const struct io *io, struct slot *slot)
{
	struct slot *best = NULL;

	for (; slot; slot = index_next(model, slot)) {
		if (!sectors_all(slot->bits, io->first, io->end))
			continue;
		if (best)
			monitor_epoch(model);
		if (!best || cost_of(model, slot) < cost_of(model, best))
			best = slot;
	}
	return best;
}

bool copies_spill(struct model *model, struct slot *slot)
{
	struct member *member = &model->members[slot->member];
	u64 limit_ns = (u64)model->params->spill_wait * NSEC_PER_USEC;

	if (!limit_ns)
		return false;
	limit_ns = max_t(u64, limit_ns, model->origin_pace.unloaded_ns);
	/* Epochs take most of the model's time, and only a long wait makes one matter here. */
	if (member->pace.slow || member->device.latency_ns > limit_ns)
		monitor_epoch(model);
	return member->pace.slow && !slot_is_dirty(model, slot) &&
	       aclb_route_spills(&member->pace, &model->origin_pace,
				 device_in_flight(&model->origin, model->now_ns));
}

u64 copies_read(struct model *model, const struct io *io, const struct slot *slot)
{
	u64 done_ns = member_io(model, slot, io->stream, false, io->end - io->first);

	device_count_last(&model->members[slot->member].device, readers_of(model, slot));
	return done_ns;
}

static unsigned int valid_sectors(const struct model *model, const struct slot *slot)
{
	return sectors_count(slot->bits, 0, model->block_sectors);
}

struct slot *copies_keep_one(struct model *model, struct slot *slot, u64 *dropped)
{
	struct slot *other;

	while ((other = index_next(model, slot))) {
		bool fuller = valid_sectors(model, other) > valid_sectors(model, slot);

		space_free(model, fuller ? slot : other);
		if (fuller)
			slot = other;
		if (dropped)
			++*dropped;
	}
	return slot;
}

static struct slot *copy_on(struct model *model, u64 block, unsigned int member)
{
	struct slot *slot = index_find(model, block);

	while (slot && slot->member != member)
		slot = index_next(model, slot);
	return slot;
}

/* The write follows the read, so it takes as long as both. */
static u64 transfer(struct model *model, const struct slot *from, const struct slot *to)
{
	unsigned int sectors = valid_sectors(model, from);
	u64 read_ns;

	if (model->oracle)
		return 0;
	read_ns = member_io(model, from, NULL, false, sectors) - model->now_ns;
	return read_ns + member_io(model, to, NULL, true, sectors) - model->now_ns;
}

static void drop(struct model *model, struct slot *slot)
{
	if (slot_is_dirty(model, slot) || !index_next(model, index_find(model, slot->block)))
		return;
	space_free(model, slot);
	model->totals->copies_dropped++;
}

u64 copies_move(struct model *model, const struct aclb_move *move)
{
	bool adding = move->from == ACLB_NO_MEMBER;
	struct slot *from = adding ? index_find(model, move->block) :
				     copy_on(model, move->block, move->from);
	struct slot *to;
	u64 took_ns;

	if (!from)
		return 0;
	if (move->to == ACLB_NO_MEMBER) {
		drop(model, from);
		return 0;
	}
	if ((adding && slot_is_dirty(model, from)) || copy_on(model, move->block, move->to))
		return 0;
	to = space_duplicate(model, from, move->to);
	if (!to)
		return 0;

	took_ns = transfer(model, from, to);
	if (adding) {
		to->usage.guess = 0;
		model->totals->copies_added++;
	} else {
		space_free(model, from);
		model->totals->moved_blocks++;
	}
	return took_ns;
}
