/* SPDX-License-Identifier: GPL-2.0-only */
/* The master controller: it shares the pool out among the tenants that ask for it. */
#ifndef ACLB_TUNE_MASTER_H
#define ACLB_TUNE_MASTER_H

#include "lib/util/cli.h"

/* With less, the module would stop measuring the tenant. */
#define LEAST_MIB	1ULL

struct bid {
	enum { BID_ACTIVE, BID_IDLE, BID_HOPELESS } rank;	/* the first is served first */
	int priority;
	u64 wanted_mib;		/* LEAST_MIB or more */
	bool whole;		/* it was granted all that it wanted: last time, then this */
	u64 granted_mib;
};

/* Reorders @bids, and fills in the last two fields of each. */
void master_share(struct bid **bids, size_t count, u64 room_mib);

#endif /* ACLB_TUNE_MASTER_H */
