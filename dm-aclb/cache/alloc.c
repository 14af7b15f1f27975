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

#include "cache/block.h"
#include "io/io.h"
#include "stream/trace.h"

void aclb_space_set_plan(struct aclb_pool *pool, const struct aclb_plan *plan)
{
	struct aclb_placer *placer = &pool->placer;

	spin_lock_irq(&placer->lock);
	placer->allocator.plan = plan;
	WRITE_ONCE(placer->sheltered, 0);
	aclb_tally_reset(&placer->allocator.tally, plan, aclb_params(pool->config));
	spin_unlock_irq(&placer->lock);
}

unsigned long aclb_space_clogged(struct aclb_pool *pool)
{
	unsigned long flags, clogged;

	spin_lock_irqsave(&pool->placer.lock, flags);
	clogged = pool->placer.allocator.plan->clogged;
	spin_unlock_irqrestore(&pool->placer.lock, flags);
	return clogged;
}

static struct aclb_member *choose_member(struct aclb_block *block,
					 const struct aclb_applicant *applicant)
{
	const struct aclb_params *params = aclb_params(block->pool->config);
	struct aclb_stream *stream = applicant->stream;
	struct aclb_pool *pool = block->pool;
	struct aclb_placer *placer = &pool->placer;
	unsigned long copies = aclb_block_members(block, 0);
	const struct aclb_newcomer newcomer = {
		.purpose = applicant->purpose,
		.sectors = applicant->sectors,
		.advice = applicant->advice,
		.verdict = stream ? &stream->verdict : NULL,
		.unfed_bytes = stream ? aclb_stream_unfed_bytes(stream) : 0,
		.members = aclb_active_members(pool) & ~applicant->shunned & ~copies,
		.sheltered = READ_ONCE(placer->sheltered),
		.has_sibling = copies,
		.owed = aclb_stream_shortfall(stream) > 0,
	};
	const struct aclb_place_request request =
		aclb_allocation_request(&placer->allocator, params, &newcomer, get_random_u32());
	struct aclb_member *member = NULL;
	int index;

	if (!request.allowed)
		return NULL;

	spin_lock(&placer->lock);
	index = aclb_allocation_choose(&placer->allocator, params, &newcomer, &request);
	if (index != ACLB_BYPASS) {
		member = &pool->members[index];
		member->placed++;
	}
	spin_unlock(&placer->lock);

	if (stream)
		trace_aclb_place(pool, stream, block->number, request.regime, index);
	return member;
}

/* A search of one member for a slot to evict. */
struct search {
	struct aclb_search policy;
	struct aclb_member *member;
	struct aclb_stream *stream;	/* that it is for; NULL for the pool */
	struct aclb_shard *own_shard;	/* which is locked */
};

static bool is_sheltered(const struct search *search, const struct aclb_slot *victim)
{
	struct aclb_stream *owner = aclb_stream_of_tag(&search->member->pool->streams,
						       victim->owner);
	long shortfall = aclb_stream_shortfall(owner);

	if (owner == search->stream)
		return shortfall > 0 && !search->policy.pressed;
	/* Mirroring and draining must get through. */
	return shortfall >= 0 && (search->stream || !search->policy.pressed);
}

/* With the member's lock, and that of the victim's shard. */
static bool evict(struct search *search, u32 place, struct aclb_slot *victim)
{
	/*
	 * The flag is for a copy of a block in our own shard, which its holder
	 * has dirtied but not yet moved.
	 */
	if (atomic_read(&victim->pins) || (victim->flags & ACLB_SLOT_CLAIMED) ||
	    !aclb_search_evicts(&search->policy, place, victim->block, &victim->usage,
				is_sheltered(search, victim)))
		return false;
	aclb_slot_evict(search->member->pool, victim);
	return true;
}

/* With the member's lock. */
static bool try_evict(struct aclb_search *policy, u32 place)
{
	struct search *search = container_of(policy, struct search, policy);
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
	struct search search = {
		{ &member->clock, &member->pool->index.ghosts, try_evict },
		member, stream, own_shard,
	};
	u32 place = aclb_search_place(&search.policy,
				      stream ? stream->next_place[member->index] : ACLB_NO_SLOT);

	if (place == ACLB_NO_SLOT && search.policy.any_shelter)
		set_bit(member->index, &member->pool->placer.sheltered);
	return place;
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
	usage = aclb_allocation_usage(&pool->index.ghosts, block->number, applicant->purpose,
				      sibling ? &sibling->usage : NULL);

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
