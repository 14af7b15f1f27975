// SPDX-License-Identifier: GPL-2.0-only
/*
 * A clean slot can be reused with no I/O, because after a crash its old record
 * is only a hint.  So eviction happens here, on the spot, and every clean slot
 * is part of its member's reserve.
 *
 * The blocks of a stream that has no more than its partition are sheltered.  Only
 * the stream itself evicts them, and while it has less, it tries others' first.
 */

#include <linux/random.h>

#include "block.h"
#include "io.h"
#include "trace.h"

/* Bounds the time with interrupts off.  The next search goes on from there. */
#define MAX_CANDIDATES	256

void aclb_space_set_plan(struct aclb_pool *pool, const struct aclb_plan *plan)
{
	struct aclb_placer *placer = &pool->placer;

	spin_lock_irq(&placer->lock);
	placer->plan = plan;
	WRITE_ONCE(placer->sheltered, 0);
	aclb_tally_reset(&placer->tally, plan, aclb_params(pool->config));
	spin_unlock_irq(&placer->lock);
}

unsigned long aclb_space_clogged(struct aclb_pool *pool)
{
	unsigned long flags, clogged;

	spin_lock_irqsave(&pool->placer.lock, flags);
	clogged = pool->placer.plan->clogged;
	spin_unlock_irqrestore(&pool->placer.lock, flags);
	return clogged;
}

/* What tiering would not promote may still have space that is free, or its stream's due. */
static unsigned long members_with_room(struct aclb_block *block,
				       const struct aclb_applicant *applicant)
{
	const struct aclb_advice *advice = applicant->advice;
	struct aclb_pool *pool = block->pool;
	unsigned long members = aclb_active_members(pool) & ~applicant->shunned &
				~aclb_block_members(block, 0);
	bool evicting = !advice || advice->promote || aclb_first_copy(block) ||
			aclb_stream_shortfall(applicant->stream) > 0;
	unsigned long with_room = 0;
	unsigned int i;

	for_each_set_bit(i, &members, pool->nr_members)
		if (aclb_clock_offers(&pool->members[i].clock, evicting))
			with_room |= BIT(i);
	return with_room & ~READ_ONCE(pool->placer.sheltered) ?: with_room;
}

static struct aclb_member *choose_member(struct aclb_block *block,
					 const struct aclb_applicant *applicant)
{
	const struct aclb_params *params = aclb_params(block->pool->config);
	const struct aclb_advice *advice = applicant->advice;
	struct aclb_stream *stream = applicant->stream;
	struct aclb_pool *pool = block->pool;
	struct aclb_placer *placer = &pool->placer;
	struct aclb_place_request request = {
		.allowed = members_with_room(block, applicant),
		.preferred = advice ? aclb_tiering_members(advice, params) : 0,
		.bytes = to_bytes(applicant->sectors),
		.random = get_random_u32(),
		.regime = stream ? aclb_stream_regime(stream) : ACLB_CALM,
		.random_share = stream ? aclb_stream_random_share(stream) : ACLB_MILLI,
	};
	struct aclb_member *member = NULL;
	int index;

	if (!request.allowed)
		return NULL;

	spin_lock(&placer->lock);
	index = aclb_place_fairly(placer->plan, params, &placer->tally, &placer->turnover,
				  &request, applicant->purpose == ACLB_FOR_DIRTY_WRITE);
	if (index != ACLB_BYPASS) {
		member = &pool->members[index];
		member->placed++;
		if (stream)
			placer->placed[request.regime]++;
		if (!READ_ONCE(member->clock.count[ACLB_FREE]))
			aclb_turnover_charge(&placer->turnover, index,
					     member->clock.slots);
	}
	spin_unlock(&placer->lock);

	if (stream)
		trace_aclb_place(pool, stream, block->number, request.regime, index);
	return member;
}

/* A search of one member for a slot to evict. */
struct search {
	struct aclb_member *member;
	struct aclb_stream *stream;	/* that it is for; NULL for the pool */
	struct aclb_shard *own_shard;	/* which is locked */
	bool pressed;			/* it has used half of its tries */
	bool met_shelter;		/* with the last candidate */
	bool any_shelter;
};

static bool is_sheltered(const struct search *search, const struct aclb_slot *victim)
{
	struct aclb_stream *owner = aclb_stream_of_tag(&search->member->pool->streams,
						       victim->owner);
	long shortfall = aclb_stream_shortfall(owner);

	if (owner == search->stream)
		return shortfall > 0 && !search->pressed;
	/* Mirroring and draining must get through. */
	return shortfall >= 0 && (search->stream || !search->pressed);
}

/* With the member's lock, and that of the victim's shard. */
static bool evict(struct search *search, u32 place, struct aclb_slot *victim)
{
	struct aclb_member *member = search->member;
	struct aclb_pool *pool = member->pool;

	/*
	 * The flag is for a copy of a block in our own shard, which its holder
	 * has dirtied but not yet moved.
	 */
	if (atomic_read(&victim->pins) || (victim->flags & ACLB_SLOT_CLAIMED) ||
	    aclb_clock_spares(&member->clock, place, &victim->usage))
		return false;
	if (is_sheltered(search, victim)) {
		aclb_clock_shelter(&member->clock, place, &victim->usage);
		search->met_shelter = true;
		search->any_shelter = true;
		return false;
	}
	aclb_ghosts_note_eviction(&pool->index.ghosts, victim->block, &victim->usage);
	aclb_slot_evict(pool, victim);
	return true;
}

