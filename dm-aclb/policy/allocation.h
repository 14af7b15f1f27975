/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Giving a block a slot: which members could take it, which one does, and in place
 * of what.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_ALLOCATION_H
#define ACLB_POLICY_ALLOCATION_H

#include "admission.h"
#include "placement.h"

#define ACLB_NO_SLOT	U32_MAX

/* The caller serialises its use, as plan.h says. */
struct aclb_allocator {
	const struct aclb_placement_plan *plan;
	struct aclb_tally tally;
	struct aclb_turnover turnover;
	u64 placed[ACLB_NR_REGIMES];	/* for streams */

	/* Given once.  Only their counts are read, which needs no serialising. */
	const struct aclb_clock *clocks[ACLB_MAX_MEMBERS];
};

/* A copy that needs a slot.  @advice and @verdict are NULL for the pool's own work. */
struct aclb_new_copy {
	enum aclb_purpose purpose;
	unsigned int sectors;	/* that are about to be written to it */
	const struct aclb_advice *advice;
	const struct aclb_verdict *verdict;
	u64 unfed_bytes;	/* of its stream: see aclb_regime_now() */
	u64 members;		/* that may have it */
	u64 sheltered;		/* members to ask only if no other has room */
	u64 with_holes;		/* members that need no slot for it, if it is pages */
	u32 slot_share;		/* likewise: how many like it fit in a slot; else 0 */
	bool has_sibling;	/* the block has a copy already */
	bool owed;		/* its stream has less than its partition */
};

/* Those of @members that have a free slot, or if @evicting, any to give. */
u64 aclb_members_with_room(const struct aclb_allocator *allocator, u64 members, bool evicting);

/* Needs no serialising.  If it allows no member, the block gets no slot. */
struct aclb_place_request aclb_allocation_request(const struct aclb_allocator *allocator,
						  const struct aclb_params *params,
						  const struct aclb_new_copy *copy, u32 random);

/* Choose a member and count the copy against it.  Returns its index, or ACLB_BYPASS. */
int aclb_allocation_choose(struct aclb_allocator *allocator, const struct aclb_params *params,
			   const struct aclb_new_copy *copy,
			   const struct aclb_place_request *request);

/* What a new copy starts with.  @sibling is another copy's, or NULL. */
struct aclb_usage aclb_allocation_usage(struct aclb_ghosts *ghosts, u64 block,
					enum aclb_purpose purpose,
					const struct aclb_usage *sibling);

/* A search of one member, whose clock the caller has to itself.  The last three start false. */
struct aclb_search {
	struct aclb_clock *clock;
	struct aclb_ghosts *ghosts;
	/* Evict the slot, if it is not in use and aclb_search_evicts() agrees. */
	bool (*try_evict)(struct aclb_search *search, u32 slot_nr);
	bool returning;		/* it is for a block that was evicted lately */
	bool needed;		/* or for the pool's own work */
	bool insistent;		/* it would rather evict what is in use than give up */

	bool pressed;		/* it has used half of its tries */
	bool met_shelter;	/* with the last candidate */
	bool any_shelter;
};

/*
 * A free slot, @wanted if it can be, for which others may have been evicted.
 * ACLB_NO_SLOT if it gives up.  The caller moves the slot to its new queue.
 */
u32 aclb_search_slot(struct aclb_search *search, u32 wanted);

/* Pass over the candidate at @slot_nr, which is sheltered. */
void aclb_search_shelter(struct aclb_search *search, u32 slot_nr, struct aclb_usage *usage);

/* Whether the candidate at @slot_nr has earned its stay. */
bool aclb_search_spares(struct aclb_search *search, u32 slot_nr, struct aclb_usage *usage);

/* Whether the candidate at @slot_nr is to go.  One that is @sheltered never is. */
bool aclb_search_evicts(struct aclb_search *search, u32 slot_nr, u64 block,
			struct aclb_usage *usage, bool sheltered);

#endif /* ACLB_POLICY_ALLOCATION_H */
