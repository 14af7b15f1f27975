/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which slot to give up for a new block.  The model is described in
 * eviction.c.  The caller serialises the use of each structure, except the
 * ghosts.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_EVICTION_H
#define ACLB_POLICY_EVICTION_H

#include "params.h"

enum aclb_queue {
	ACLB_FREE,
	ACLB_DEMOTED,
	ACLB_PROBATION,
	ACLB_MAIN,
	ACLB_ANCHORED,		/* is never evicted */
	ACLB_CLAIMED,		/* cannot be evicted at present */
	ACLB_LENT,		/* nor can it be cleaned: it is a ledger, or is being discarded */
	ACLB_SPENT,		/* besides being free: the SSD still keeps its old data */
	ACLB_NR_QUEUES
};

/* Why a block is being cached. */
enum aclb_purpose {
	ACLB_FOR_READ,
	ACLB_FOR_GUESS,
	ACLB_FOR_CLEAN_WRITE,
	ACLB_FOR_DIRTY_WRITE,
};

/* The slots of one member.  Each is in exactly one of the queues before ACLB_SPENT. */
struct aclb_clock {
	u64 *bits[ACLB_NR_QUEUES];
	u64 *summary[ACLB_NR_QUEUES];
	u32 count[ACLB_NR_QUEUES];
	u32 hand[ACLB_NR_QUEUES];
	u32 slots;
	u32 slack;		/* free slots that are kept so: see slack.c */
	u32 returns;		/* of blocks that were evicted lately; it wraps */
	u32 most_slack;		/* may be written without serialising */
};

/* Kept with each slot. */
struct aclb_usage {
	u16 last_end;		/* sector of the block where the last use ended */
	u8 uses : 4;
	u8 loose : 1;		/* only kept here: see cache/sheets.h */
	u8 queue : 3;		/* an evictable one or ACLB_ANCHORED, also while claimed */
	u8 guess;		/* until a prefetched block is read: see prefetch.h */
};

/* Blocks that were lately evicted.  A race only loses one of them. */
struct aclb_ghosts {
	u16 *marks;		/* zeroed by the caller */
	u32 size;		/* the pool's slots */
	u32 lean;		/* of those, how many more are for probation; starts at 0 */
};

/* How much of itself each member has lately evicted.  Starts as zeroes. */
struct aclb_turnover {
	u64 level[ACLB_MAX_MEMBERS];
};

#define ACLB_MAX_USES	3

/* For metadata: a backup of small files may turn the queues over several times. */
#define ACLB_FAVOURED_USES	15

/* One slot of a pool in so many may be anchored. */
#define ACLB_PIN_SHARE	2

/*
 * Only reads are uses: a write costs the same whether its block is cached or not.
 * Moving on through a block, as a scan in small requests does, is one use.
 */
static inline void aclb_usage_note(struct aclb_usage *usage, unsigned int first,
				   unsigned int end)
{
	if (first < usage->last_end && usage->uses < ACLB_MAX_USES)
		usage->uses++;
	usage->last_end = end;
}

/* Have it outlast at least so many turns. */
static inline void aclb_usage_grant(struct aclb_usage *usage, u8 uses)
{
	if (usage->uses < uses)
		usage->uses = uses;
}

/* Returns true if the slot is now to be in another queue. */
static inline bool aclb_usage_demote(struct aclb_usage *usage, bool demote)
{
	bool demoted = usage->queue == ACLB_DEMOTED;

	if (demote == demoted || usage->queue == ACLB_ANCHORED)
		return false;
	usage->queue = demote ? ACLB_DEMOTED : ACLB_PROBATION;
	return true;
}

size_t aclb_clock_bytes(u32 slots);

/* Make every slot free.  @memory has aclb_clock_bytes(). */
void aclb_clock_init(struct aclb_clock *clock, void *memory, u32 slots);

static inline bool aclb_clock_has(const struct aclb_clock *clock,
				  enum aclb_queue queue, u32 slot)
{
	return clock->bits[queue][slot / 64] & BIT_ULL(slot % 64);
}

