// SPDX-License-Identifier: GPL-2.0-only
/*
 * Savings are in the time of a nominal disk, so that a price means the same on every origin.
 *
 * Writing back is taken to save a seek: the cleaner sorts and merges, and some data is overwritten
 * first.  But a large write in a run saves that only as often as such writes have lately had
 * something else come between them.
 */
#include "price.h"

#define SEEK_US			8000
#define SECTORS_PER_MS		300

#define LEAST_US		1000	/* that writing back saves */
#define LARGE_SECTORS		64
#define SMOOTH_ONE		BIT(15)
#define SMOOTH_WRITES		32	/* that the share is averaged over */

u32 aclb_disk_us(u32 sectors, u32 span)
{
	return SEEK_US * sectors / max(span, sectors) + sectors * USEC_PER_MSEC / SECTORS_PER_MS;
}

bool aclb_price_is_waived(struct aclb_price *price, bool has_free, bool owed)
{
	if (!has_free && READ_ONCE(price->warming))
		WRITE_ONCE(price->warming, false);
	return !READ_ONCE(price->strained) &&
	       (owed || READ_ONCE(price->warming) || !READ_ONCE(price->us_per_mib));
}

/* Returns the share, with @request counted once. */
static u32 follow_arm(struct aclb_arm *arm, const struct aclb_request *request)
{
	u64 next = READ_ONCE(arm->next), end = request->sector + request->sectors;
	u32 share = READ_ONCE(arm->smooth_share);

	if (next == end)
		return share;
	share -= DIV_ROUND_UP(share, SMOOTH_WRITES);
	if (next == request->sector)
		share += SMOOTH_ONE / SMOOTH_WRITES;
	WRITE_ONCE(arm->smooth_share, share);
	WRITE_ONCE(arm->next, end);
	return share;
}

bool aclb_price_absorbs(const struct aclb_price *price, struct aclb_arm *arm,
			const struct aclb_request *request, bool durable, u32 copies)
{
	u32 saved_us = SEEK_US;

	if (request->sectors >= LARGE_SECTORS && !durable) {
		u32 smooth = follow_arm(arm, request);

		if (request->run_sectors)
			saved_us -= (SEEK_US - LEAST_US) * smooth / SMOOTH_ONE;
	}
	return aclb_price_is_met(price, saved_us, (u64)request->sectors * copies);
}
