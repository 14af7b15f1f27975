// SPDX-License-Identifier: GPL-2.0-only
/*
 * A clean slot can be reused with no I/O, because after a crash its old record
 * is only a hint.  So eviction happens here, on the spot, and every clean slot
 * is part of its member's reserve.
 *
 * The blocks and segments of a stream that has no more than its partition are sheltered.
 * Only the stream itself evicts them, and while it has less, it tries others' first.
 */

#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/market.h"
#include "cache/segments.h"
#include "stream/trace.h"

/* For a request that insists.  A search can fail by chance, as can the choice of a member. */
#define SEARCHES	4

bool aclb_alloc_has_free(struct aclb_cache *cache)
{
	return aclb_members_with_room(&cache->placer.common, aclb_active(&cache->members), false);
}

/* Of @copy, the caller has set what differs between slots and cells. */
static struct aclb_member *choose_member(struct aclb_block *block,
					 const struct aclb_alloc_request *request,
					 struct aclb_new_copy *copy)
{
	const struct aclb_params *params = aclb_params(block->cache->config);
	struct aclb_stream *stream = request->stream;
	struct aclb_cache *cache = block->cache;
	struct aclb_member *member = NULL;
	struct aclb_place_request choice;
	int index;

	if (stream)
		copy->members &= aclb_market_takers(cache);
	copy->purpose = request->purpose;
	copy->sectors = request->sectors;
	copy->advice = request->advice;
	copy->verdict = stream ? &stream->verdict : NULL;
	copy->unfed_bytes = stream ? aclb_stream_unfed_bytes(stream) : 0;
	copy->sheltered = READ_ONCE(cache->placer.sheltered);
	copy->owed = aclb_stream_shortfall(stream) > 0;
	choice = aclb_allocation_request(&cache->placer.common, params, copy,
					 aclb_placer_random(&cache->placer));
	if (!choice.allowed)
		return NULL;

	index = aclb_placer_choose(&cache->placer, params, copy, &choice);
	if (index != ACLB_BYPASS) {
		member = cache->members.by_id[index];
		this_cpu_inc(member->counters->placed);
	}

	if (stream)
		trace_aclb_place(cache->members.md, stream, block->number, choice.regime,
				 member ? member->position : ACLB_BYPASS);
	return member;
}

struct aclb_member *aclb_alloc_choose_for_cells(struct aclb_block *block,
						const struct aclb_alloc_request *request,
						unsigned long members, unsigned long with_holes,
						bool needed)
{
	struct aclb_new_copy copy = {
		.members = members,
		.with_holes = with_holes,
		.slot_share = block->cache->block_sectors /
			      round_up(request->sectors, ACLB_CELL_SECTORS),
		.has_sibling = needed,
	};

	return choose_member(block, request, &copy);
}

/* A search of one member for a slot to evict. */
struct search {
	struct aclb_search policy;
	struct aclb_block *block;	/* that it is for; locked */
	struct aclb_member *member;
	struct aclb_stream *stream;	/* NULL for the pool */
};

static bool has_partition(struct aclb_cache *cache, u16 tag)
{
	struct aclb_stream *stream = aclb_stream_of_tag(&cache->streams, tag);

	return stream && aclb_partition_slots(&stream->partition);
}

static bool is_sheltered(const struct search *search, const struct aclb_slot *victim)
{
	struct aclb_stream *owner = aclb_stream_of_tag(&search->block->cache->streams,
						       victim->owner);
	long shortfall = aclb_stream_shortfall(owner);

	if (owner == search->stream)
		return shortfall > 0 && !search->policy.pressed;
	/* Mirroring and draining must get through. */
	return shortfall >= 0 && (search->stream || !search->policy.pressed);
}

static bool evict(struct search *search, struct aclb_shard *shard, u32 slot_nr,
		  struct aclb_slot *victim)
{
	lockdep_assert_held(&shard->lock);
	/*
	 * The flag is for a copy of a block in our own shard, which its holder
	 * has dirtied but not yet moved.
	 */
	if (atomic_read(&victim->pins) || (victim->flags & ACLB_SLOT_CLAIMED) ||
	    !aclb_search_evicts(&search->policy, slot_nr, from_block(victim->block),
				aclb_slot_usage(victim), is_sheltered(search, victim)))
		return false;
	aclb_slot_evict(search->block->cache, victim);
	return true;
}