/* With the member's lock. */
static bool try_evict(struct search *search, u32 place)
{
	struct aclb_index *index = &search->member->pool->index;
	struct aclb_slot *victim = aclb_slot_at(index, search->member->first_slot + place);
	u64 number = READ_ONCE(victim->block);
	struct aclb_shard *shard;
	bool evicted;

	/* It is on its way into or out of the index. */
	if (number == ACLB_NO_BLOCK)
		return false;

	shard = aclb_shard_of(index, aclb_bucket_of(index, number));
	if (shard == search->own_shard)
		return evict(search, place, victim);
	if (!spin_trylock(&shard->lock))
		return false;
	evicted = evict(search, place, victim);
	spin_unlock(&shard->lock);
	return evicted;
}

/* With the member's lock. */
static u32 find_place(struct aclb_member *member, struct aclb_stream *stream,
		      struct aclb_shard *own_shard)
{
	struct search search = { member, stream, own_shard };
	struct aclb_clock *clock = &member->clock;
	unsigned int tries;

	if (clock->count[ACLB_FREE])
		return aclb_clock_next_free(clock, stream ? stream->next_place[member->index] :
							    ACLB_NO_SLOT);
	if (!aclb_clock_has_room(clock))
		return ACLB_NO_SLOT;

	for (tries = 0; tries < MAX_CANDIDATES; tries++) {
		/* The main queue may be all sheltered, and leave probation below its share. */
		u32 place = search.met_shelter && clock->count[ACLB_PROBATION] ?
			    aclb_clock_next(clock, ACLB_PROBATION) :
			    aclb_clock_candidate(clock, &member->pool->index.ghosts, !tries);

		search.met_shelter = false;
		search.pressed = tries >= MAX_CANDIDATES / 2;
		if (try_evict(&search, place))
			return place;
	}
	if (search.any_shelter)
		set_bit(member->index, &member->pool->placer.sheltered);
	return ACLB_NO_SLOT;
}

struct aclb_slot *aclb_space_allocate(struct aclb_block *block,
				      const struct aclb_applicant *applicant)
{
	struct aclb_member *member = choose_member(block, applicant);
	struct aclb_stream *stream = applicant->stream;
	struct aclb_slot *sibling = aclb_first_copy(block), *slot;
	struct aclb_pool *pool = block->pool;
	struct aclb_usage usage;
	u32 place;

	if (!member)
		return NULL;
	usage = sibling ? sibling->usage :
			  aclb_ghosts_admit(&pool->index.ghosts, block->number, applicant->purpose);
	usage.guess = 0;

	spin_lock(&member->lock);
	place = find_place(member, stream, block->shard);
	if (place != ACLB_NO_SLOT) {
		aclb_clock_move(&member->clock, place, usage.queue);
		if (stream)
			stream->next_place[member->index] = place + 1;
	}
	spin_unlock(&member->lock);
	if (place == ACLB_NO_SLOT)
		return NULL;

	slot = aclb_slot_at(&pool->index, member->first_slot + place);
	aclb_slot_pin(slot);
	aclb_block_adopt(block, slot, usage,
			 sibling ? sibling->owner : aclb_stream_tag(stream));
	if (!sibling && applicant->advice) {
		aclb_tiering_promoted(applicant->advice, member->index, aclb_intake_seconds());
		aclb_intake_count(&pool->intake, applicant->advice, promoted_blocks);
	}
	return slot;
}

void aclb_space_advise(struct aclb_block *block, struct aclb_slot *slot,
		       const struct aclb_advice *advice)
{
	if (likely(!aclb_usage_demote(&slot->usage, advice->demote)))
		return;
	aclb_block_touch(block);
	if (advice->demote)
		aclb_intake_count(&block->pool->intake, advice, demoted_blocks);
}

/* A block that another stream brought in, or that is from before this table. */
static noinline void take_over(struct aclb_block *block, const struct aclb_slot *read, u16 tag)
{
	struct aclb_streams *streams = &block->pool->streams;
	struct aclb_stream *owner = aclb_stream_of_tag(streams, read->owner);
	struct aclb_slot *slot;

	if (owner && aclb_partition_slots(&owner->partition))
		return;
	aclb_for_each_copy(slot, block) {
		aclb_stream_add_slots(streams, slot->owner, -1);
		aclb_stream_add_slots(streams, tag, 1);
		slot->owner = tag;
	}
}

void aclb_space_note_read(struct aclb_block *block, struct aclb_slot *slot,
			  const struct aclb_io *io)
{
	if (unlikely(slot->usage.guess)) {
		struct aclb_stream *owner = aclb_stream_of_tag(&block->pool->streams, slot->owner);

		if (owner)
			aclb_prefetch_used(&owner->prefetch, slot->usage.guess);
		slot->usage.guess = 0;
	}
	if (unlikely(aclb_partition_slots(&io->stream->partition)))
		take_over(block, slot, aclb_stream_tag(io->stream));
	aclb_usage_note(&slot->usage, io->first, io->end);
	aclb_space_advise(block, slot, &io->advice);
}
