/* SPDX-License-Identifier: GPL-2.0-only */
/* What is in a member's slots.  A reload hands this on to the next table's member. */
#ifndef ACLB_CACHE_SLOTS_H
#define ACLB_CACHE_SLOTS_H

#include <linux/bitmap.h>
#include <linux/spinlock.h>

#include "base/types.h"
#include "cache/sheets.h"
#include "device/member.h"
#include "format/findings.h"
#include "policy/allocation.h"
#include "policy/paging.h"
#include "stream/stream.h"

#define ACLB_NO_BLOCK	to_block(U64_MAX)

/* The index finds slots through chunks of 2 to this power. */
#define ACLB_CHUNK_SHIFT	20

/* A bit for each sector of a block. */
#define ACLB_DECLARE_SECTORS(name) DECLARE_BITMAP(name, ACLB_MAX_BLOCK_SECTORS)

/*
 * A slot is free, or evictable, or claimed: it is claimed from its first dirty sector
 * until a record with no claim is durable.
 *
 *	free -> clean -> dirty -> cleaned -> record committed -> clean -> free
 *	                 |------- ACLB_SLOT_CLAIMED --------|
 */
enum aclb_slot_flag {
	/* The durable record may have a claim. */
	ACLB_SLOT_CLAIMED	= BIT(0),
	/* The dirty bits have changed since the record was last encoded. */
	ACLB_SLOT_CHANGED	= BIT(1),
	/* Such a change is on its way to the member. */
	ACLB_SLOT_COMMITTING	= BIT(2),
	/* The block was cached before a crash, and is waiting to be refilled. */
	ACLB_SLOT_HINT		= BIT(3),
	/* A crash may have left the mirrors different.  Reads must wait. */
	ACLB_SLOT_UNSYNCED	= BIT(4),
	/* Its member has failed.  Nothing is valid, but dirty sectors may be readable. */
	ACLB_SLOT_FAILED	= BIT(5),
	/* The block has had other copies, so a read looks for the idlest. */
	ACLB_SLOT_HAS_SIBLINGS	= BIT(6),
	/* It has no block.  With no other flag, it is a segment of the page log. */
	ACLB_SLOT_LENT		= BIT(7),
	ACLB_SLOT_LEDGER	= ACLB_SLOT_LENT | ACLB_SLOT_CLAIMED,
};

/* See sector_map.h. */
enum aclb_shape {
	ACLB_EMPTY,
	ACLB_ALL_CLEAN,
	ACLB_ALL_DIRTY,
	ACLB_MAPPED,
};

struct aclb_sector_map {
	u32 next;
	struct aclb_usage usage;
	unsigned long bits[];	/* valid sectors, then dirty sectors */
};

/*
 * Guarded by the shard lock of @block.  A free slot belongs to whoever takes it
 * from its member's clock, and a lent one is under the lock of that clock.
 */
struct aclb_slot {
	aclb_block_t block;
	/* Unless it is lent, use aclb_slot_next() and aclb_slot_usage(). */
	union {
		struct {
			u32 next;	/* a link: see index.h, or for a segment, segments.c */
			struct aclb_usage usage;
		};
		struct aclb_sector_map *map;
	};
	atomic_t pins;		/* keep it from reuse; dropped without the lock */
	u16 owner;		/* the tag of the stream that brought it in */
	u8 member : 6;		/* its id; set when the slot is taken */
	u8 shape : 2;
	u8 flags;
};

static inline u32 *aclb_slot_next(struct aclb_slot *slot)
{
	return slot->shape == ACLB_MAPPED ? &slot->map->next : &slot->next;
}

static inline struct aclb_usage *aclb_slot_usage(struct aclb_slot *slot)
{
	return slot->shape == ACLB_MAPPED ? &slot->map->usage : &slot->usage;
}

/* Not for one that is lent. */
static inline bool aclb_slot_is_anchored(struct aclb_slot *slot)
{
	return aclb_slot_usage(slot)->queue == ACLB_ANCHORED;
}

/* Bits of commit_state.  All clear means that a commit would do nothing. */
enum aclb_commit_bit {
	ACLB_COMMIT_DATA,	/* dirty data is in the device's cache */
	ACLB_COMMIT_CLAIMS,	/* @urgent_pages has a bit set */
	ACLB_COMMIT_BUSY,
};

/* See lanes.h.  It starts as zeroes. */
struct aclb_lane {
	u64 cells;		/* in its segments */
	u64 holes;		/* those of them that are free */
	u32 hand;		/* the next segment to open, if there are holes */
	u32 open;		/* the one that is being filled */
	u64 open_cells;		/* those of it that may be taken */
};

/* See segments.h.  Written under the lock of the slots. */
struct aclb_member_log {
	struct aclb_ledger **ledgers;	/* by place; NULL after the last */
	u32 end;			/* after the last place that was ever used */
	u32 first_vacant;
	u32 discard_hand;		/* a segment's link */
	struct list_head with_unplaced;
	struct aclb_log_level level;
	u64 claimed_cells;
	u64 claimed_segments;
	struct aclb_lane lanes[ACLB_NR_STREAMS];	/* by stream; that of "other" is shared */
};