static bool evict_segment(struct search *search, u32 slot_nr, struct aclb_slot *victim)
{
	struct aclb_cache *cache = search->block->cache;
	/* Holes would be of no use to the search, and could cost a tenant most of its pages. */
	bool whole = victim->owner != aclb_stream_tag(search->stream) &&
		     has_partition(cache, victim->owner);

	if (aclb_search_spares(&search->policy, slot_nr, &victim->usage))
		return false;
	if (!is_sheltered(search, victim))
		return aclb_segment_evict(cache, victim, whole, search->block->shard);
	aclb_search_shelter(&search->policy, slot_nr, &victim->usage);
	return false;
}

static bool try_evict(struct aclb_search *policy, u32 slot_nr)
{
	struct search *search = container_of(policy, struct search, policy);
	struct aclb_index *index = &search->block->cache->index;
	struct aclb_slot *victim = aclb_slot_at(search->member, to_slot(slot_nr));
	aclb_block_t number = READ_ONCE(victim->block);
	struct aclb_shard *shard;
	bool evicted;

	lockdep_assert_held(&search->member->slots->lock);
	if (aclb_slot_is_segment(victim))
		return evict_segment(search, slot_nr, victim);
	/* It is on its way into or out of the index. */
	if (number == ACLB_NO_BLOCK)
		return false;

	shard = aclb_shard_of(index, number);
	if (shard == search->block->shard)
		return evict(search, shard, slot_nr, victim);
	if (!spin_trylock(&shard->lock))
		return false;
	evicted = evict(search, shard, slot_nr, victim);
	spin_unlock(&shard->lock);
	return evicted;
}

static bool insists(const struct aclb_cache *cache, const struct aclb_alloc_request *request)
{
	if (request->purpose == ACLB_FOR_DIRTY_WRITE)
		return aclb_origins_may_sleep(cache);
	if (request->purpose == ACLB_FOR_READ)
		return request->advice && request->advice->favoured;
	return request->insistent;
}

u32 aclb_alloc_take_slot(struct aclb_block *block, struct aclb_member *member,
			 const struct aclb_alloc_request *request, enum aclb_queue queue)
{
	struct aclb_stream *stream = request->stream;
	struct aclb_slots *slots = member->slots;
	struct search search = {
		{
			.clock = &slots->clock, .ghosts = &block->cache->index.ghosts,
			.try_evict = try_evict, .returning = queue == ACLB_MAIN, .needed = !stream,
			.insistent = insists(block->cache, request),
		},
		block, member, stream,
	};
	u32 nr;

	spin_lock(&slots->lock);
	nr = aclb_search_slot(&search.policy,
			      stream ? stream->next_slot[member->id] : ACLB_NO_SLOT);
	if (nr != ACLB_NO_SLOT) {
		aclb_clock_move(&slots->clock, nr, queue);
		if (stream)
			stream->next_slot[member->id] = nr + 1;
	} else if (search.policy.any_shelter) {
		set_bit(member->id, &block->cache->placer.sheltered);
	}
	spin_unlock(&slots->lock);
	return nr;
}

/* A new copy of a pinned block may come to be its anchor. */
static unsigned long candidates(struct aclb_block *block, const struct aclb_alloc_request *request)
{
	unsigned long members = aclb_takers(&block->cache->members) & ~request->excluded &
				~aclb_block_members(block, 0);

	return aclb_anchor_of(block) ? members & ~aclb_full_of_anchors(block->cache) ?: members :
				       members;
}

static struct aclb_slot *try_alloc(struct aclb_block *block,
				   const struct aclb_alloc_request *request)
{
	struct aclb_slot *sibling = aclb_first_copy(block), *slot;
	struct aclb_cache *cache = block->cache;
	struct aclb_new_copy copy = {
		.members = candidates(block, request),
		.has_sibling = sibling,
	};
	struct aclb_member *member = choose_member(block, request, &copy);
	struct aclb_stream *stream = request->stream;
	struct aclb_usage usage;
	u32 slot_nr;

	if (!member)
		return NULL;
	usage = aclb_allocation_usage(&cache->index.ghosts, from_block(block->number),
				      request->purpose, sibling ? aclb_slot_usage(sibling) : NULL);
	slot_nr = aclb_alloc_take_slot(block, member, request, usage.queue);
	if (slot_nr == ACLB_NO_SLOT)
		return NULL;

	slot = aclb_block_adopt(block, member, to_slot(slot_nr), usage,
				sibling ? sibling->owner : aclb_stream_tag(stream));
	aclb_slot_pin(slot);
	if (!sibling && request->advice) {
		aclb_admission_promoted(request->advice, member->id, aclb_requests_seconds());
		aclb_requests_count(cache->requests, request->advice, promoted_blocks);
	}
	return slot;
}

