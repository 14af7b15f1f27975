/* SPDX-License-Identifier: GPL-2.0-only */
/* Marking where an origin may be written, so that other clean data outlasts a crash. */
#ifndef ACLB_METADATA_INTENTS_H
#define ACLB_METADATA_INTENTS_H

#include "core/pool.h"

/* Of one member's map. */
struct aclb_map_write {
	struct aclb_transfer transfer;
	struct aclb_member *member;
};

struct aclb_intents {
	struct aclb_pool *pool;
	struct aclb_shared_work writer;

	/* Written under pool->lock. */
	bool wanted;		/* a start might believe the maps */
	bool to_all;		/* silent members too */

	/* A silent member's may outlast the run that began it. */
	struct aclb_map_write writes[ACLB_MAX_MEMBERS];	/* by id */
	unsigned long in_flight;	/* atomic bits */

	/* The writer's own. */
	struct aclb_intent_map map;
	DECLARE_BITMAP(owned, ACLB_MAP_WORDS);	/* by some volume */
	u8 encoded[ACLB_PAGE_BYTES] __aligned(8);
};

/* One write to an origin, from before it is sent until the index shows it.  It starts as zeroes. */
struct aclb_intent {
	struct aclb_volume *volume;	/* NULL unless it has begun */
	unsigned long samples;
	u16 first;			/* regions */
	u16 end;
	u8 period;
	int ticket;
};

void aclb_intents_init(struct aclb_pool *pool);

/*
 * For a write that aclb_fingerprint_may_write() has allowed.  Returns true if it may be sent at
 * once.  These two are for any context, and the second is harmless if it has not begun.
 */
bool aclb_intent_begin(struct aclb_intent *intent, struct aclb_volume *volume, sector_t sector,
		       sector_t sectors);
void aclb_intent_end(struct aclb_intent *intent);

/* Otherwise wait, as with aclb_shared_work_follow().  Then it may be sent if it is durable. */
bool aclb_intent_follow(const struct aclb_intent *intent, struct aclb_follower *follower);
bool aclb_intent_is_durable(const struct aclb_intent *intent);

/* Or block.  An error means that it must not be sent. */
int aclb_intent_wait(const struct aclb_intent *intent);

/* Block until the marks are durable. */
void aclb_intents_write(struct aclb_pool *pool);

/* Likewise on every member, for before superblocks that have a witness.  Needs pool->lock. */
void aclb_intents_write_all(struct aclb_pool *pool);

/* Block until no map is on its way to @member, which is to get no more. */
void aclb_intents_drain(struct aclb_pool *pool, const struct aclb_member *member);

/* The witnessing samples that have been written to. */
static inline unsigned long aclb_spoilt_samples(struct aclb_entry *entry)
{
	/* While I/O runs, they only ever become none. */
	return data_race(entry->info.origin.witnesses) & ~atomic_long_read(&entry->intact);
}

/* Mark all of a volume.  The superblocks must be written before that matters. */
void aclb_intents_mark_all(struct aclb_entry *entry);

/* After a crash, with pool->lock: take the volumes' marks from the members.  It blocks. */
void aclb_intents_load(struct aclb_pool *pool);

/* While loading: whether clean data at @sector may have been outdated. */
static inline bool aclb_entry_is_marked(const struct aclb_entry *entry, sector_t sector)
{
	return test_bit(sector >> aclb_region_shift(entry->info.sectors), entry->marks.marked);
}

/* Whether every region is. */
static inline bool aclb_entry_is_cold(const struct aclb_entry *entry)
{
	return bitmap_full(entry->marks.marked, ACLB_REGIONS);
}

#endif /* ACLB_METADATA_INTENTS_H */
