// SPDX-License-Identifier: GPL-2.0-only
/* Giving a block a slot, and keeping each slot in its queue.  The baseline's list is here too. */

#include "pool.h"

static void lru_remove(struct model *model, struct slot *slot)
{
	*(slot->older ? &slot_at(model, slot->older)->newer : &model->space.oldest) = slot->newer;
	*(slot->newer ? &slot_at(model, slot->newer)->older : &model->space.newest) = slot->older;
}

static void lru_add(struct model *model, struct slot *slot)
{
	u32 number = slot_number(model, slot);

	slot->older = model->space.newest;
	slot->newer = 0;
	*(slot->older ? &slot_at(model, slot->older)->newer : &model->space.oldest) = number;
	model->space.newest = number;
}

void space_settle(struct model *model, struct slot *slot)
{
	bool dirty = sectors_count(slot_dirty(model, slot), 0, model->block_sectors);
	enum aclb_queue queue = dirty ? ACLB_CLAIMED : slot->usage.queue;

	model->space.dirty_slots += dirty - slot->dirty;
	volume_of(model, slot->block)->dirty_slots += dirty - slot->dirty;
	/* The baseline's list has only what can be evicted. */
	if (model->spec->lru && dirty != slot->dirty)
		(dirty ? lru_remove : lru_add)(model, slot);
	slot->dirty = dirty;

	if (!slot->pins && !valid_sectors(model, slot)) {
		queue = ACLB_FREE;
		index_unlink(model, slot);
		if (model->spec->lru)
			lru_remove(model, slot);
	}
	aclb_clock_move(&model->members[slot->member].clock, slot_nr(model, slot), queue);
}

void space_unpin(struct model *model, struct slot *slot)
{
	if (--slot->pins)
		return;
	if (slot->lent)
		segment_settle(model, slot);
	else if (!valid_sectors(model, slot))
		space_settle(model, slot);
}

void space_advise(struct model *model, const struct io *io, struct slot *slot)
{
	if (model->spec->lru) {
		if (!slot->dirty) {
			lru_remove(model, slot);
			lru_add(model, slot);
		}
	} else if (aclb_usage_demote(&slot->usage, io->advice.demote)) {
		model->totals->classes[io->advice.class].demoted_blocks += io->advice.demote;
		space_settle(model, slot);
	}
}

void space_note_read(struct model *model, const struct io *io, struct slot *slot)
{
	if (slot->usage.guess) {
		aclb_prefetch_used(&io->volume->stream.prefetch, slot->usage.guess);
		slot->usage.guess = market_hit(model, io, true) ? ACLB_GUESS_WATCHED : 0;
	}
	aclb_usage_note(&slot->usage, io->first, io->end);
	space_advise(model, io, slot);
}

/* The baseline evicts before it places.  Returns those of @members that then have a free slot. */
static u64 lru_make_room(struct model *model, u64 members)
{
	u64 with_room = aclb_members_with_room(&model->space.allocator, members, false);
	struct slot *slot = slot_at(model, model->space.oldest);

	if (with_room || !aclb_members_with_room(&model->space.allocator, members, true))
		return with_room;
	while (slot && (slot->pins || !(members & BIT_ULL(slot->member))))
		slot = slot_at(model, slot->newer);
	if (!slot)
		return 0;
	copies_drop_clean(model, slot);
	return BIT_ULL(slot->member);
}

int space_choose(struct model *model, const struct io *io, struct aclb_new_copy *copy)
{
	struct aclb_place_request request;

	if (io) {
		copy->members &= market_takers(model);
		copy->advice = &io->advice;
		copy->verdict = &io->errand.stream->dispersion.verdict;
		copy->unfed_bytes = io->errand.stream->sample.bytes;
	}
	model->space.random = model->space.random * 6364136223846793005ULL + 1;
	request = aclb_allocation_request(&model->space.allocator, model->params, copy,
					  model->space.random >> 32);
	if (!request.allowed)
		return ACLB_BYPASS;
	monitor_epoch(model);
	return aclb_allocation_choose(&model->space.allocator, model->params, copy, &request);
}

struct search {
	struct aclb_search policy;
	struct model *model;
	unsigned int member;
};

static bool try_evict(struct aclb_search *policy, u32 slot_nr)
{
	struct search *search = container_of(policy, struct search, policy);
	struct slot *victim = slot_on(search->model, search->member, slot_nr);

	if (victim->lent)
		return segment_evict(search->model, victim);
	if (victim->pins ||
	    !aclb_search_evicts(policy, slot_nr, victim->block, &victim->usage, false))
		return false;
	index_unlink(search->model, victim);
	return true;
}

struct slot *space_take(struct model *model, struct stream *stream, unsigned int member,
			struct aclb_usage usage)
{
	struct aclb_clock *clock = &model->members[member].clock;
	struct search search = {
		{
			.clock = clock, .ghosts = &model->space.ghosts, .try_evict = try_evict,
			.returning = usage.queue == ACLB_MAIN, .needed = !stream,
		},
		model, member,
	};
	u32 slot_nr = aclb_search_slot(&search.policy,
				       stream ? stream->next_slot[member] : ACLB_NO_SLOT);
	struct slot *slot;

	if (slot_nr == ACLB_NO_SLOT)
		return NULL;
	if (stream)
		stream->next_slot[member] = slot_nr + 1;
	aclb_clock_move(clock, slot_nr, usage.queue);
	slot = slot_on(model, member, slot_nr);
	memset(slot, 0, model->slot_bytes);
	slot->usage = usage;
	slot->member = member;
	slot->pins = 1;
	if (model->spec->lru)
		lru_add(model, slot);
	return slot;
}

void space_count_copy(struct model *model, const struct io *io, unsigned int member, bool is_first)
{
	model->totals->members[member].placed_blocks++;
	model->totals->classes[io->advice.class].promoted_blocks += is_first;
}

struct slot *space_allocate(struct model *model, const struct io *io, u64 block,
			    struct aclb_new_copy copy)
{
	struct stream *stream = io ? io->errand.stream : NULL;
	struct slot *sibling = index_find(model, block), *slot;
	int member;

	for (slot = sibling; slot; slot = index_next(model, slot))
		copy.members &= ~BIT_ULL(slot->member);
	if (model->spec->lru)
		copy.members = lru_make_room(model, copy.members);
	copy.has_sibling = sibling;
	member = space_choose(model, io, &copy);
	if (member == ACLB_BYPASS)
		return NULL;
	slot = space_take(model, stream, member,
			  aclb_allocation_usage(&model->space.ghosts, block, copy.purpose,
						sibling ? &sibling->usage : NULL));
	if (!slot)
		return NULL;

	slot->block = block;
	index_link(model, slot, sibling);
	if (io)
		space_count_copy(model, io, member, !sibling);
	if (io && !sibling)
		aclb_admission_promoted(&io->advice, member, model_seconds(model));
	return slot;
}
