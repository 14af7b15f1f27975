/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether clean data is worth its price, by what became of the stream's earlier offers.  The
 * model is described in worth.c.  Nothing here blocks, and a race only loses a count.
 */
#ifndef ACLB_POLICY_WORTH_H
#define ACLB_POLICY_WORTH_H

#include "admission.h"
#include "leads.h"
#include "paging.h"
#include "price.h"

/* What is offered. */
enum aclb_kind {
	ACLB_KIND_PAGES,	/* of a small read: those that it asks for */
	ACLB_KIND_REST,		/* and the rest of their block */
	ACLB_KIND_READ,		/* a block, for any other read */
	ACLB_KIND_NEAR,		/* a block that is prefetched, next to a miss */
	ACLB_KIND_FAR,
	ACLB_KIND_SMALL_WRITE,	/* that is written through */
	ACLB_KIND_WRITE,
	ACLB_KIND_OVERWRITE,	/* likewise, to a block that is cached */
	ACLB_NR_KINDS
};

static inline enum aclb_kind aclb_write_kind(bool cached, bool small)
{
	if (cached)
		return ACLB_KIND_OVERWRITE;
	return small ? ACLB_KIND_SMALL_WRITE : ACLB_KIND_WRITE;
}

enum aclb_keep {
	ACLB_KEEP_NOTHING,
	ACLB_KEEP_IN_RAM,	/* for a while */
	ACLB_KEEP_PAGES,
	ACLB_KEEP_ALL,
};

/* Pages that get no cells may take a whole block, or a log that is full would never change. */
static inline bool aclb_keep_takes_slot(enum aclb_keep keep, const struct aclb_price *price)
{
	return keep == ACLB_KEEP_ALL || (keep == ACLB_KEEP_PAGES && !READ_ONCE(price->strained));
}

struct aclb_account {
	u32 sectors;		/* that were offered */
	u32 saved_us;
};

/* One stream's record.  All zeroes is a new stream. */
struct aclb_worth {
	struct aclb_locality locality;
	s32 barren;		/* sectors kept, less those that reads have earned */
	struct aclb_account accounts[ACLB_NR_KINDS][ACLB_NR_CONTEXTS][ACLB_LEAD_LEVELS];
};

/* What all streams have in common. */
struct aclb_market {
	struct aclb_price price;
	struct aclb_leads *leads;
	/* NULL if the stream with that tag has ended. */
	struct aclb_worth *(*worth_of)(struct aclb_market *market, u16 owner);
};

/* A piece of a request, or a block that is fetched with one. */
struct aclb_offer {
	struct aclb_worth *worth;
	u16 owner;
	const struct aclb_advice *advice;
	u64 block;
	unsigned int block_sectors;
	unsigned int first;	/* sectors of the block */
	unsigned int end;
	u32 ms;			/* any clock */

	/* Not for a hit. */
	enum aclb_kind kind;	/* ACLB_KIND_REST stands for the pages too */
	enum aclb_context context;
	unsigned int paged_sectors;	/* of the block of a small read, that are in cells */
	bool waived;		/* see price.h */
};

/* For a miss, a block that is prefetched, or a write that is not written back. */
enum aclb_keep aclb_worth_judge(struct aclb_market *market, const struct aclb_offer *offer);

/*
 * For the first hit on what was kept, in a whole block if @in_slot.  Returns true if it tells
 * nothing yet, so that the next is to be reported too.
 */
bool aclb_worth_hit(struct aclb_market *market, const struct aclb_offer *offer, bool in_slot);

#endif /* ACLB_POLICY_WORTH_H */