struct aclb_slot *aclb_alloc_slot(struct aclb_block *block,
				  const struct aclb_alloc_request *request)
{
	unsigned int tries = insists(block->cache, request) ? SEARCHES : 1;
	struct aclb_slot *slot = NULL;

	while (!slot && tries--)
		slot = try_alloc(block, request);
	return slot;
}

void aclb_alloc_advise(struct aclb_block *block, struct aclb_slot *slot,
		       const struct aclb_advice *advice)
{
	if (likely(!aclb_usage_demote(aclb_slot_usage(slot), advice->demote)))
		return;
	aclb_block_touch(block);
	if (advice->demote)
		aclb_requests_count(block->cache->requests, advice, demoted_blocks);
}

/* A block that another stream brought in, or that is from before the pool started. */
static noinline void take_over(struct aclb_block *block, const struct aclb_slot *read, u16 tag)
{
	struct aclb_streams *streams = &block->cache->streams;
	struct aclb_slot *slot;

	if (has_partition(block->cache, read->owner))
		return;
	aclb_for_each_copy(slot, block) {
		aclb_stream_add_slots(streams, slot->owner, -1);
		aclb_stream_add_slots(streams, tag, 1);
		slot->owner = tag;
	}
}

/* Returns as aclb_worth_hit() does. */
static noinline bool report_hit(struct aclb_block *block, struct aclb_stream *stream,
				unsigned int first, unsigned int end,
				const struct aclb_advice *advice, bool in_slot)
{
	return aclb_market_hit(&(struct aclb_piece){ block, stream, advice, first, end }, in_slot);
}

static noinline void credit_guess(struct aclb_block *block, struct aclb_slot *slot)
{
	struct aclb_stream *owner = aclb_stream_of_tag(&block->cache->streams, slot->owner);

	if (owner)
		aclb_prefetch_used(&owner->prefetch, aclb_slot_usage(slot)->guess);
}

void aclb_alloc_note_read(struct aclb_block *block, struct aclb_slot *slot,
			  struct aclb_stream *stream, unsigned int first, unsigned int end,
			  const struct aclb_advice *advice)
{
	struct aclb_usage *usage = aclb_slot_usage(slot);

	if (unlikely(usage->guess)) {
		credit_guess(block, slot);
		usage->guess = report_hit(block, stream, first, end, advice, true) ?
			       ACLB_GUESS_WATCHED : 0;
	}
	if (unlikely(aclb_partition_slots(&stream->partition)))
		take_over(block, slot, aclb_stream_tag(stream));
	aclb_usage_note(usage, first, end);
	if (unlikely(advice->favoured))
		aclb_usage_grant(usage, ACLB_FAVOURED_USES);
	if (unlikely(advice->demote || usage->queue == ACLB_DEMOTED))
		aclb_alloc_advise(block, slot, advice);
}

void aclb_alloc_favour_cells(struct aclb_block *block, unsigned int first, unsigned int end)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block) {
		struct aclb_slot *segment = aclb_cell_location(block, cell).slot;
		struct aclb_slots *slots = aclb_slot_member(block->cache, segment)->slots;

		if (!cell->valid || !aclb_cell_within(block, cell, first, end))
			continue;
		spin_lock(&slots->lock);
		aclb_usage_grant(&segment->usage, ACLB_FAVOURED_USES);
		spin_unlock(&slots->lock);
	}
}

void aclb_alloc_note_cells_read(struct aclb_block *block, struct aclb_stream *stream,
				unsigned int first, unsigned int end,
				const struct aclb_advice *advice)
{
	struct aclb_cell *cell;

	if (aclb_cells_note_read(block, first, end))
		report_hit(block, stream, first, end, advice, false);
	if (unlikely(advice->favoured))
		aclb_alloc_favour_cells(block, first, end);
	if (likely(!aclb_partition_slots(&stream->partition)))
		return;
	aclb_for_each_cell(cell, block)
		if (cell->valid && aclb_cell_within(block, cell, first, end) &&
		    !has_partition(block->cache, aclb_cell_owner(block->cache, cell)))
			aclb_segment_take_over(block->cache, cell, aclb_stream_tag(stream));
}
