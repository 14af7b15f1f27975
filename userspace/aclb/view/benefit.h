/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a pool helps, and what that costs its SSDs.  What is unknown is negative. */
#ifndef ACLB_VIEW_BENEFIT_H
#define ACLB_VIEW_BENEFIT_H

#include "lib/pool/rates.h"

struct benefit {
	double latency;		/* of the volumes' requests, in seconds */
	double origin_latency;
	double origin_load;	/* the share of the time that the busiest is busy */
	double saved;		/* of the origins' time: in seconds, or in each second */
};

struct benefit benefit_so_far(const struct pool_snapshot *pool);
struct benefit benefit_over(const struct interval *interval);

double pool_daily_write_bytes(const struct pool_snapshot *pool);

/* In seconds, at the rate at which it has lately been worn. */
double member_life(const struct member_snapshot *member);

/* Of the active member that has least. */
double pool_life(const struct pool_snapshot *pool);

/* From "12us" to "4.2y"; at most 5 wide. */
struct words in_time(double seconds);

#endif /* ACLB_VIEW_BENEFIT_H */
