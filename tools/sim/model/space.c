// SPDX-License-Identifier: GPL-2.0-only
/* Giving a block a slot: on which member, and in place of what. */

#include "pool.h"

static u32 place_of(const struct model *model, const struct slot *slot)
{
	return slot_number(model, slot) - 1 - model->members[slot->member].first_slot;
}

static void lru_remove(struct model *model, struct slot *slot)
{
	*(slot->older ? &slot_at(model, slot->older)->newer : &model->oldest) = slot->newer;
	*(slot->newer ? &slot_at(model, slot->newer)->older : &model->newest) = slot->older;
}

static void lru_add(struct model *model, struct slot *slot)
{
	u32 number = slot_number(model, slot);

	slot->older = model->newest;
	slot->newer = 0;
	*(model->newest ? &slot_at(model, model->newest)->newer : &model->oldest) = number;
	model->newest = number;
}

void space_settle(struct model *model, struct slot *slot)
{
	bool dirty = sectors_count(slot_dirty(model, slot), 0, model->block_sectors);
	bool held = slot_is_dirty(model, slot);

	model->dirty_slots += dirty - held;
	/* The baseline's list has only what can be evicted. */
	if (model->spec->lru && dirty != held)
		(dirty ? lru_remove : lru_add)(model, slot);
	aclb_clock_move(&model->members[slot->member].clock, place_of(model, slot),
			dirty ? ACLB_HELD : slot->usage.queue);
}

void space_advise(struct model *model, const struct io *io, struct slot *slot)
{
	if (model->spec->lru) {
		if (!slot_is_dirty(model, slot)) {
			lru_remove(model, slot);
			lru_add(model, slot);
		}
	} else if (aclb_usage_demote(&slot->usage, io->advice.demote)) {
		model->totals->classes[io->advice.class].demoted_blocks += io->advice.demote;
		space_settle(model, slot);
	}
}

void space_free(struct model *model, struct slot *slot)
{
	if (slot_is_dirty(model, slot))
		model->dirty_slots--;
	else if (model->spec->lru)
		lru_remove(model, slot);
	index_unlink(model, slot);
	aclb_clock_move(&model->members[slot->member].clock, place_of(model, slot), ACLB_FREE);
}

/* The members with a free slot, or if @evicting, with any to give. */
static u64 members_with_room(const struct model *model, bool evicting)
{
	u64 members = 0;
	unsigned int i;

	for (i = 0; i < model->spec->nr_members; i++)
		if (aclb_clock_offers(&model->members[i].clock, evicting))
			members |= BIT_ULL(i);
	return members;
}

static int choose_member(struct model *model, const struct io *io, enum aclb_purpose purpose,
			 const struct slot *sibling)
{
	const struct stream *stream = io->stream;
	bool whole = purpose == ACLB_FOR_READ || purpose == ACLB_FOR_GUESS;
	struct aclb_place_request request = {
		.allowed = members_with_room(model, !model->spec->lru &&
						    (io->advice.promote || sibling)),
		.preferred = aclb_tiering_members(&io->advice, model->params),
		.bytes = sectors_to_bytes(whole ? model->block_sectors : io->end - io->first),
		.random_share = stream->dispersion.verdict.random_share,
		.regime = aclb_regime_now(&stream->dispersion.verdict, stream->sample.bytes),
	};
	int member;

	if (sibling)
		request.allowed &= ~BIT_ULL(sibling->member);
	if (!request.allowed)
		return ACLB_BYPASS;

	monitor_epoch(model);
	model->random = model->random * 6364136223846793005ULL + 1;
	request.random = model->random >> 32;
	member = aclb_place_fairly(&model->plan, model->params, &model->tally, &model->turnover,
				   &request, purpose == ACLB_FOR_DIRTY_WRITE);
	if (member != ACLB_BYPASS)
		model->totals->placed_blocks[request.regime]++;
	return member;
}

static u32 find_place(struct model *model, unsigned int index)
{
	struct member *member = &model->members[index];
	struct slot *victim = NULL;
	u32 place;

	if (member->clock.count[ACLB_FREE])
		return aclb_clock_next(&member->clock, ACLB_FREE);

	aclb_turnover_charge(&model->turnover, index, member->clock.slots);
	do {
		place = aclb_clock_candidate(&member->clock, &model->ghosts, !victim);
		victim = slot_at(model, member->first_slot + place + 1);
	} while (aclb_clock_spares(&member->clock, place, &victim->usage));
	aclb_ghosts_note_eviction(&model->ghosts, victim->block, &victim->usage);
	index_unlink(model, victim);
	if (model->spec->lru)
		lru_remove(model, victim);
	return place;
}

/* An empty slot for @block, not yet in the index. */
static struct slot *take_slot(struct model *model, unsigned int member, u64 block,
			      struct aclb_usage usage)
{
	u32 place = find_place(model, member);
	struct slot *slot = slot_at(model, model->members[member].first_slot + place + 1);

	aclb_clock_move(&model->members[member].clock, place, usage.queue);
	memset(slot, 0, model->slot_bytes);
	slot->block = block;
	slot->usage = usage;
	slot->member = member;
	if (model->spec->lru)
		lru_add(model, slot);
	return slot;
}

struct slot *space_duplicate(struct model *model, struct slot *slot, unsigned int member)
{
	struct slot *copy;

	if (!aclb_clock_has_room(&model->members[member].clock))
		return NULL;
	copy = take_slot(model, member, slot->block, slot->usage);
	index_link(model, copy, slot);
	copy->owner = slot->owner;
	copy->ready_ns = slot->ready_ns;
	memcpy(copy->bits, slot->bits, model->slot_bytes - sizeof(*slot));
	space_settle(model, copy);
	return copy;
}

struct slot *space_allocate(struct model *model, const struct io *io, u64 block,
			    enum aclb_purpose purpose, struct slot *sibling)
{
	struct slot *slot;
	int member;

	if (model->spec->lru && model->oldest && slot_at(model, model->oldest) != sibling &&
	    !members_with_room(model, false))
		space_free(model, slot_at(model, model->oldest));
	member = choose_member(model, io, purpose, sibling);
	if (member == ACLB_BYPASS)
		return NULL;

	slot = take_slot(model, member, block, aclb_ghosts_admit(&model->ghosts, block, purpose));
	index_link(model, slot, sibling);
	slot->owner = io->stream->index;
	model->totals->members[member].placed_blocks++;
	if (!sibling) {
		aclb_tiering_promoted(&io->advice, member, model_seconds(model));
		model->totals->classes[io->advice.class].promoted_blocks++;
	}
	return slot;
}