/* Needs no serialising. */
static inline u32 aclb_clock_used(const struct aclb_clock *clock)
{
	return clock->slots - READ_ONCE(clock->count[ACLB_FREE]);
}

/* Likewise, as are the next three. */
static inline u32 aclb_clock_slack(const struct aclb_clock *clock)
{
	return min(READ_ONCE(clock->slack), READ_ONCE(clock->most_slack));
}

static inline u32 aclb_clock_usable(const struct aclb_clock *clock)
{
	u32 slots = READ_ONCE(clock->slots);
	u32 kept = aclb_clock_slack(clock) + READ_ONCE(clock->count[ACLB_ANCHORED]);

	return slots - min(slots, kept);
}

/* The slots that can be had without evicting. */
static inline u32 aclb_clock_free(const struct aclb_clock *clock)
{
	u32 free = READ_ONCE(clock->count[ACLB_FREE]), slack = aclb_clock_slack(clock);

	return free - min(free, slack);
}

static inline u32 aclb_clock_unevictable(const struct aclb_clock *clock)
{
	return READ_ONCE(clock->count[ACLB_ANCHORED]) + READ_ONCE(clock->count[ACLB_CLAIMED]) +
	       READ_ONCE(clock->count[ACLB_LENT]);
}

/* A slot that becomes free is spent. */
void aclb_clock_move(struct aclb_clock *clock, u32 slot, enum aclb_queue to);

/* Free a lent slot that has been discarded. */
void aclb_clock_refresh(struct aclb_clock *clock, u32 slot);

/* Move free slots: those from @first on, a multiple of 64, that have a bit in @mask. */
void aclb_clock_fill(struct aclb_clock *clock, u32 first, u64 mask, enum aclb_queue to);

/* Keep only the first @slots.  Returns false, and does not, if one of the others is used. */
bool aclb_clock_shrink(struct aclb_clock *clock, u32 slots);

/* The slot at the hand of @queue, which must not be empty.  Moves the hand on. */
u32 aclb_clock_next(struct aclb_clock *clock, enum aclb_queue queue);

/* Whether enough slots are evictable to look for one.  Needs no serialising. */
bool aclb_clock_can_evict(const struct aclb_clock *clock);

/* Whether a slot can be had, free or by eviction.  Needs no serialising. */
static inline bool aclb_clock_has_room(const struct aclb_clock *clock)
{
	return aclb_clock_free(clock) || aclb_clock_can_evict(clock);
}

/* Likewise, but unless @evicting it has to be free. */
static inline bool aclb_clock_offers(const struct aclb_clock *clock, bool evicting)
{
	return evicting ? aclb_clock_has_room(clock) : aclb_clock_free(clock) > 0;
}

/*
 * A free slot, of which there must be one: @wanted, if that is free, or else
 * one with room after it for the same stream's next blocks.
 */
u32 aclb_clock_next_free(struct aclb_clock *clock, u32 wanted);

/*
 * The next slot to consider evicting, which may be the @first of a search.  The
 * clock must be able to evict.
 */
u32 aclb_clock_candidate(struct aclb_clock *clock, const struct aclb_ghosts *ghosts,
			 bool first);

/* True if the candidate has earned its stay.  If not, evict it. */
bool aclb_clock_spares(struct aclb_clock *clock, u32 slot,
		       struct aclb_usage *usage);

/* For a candidate that must stay, though it has not earned that. */
void aclb_clock_shelter(struct aclb_clock *clock, u32 slot, struct aclb_usage *usage);

void aclb_ghosts_note_eviction(struct aclb_ghosts *ghosts, u64 block,
			       const struct aclb_usage *usage);

/* The usage that a new block starts with. */
struct aclb_usage aclb_ghosts_admit(struct aclb_ghosts *ghosts, u64 block,
				    enum aclb_purpose purpose);

/* Those of the members in @with_room that have not evicted more than is fair. */
u64 aclb_turnover_fair(const struct aclb_turnover *turnover, u64 with_room);

/* Count one eviction on @member, which has @slots. */
void aclb_turnover_charge(struct aclb_turnover *turnover, unsigned int member,
			  u32 slots);

#endif /* ACLB_POLICY_EVICTION_H */
