/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When to clean a volume whose origin is allowed to sleep.  The rules are in sleep.c.  The
 * caller serialises updates.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_SLEEP_H
#define ACLB_POLICY_SLEEP_H

#include "cleaning.h"

/* It needs an update about so often. */
#define ACLB_SLEEP_POLL_MS	1000

/* Starts as zeroes. */
struct aclb_sleep {
	bool due;		/* all is to be cleaned; anyone may read it */
	bool ending;		/* little is left, since @sweeps */
	u32 sweeps;
	u64 clean_ms;		/* when nothing was dirty, or a round ended */
	u64 served_ms;		/* the use of the origin that the last round followed */
};

struct aclb_sleep_facts {
	u64 now_ms;
	u64 used_ms;		/* when the origin last had I/O that was not cleaning */
	u64 claimed;		/* slots' worth */
	u32 minutes;
	u32 sweeps;		/* of its cleaner */
	bool too_dirty;
	bool failing;		/* to clean */
};

/* Returns true at the end of a round.  Then the origin is to be flushed. */
bool aclb_sleep_update(struct aclb_sleep *sleep, const struct aclb_sleep_facts *facts);

#endif /* ACLB_POLICY_SLEEP_H */