/* While slots have their records, but are not in the index yet. */
struct aclb_reading {
	bool reusable;		/* a constructor read them all, and nothing has changed them */
	u64 events;		/* of the member's superblock then */
	struct aclb_findings findings;
	u32 nr_ledgers;
	u64 newest;		/* of those that follow */
	u64 generations[];	/* of each sector of the slot table */
};

struct aclb_slots {
	struct aclb_slot *array;
	u32 count;
	unsigned int block_sectors;
	struct aclb_reading *reading;
	struct aclb_annex annex;
	u16 chunks[ACLB_MAX_SLOTS >> ACLB_CHUNK_SHIFT];	/* each one's number in the index */

	spinlock_t lock ____cacheline_aligned_in_smp;	/* guards @clock and @log */
	struct aclb_clock clock;
	void *clock_memory;
	struct aclb_member_log log;

	/* Pages of records that are behind: the slot table's, then the ledgers'.  Atomic bits. */
	unsigned long *urgent_pages;	/* in a claim */
	unsigned long *outdated_pages;	/* in anything else */
	unsigned long commit_state;
	atomic_t backlog;		/* about how many are urgent */
};

/* These three may block.  New slots are all free; NULL if there is no memory. */
struct aclb_slots *aclb_slots_create(const struct aclb_geometry *geometry);
void aclb_slots_destroy(struct aclb_slots *slots);
void aclb_slots_reset(struct aclb_slots *slots);

/* Give a member whose slots are all free the memory of @other, which gets its own. */
void aclb_slots_exchange(struct aclb_slots *slots, struct aclb_slots *other);

static inline u32 aclb_max_ledgers(const struct aclb_geometry *geometry)
{
	return DIV_ROUND_UP(geometry->slots, ACLB_LEDGER_SEGMENTS);
}

static inline u32 aclb_ledger_first_page(const struct aclb_geometry *geometry, u32 place)
{
	return geometry->record_pages + place * (geometry->block_sectors / ACLB_PAGE_SECTORS);
}

/* Note that a record in @page has changed, and if in its @claim.  Any context. */
void aclb_member_outdate_page(struct aclb_member *member, u32 page, bool claim);

static inline void aclb_member_outdate(struct aclb_member *member, aclb_slot_t nr, bool claim)
{
	aclb_member_outdate_page(member, from_slot(nr) / aclb_page_records(&member->geometry),
				 claim);
}

/* For a slot that has no block, and is the caller's.  Process context. */
void aclb_member_move_slot(struct aclb_member *member, aclb_slot_t nr, enum aclb_queue queue);

/*
 * The next claimed slot, going round and round; NULL if there is none.  @hand is the caller's
 * own, or NULL.  Process context.
 */
struct aclb_slot *aclb_member_next_claimed(struct aclb_member *member, u32 *hand);

static inline bool aclb_slot_is_segment(const struct aclb_slot *slot)
{
	return READ_ONCE(slot->flags) == ACLB_SLOT_LENT;
}

static inline struct aclb_slot *aclb_slot_at(const struct aclb_member *member, aclb_slot_t nr)
{
	return &member->slots->array[from_slot(nr)];
}

static inline aclb_slot_t aclb_slot_nr(const struct aclb_member *member,
				       const struct aclb_slot *slot)
{
	return to_slot(slot - member->slots->array);
}

/* Where a slot begins on its member. */
static inline sector_t aclb_slot_start(const struct aclb_member *member,
				       const struct aclb_slot *slot)
{
	return aclb_slot_sector(&member->geometry, from_slot(aclb_slot_nr(member, slot)));
}

static inline bool aclb_member_has_annex(const struct aclb_member *member)
{
	return READ_ONCE(member->slots->annex.present);
}

/* Those that can have data. */
static inline u32 aclb_member_slots(const struct aclb_member *member)
{
	return READ_ONCE(member->slots->clock.slots);
}

static inline u32 aclb_member_used_slots(const struct aclb_member *member)
{
	return aclb_clock_used(&member->slots->clock);
}

static inline u32 aclb_member_claimed_slots(const struct aclb_member *member)
{
	return READ_ONCE(member->slots->clock.count[ACLB_CLAIMED]);
}

/* How many of its records, of slots and of cells, are claimed. */
static inline u64 aclb_member_claims(const struct aclb_member *member)
{
	const struct aclb_member_log *log = &member->slots->log;

	return aclb_member_claimed_slots(member) - READ_ONCE(log->claimed_segments) +
	       READ_ONCE(log->claimed_cells);
}

/* Those that have data: a ledger is like a part of the slot table. */
static inline u32 aclb_member_data_slots(const struct aclb_member *member)
{
	u32 ledgers = READ_ONCE(member->slots->clock.count[ACLB_LENT]);

	return max(aclb_member_used_slots(member), ledgers) - ledgers;
}

/* Note that data which a record will claim is in the device's cache. */
static inline void aclb_member_needs_flush(struct aclb_member *member)
{
	/* If the bit is seen to be set, the flush that clears it has yet to begin. */
	smp_mb();
	aclb_set_shared_bit(ACLB_COMMIT_DATA, &member->slots->commit_state);
}

#endif /* ACLB_CACHE_SLOTS_H */
