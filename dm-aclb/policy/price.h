/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a write to the SSDs must save the disks, and the rules that need no more than that.  They
 * are in price.c.  Nothing here blocks, and a race only misjudges one request.
 */
#ifndef ACLB_POLICY_PRICE_H
#define ACLB_POLICY_PRICE_H

#include "extents.h"

#define ACLB_DEFAULT_PRICE_MS	10

/* Nothing is worth this. */
#define ACLB_PRICE_CLOSED	U32_MAX

/* Written by budget.c, but for the end of @warming. */
struct aclb_price {
	u32 us_per_mib;
	bool strained;		/* a budget has raised it */
	bool warming;		/* the pool has had free slots all along */
	bool roomy;		/* it is half empty */
	u64 spent;		/* members that have used up their own budgets */
};

/* Whether an origin would have to seek for a run of large writes.  It starts as zeroes. */
struct aclb_arm {
	u64 next;		/* after the last such write, or the last miss */
	u16 smooth_share;	/* of those writes, that went on from there */
};

/* The disk's time for @sectors of a transfer of @span, which has one seek. */
u32 aclb_disk_us(u32 sectors, u32 span);

static inline bool aclb_price_is_met(const struct aclb_price *price, u64 saved_us, u64 sectors)
{
	u32 us_per_mib = READ_ONCE(price->us_per_mib);

	return us_per_mib != ACLB_PRICE_CLOSED &&
	       saved_us << (20 - ACLB_SECTOR_SHIFT) >= sectors * us_per_mib;
}

/*
 * Whether anything may be cached, when the pool @has_free slots or not.  It may also be for
 * what is @owed room: metadata, or a stream that lacks some of its partition.
 */
bool aclb_price_is_waived(struct aclb_price *price, bool has_free, bool owed);

/* The members that blocks may be moved to.  A move saves the disks nothing, so it goes first. */
static inline u64 aclb_price_takes_moves(const struct aclb_price *price)
{
	return READ_ONCE(price->strained) ? 0 : ~READ_ONCE(price->spent);
}

/* For the origin's reads, flushes and cleaning. */
static inline void aclb_arm_disturb(struct aclb_arm *arm)
{
	if (READ_ONCE(arm->next))
		WRITE_ONCE(arm->next, 0);
}

/* Whether a write is worth writing back in so many @copies.  Call it for each of its pieces. */
bool aclb_price_absorbs(const struct aclb_price *price, struct aclb_arm *arm,
			const struct aclb_request *request, bool durable, u32 copies);

#endif /* ACLB_POLICY_PRICE_H */
