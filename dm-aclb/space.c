// SPDX-License-Identifier: GPL-2.0-only
/*
 * A clean slot can be reused with no I/O, because after a crash its old record
 * is only a hint.  So eviction happens here, on the spot, and every clean slot
 * is part of its member's reserve.
 */

#include <linux/random.h>

#include "block.h"
#include "trace.h"

/* Bounds the time with interrupts off.  The next search goes on from there. */
#define MAX_CANDIDATES	256

void aclb_space_set_plan(struct aclb_pool *pool, const struct aclb_plan *plan)
{
	struct aclb_placer *placer = &pool->placer;

	spin_lock_irq(&placer->lock);
	placer->plan = plan;
	aclb_tally_reset(&placer->tally, plan, aclb_params(pool->config));
	spin_unlock_irq(&placer->lock);
}

static unsigned long members_with_room(struct aclb_pool *pool,
				       unsigned long members)
{
	unsigned long with_room = 0;
	unsigned int i;

	for_each_set_bit(i, &members, pool->nr_members)
		if (aclb_clock_has_room(&pool->members[i].clock))
			with_room |= BIT(i);
	return with_room;
}

static int place_among(struct aclb_pool *pool, struct aclb_place_request *request,
		       unsigned long members)
{
	request->allowed = members;
	return aclb_place(pool->placer.plan, aclb_params(pool->config),
			  &pool->placer.tally, request);
}

static struct aclb_member *choose_member(struct aclb_block *block,
					 struct aclb_stream *stream,
					 unsigned int sectors, bool dirty)
{
	struct aclb_pool *pool = block->pool;
	struct aclb_placer *placer = &pool->placer;
	struct aclb_place_request request = {
		.bytes = to_bytes(sectors),
		.random = get_random_u32(),
		.regime = stream ? aclb_stream_regime(stream) : ACLB_CALM,
		.random_share = stream ? aclb_stream_random_share(stream) : ACLB_MILLI,
	};
	unsigned long allowed = aclb_active_members(pool) & ~aclb_block_members(block, 0);
	unsigned long with_room = members_with_room(pool, allowed), fair;
	struct aclb_member *member = NULL;
	int index;

	if (!with_room)
		return NULL;

	spin_lock(&placer->lock);
	/* Absorbing a spike of writes matters more than evicting evenly. */
	fair = dirty && request.regime == ACLB_STRONG ? with_room :
	       aclb_turnover_fair(&placer->turnover, with_room);
	index = place_among(pool, &request, fair);
	if (index == ACLB_BYPASS && fair != with_room)
		index = place_among(pool, &request, with_room);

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

/* With the member's lock, and that of the victim's shard. */
static bool evict(struct aclb_member *member, u32 place, struct aclb_slot *victim)
{
	struct aclb_pool *pool = member->pool;

	/*
	 * The flag is for a copy of a block in our own shard, which its holder
	 * has dirtied but not yet moved.
	 */
	if (atomic_read(&victim->pins) || (victim->flags & ACLB_SLOT_CLAIMED) ||
	    aclb_clock_spares(&member->clock, place, &victim->usage))
		return false;
	aclb_ghosts_note_eviction(&pool->index.ghosts, victim->block, &victim->usage);
	aclb_slot_evict(pool, victim);
	return true;
}

/* With the member's lock, and that of @own_shard. */
static bool try_evict(struct aclb_member *member, u32 place,
		      struct aclb_shard *own_shard)
{
	struct aclb_index *index = &member->pool->index;
	struct aclb_slot *victim = aclb_slot_at(index, member->first_slot + place);
	u64 number = READ_ONCE(victim->block);
	struct aclb_shard *shard;
	bool evicted;

	/* It is on its way into or out of the index. */
	if (number == ACLB_NO_BLOCK)
		return false;

	shard = aclb_shard_of(index, aclb_bucket_of(index, number));
	if (shard == own_shard)
		return evict(member, place, victim);
	if (!spin_trylock(&shard->lock))
		return false;
	evicted = evict(member, place, victim);
	spin_unlock(&shard->lock);
	return evicted;
}

/* With the member's lock. */
static u32 find_place(struct aclb_member *member, u32 wanted,
		      struct aclb_shard *own_shard)
{
	struct aclb_clock *clock = &member->clock;
	unsigned int tries;

	if (clock->count[ACLB_FREE])
		return aclb_clock_next_free(clock, wanted);
	if (!aclb_clock_has_room(clock))
		return ACLB_NO_SLOT;

	for (tries = 0; tries < MAX_CANDIDATES; tries++) {
		u32 place = aclb_clock_candidate(clock);

		if (try_evict(member, place, own_shard))
			return place;
	}
	return ACLB_NO_SLOT;
}

struct aclb_slot *aclb_space_allocate(struct aclb_block *block,
				      struct aclb_stream *stream,
				      unsigned int sectors, bool dirty)
{
	struct aclb_member *member = choose_member(block, stream, sectors, dirty);
	struct aclb_slot *sibling = aclb_first_copy(block), *slot;
	struct aclb_pool *pool = block->pool;
	struct aclb_usage usage;
	u32 place;

	if (!member)
		return NULL;
	usage = sibling ? sibling->usage :
			  aclb_ghosts_admit(&pool->index.ghosts, block->number);

	spin_lock(&member->lock);
	place = find_place(member, stream ? stream->next_place[member->index] :
					    ACLB_NO_SLOT, block->shard);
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
	return slot;
}
