// SPDX-License-Identifier: GPL-2.0-only
/* This joins admission, placement and eviction, each of which knows nothing of the others. */

#include "allocation.h"

/* Bounds the time with interrupts off.  The next search goes on from there. */
#define MAX_CANDIDATES	256

/* From here on, a search takes sheltered blocks too. */
#define PRESSED_FROM	(MAX_CANDIDATES / 2)

/* For a slot that only adds to the slack. */
#define FEW_CANDIDATES	8

/* See slack.c. */
#define SPENT_SHARE	4
#define RETURNS_PER_SLOT	3

u64 aclb_members_with_room(const struct aclb_allocator *allocator, u64 members, bool evicting)
{
	u64 with_room = 0;

	for (; members; members &= members - 1)
		if (aclb_clock_offers(allocator->clocks[__ffs64(members)], evicting))
			with_room |= BIT_ULL(__ffs64(members));
	return with_room;
}

struct aclb_place_request aclb_allocation_request(const struct aclb_allocator *allocator,
						  const struct aclb_params *params,
						  const struct aclb_new_copy *copy, u32 random)
{
	const struct aclb_verdict *verdict = copy->verdict;
	const struct aclb_advice *advice = copy->advice;
	/* What admission refuses may still have space that is free, or its stream's due. */
	bool evicting = !advice || advice->promote || copy->has_sibling || copy->owed;
	u64 with_room = aclb_members_with_room(allocator, copy->members, evicting) |
			(copy->with_holes & copy->members);
	unsigned int i;

	/* The pool's own work may have the slack. */
	aclb_for_each_id(i, advice ? 0 : copy->members)
		if (READ_ONCE(allocator->clocks[i]->count[ACLB_FREE]))
			with_room |= BIT_ULL(i);
	return (struct aclb_place_request){
		.allowed = with_room & ~copy->sheltered ?: with_room,
		.preferred = advice ? aclb_admission_members(advice, params) : 0,
		.bytes = copy->sectors << ACLB_SECTOR_SHIFT,
		.random = random,
		.regime = verdict ? aclb_regime_now(verdict, copy->unfed_bytes) : ACLB_CALM,
		.random_share = verdict ? READ_ONCE(verdict->random_share) : ACLB_MILLI,
	};
}

int aclb_allocation_choose(struct aclb_allocator *allocator, const struct aclb_params *params,
			   const struct aclb_new_copy *copy,
			   const struct aclb_place_request *request)
{
	int member = aclb_place_fairly(allocator->plan, params, &allocator->tally,
				       &allocator->turnover, request,
				       copy->purpose == ACLB_FOR_DIRTY_WRITE);
	const struct aclb_clock *clock;

	if (member == ACLB_BYPASS)
		return member;
	if (copy->verdict)
		allocator->placed[request->regime]++;
	clock = allocator->clocks[member];
	if (!aclb_clock_free(clock))
		aclb_turnover_charge(&allocator->turnover, member,
				     min_t(u64, (u64)clock->slots * max(copy->slot_share, 1U),
					   U32_MAX));
	return member;
}

struct aclb_usage aclb_allocation_usage(struct aclb_ghosts *ghosts, u64 block,
					enum aclb_purpose purpose, const struct aclb_usage *sibling)
{
	struct aclb_usage usage = sibling ? *sibling : aclb_ghosts_admit(ghosts, block, purpose);

	usage.guess = 0;
	if (usage.queue == ACLB_ANCHORED)
		usage.queue = ACLB_MAIN;
	return usage;
}

static u32 evict(struct aclb_search *search, unsigned int candidates)
{
	struct aclb_clock *clock = search->clock;
	unsigned int tries;

	if (!aclb_clock_can_evict(clock))
		return ACLB_NO_SLOT;
	for (tries = 0; tries < candidates; tries++) {
		/* The main queue may be all sheltered, and leave probation below its share. */
		u32 slot_nr = search->met_shelter && clock->count[ACLB_PROBATION] ?
			    aclb_clock_next(clock, ACLB_PROBATION) :
			    aclb_clock_candidate(clock, search->ghosts, !tries);

		search->met_shelter = false;
		search->pressed = tries >= PRESSED_FROM;
		if (search->try_evict(search, slot_nr))
			return slot_nr;
	}
	return ACLB_NO_SLOT;
}

static bool free_one(struct aclb_search *search, unsigned int candidates)
{
	u32 slot_nr = evict(search, candidates);

	if (slot_nr != ACLB_NO_SLOT)
		aclb_clock_move(search->clock, slot_nr, ACLB_FREE);
	return slot_nr != ACLB_NO_SLOT;
}

u32 aclb_search_slot(struct aclb_search *search, u32 wanted)
{
	struct aclb_clock *clock = search->clock;
	u32 most = READ_ONCE(clock->most_slack), slack = min(clock->slack, most);

	if (!most && !clock->count[ACLB_FREE])
		return evict(search, MAX_CANDIDATES);
	if (search->returning && slack && !(++clock->returns % RETURNS_PER_SLOT))
		slack--;
	if (clock->count[ACLB_FREE] <= slack) {
		if (free_one(search, clock->count[ACLB_FREE] ? PRESSED_FROM : MAX_CANDIDATES))
			slack += slack < most && !search->returning &&
				 free_one(search, FEW_CANDIDATES);
		else if (clock->count[ACLB_FREE] &&
			 (search->needed || search->insistent || search->any_shelter))
			slack--;
		else
			return ACLB_NO_SLOT;
	}
	WRITE_ONCE(clock->slack, slack);
	/* If discards fall behind, most of the slack is at least to stay as they left it. */
	if (slack && clock->count[ACLB_SPENT] > most / SPENT_SHARE)
		return aclb_clock_next(clock, ACLB_SPENT);
	return aclb_clock_next_free(clock, wanted);
}

void aclb_search_shelter(struct aclb_search *search, u32 slot_nr, struct aclb_usage *usage)
{
	aclb_clock_shelter(search->clock, slot_nr, usage);
	search->met_shelter = true;
	search->any_shelter = true;
}

bool aclb_search_spares(struct aclb_search *search, u32 slot_nr, struct aclb_usage *usage)
{
	return !(search->insistent && search->pressed) &&
	       aclb_clock_spares(search->clock, slot_nr, usage);
}

bool aclb_search_evicts(struct aclb_search *search, u32 slot_nr, u64 block,
			struct aclb_usage *usage, bool sheltered)
{
	if (aclb_search_spares(search, slot_nr, usage))
		return false;
	if (sheltered) {
		aclb_search_shelter(search, slot_nr, usage);
		return false;
	}
	aclb_ghosts_note_eviction(search->ghosts, block, usage);
	return true;
}
