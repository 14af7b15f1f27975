/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whose a segment is, and which cells a stream gets next.  On each member, a stream that has a
 * partition fills a lane of segments of its own, and all other streams share one.
 *
 * A segment is named by its @link, and a stream by its tag.  Except where noted, the caller has
 * the lock of the member's slots.  Nothing here blocks.
 */
#ifndef ACLB_CACHE_LANES_H
#define ACLB_CACHE_LANES_H

#include "cache/cache.h"

/* How far to look for cells, if the open segment has too few. */
enum aclb_reach {
	ACLB_MANY_HOLES,	/* in the lane's other segments, if their holes have added up */
	ACLB_OWN_HOLES,		/* there in any case */
	ACLB_ANY_HOLES,		/* then in the other lanes */
};

static inline u32 aclb_segment_link(const struct aclb_ledger *ledger, unsigned int nr)
{
	return ledger->place * ACLB_LEDGER_SEGMENTS + nr;
}

static inline struct aclb_ledger *aclb_link_ledger(const struct aclb_member *member, u32 link)
{
	return member->slots->log.ledgers[link / ACLB_LEDGER_SEGMENTS];
}

/* Charge a segment that has a slot to @owner, and put it in its lane; and the reverse. */
void aclb_lane_join(struct aclb_cache *cache, struct aclb_member *member, u32 link, u16 owner);
void aclb_lane_leave(struct aclb_cache *cache, struct aclb_member *member, u32 link);

/* If its owner has gained or lost a partition, change its lane and return true. */
bool aclb_lane_follow_owner(struct aclb_cache *cache, struct aclb_member *member, u32 link);

void aclb_lane_set_used(struct aclb_member *member, u32 link, u64 used);

/* Make a segment that has no pin its lane's open one, and take from it as below. */
struct aclb_cell *aclb_lane_open(struct aclb_member *member, u32 link, unsigned int count);

/* The first of @count neighbouring cells, which are now used; or NULL.  Takes the lock itself. */
struct aclb_cell *aclb_lane_take(struct aclb_cache *cache, struct aclb_member *member, u16 owner,
				 unsigned int count, enum aclb_reach reach);

/*
 * The slot of the next spent segment, within so many more @steps; or NULL.  Nothing reads or
 * writes its @holes until the caller has unpinned it.
 */
struct aclb_slot *aclb_lanes_pin_spent(struct aclb_member *member, u32 *steps, u64 *holes);

/* Needs no lock, and its answer may be out of date. */
bool aclb_lane_has_holes(struct aclb_cache *cache, struct aclb_member *member, u16 owner);

#endif /* ACLB_CACHE_LANES_H */
