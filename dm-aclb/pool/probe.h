/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a table's devices say the pool is: its identity, its settings, its members
 * and their sizes.  Nothing is written.
 */
#ifndef ACLB_POOL_PROBE_H
#define ACLB_POOL_PROBE_H

#include "core/table.h"
#include "format/findings.h"
#include "format/roster.h"

/* The arrays are by position. */
struct aclb_probe {
	struct aclb_roster roster;
	u64 events;		/* the highest count of any member */
	u32 next_serial;	/* after those of the members that join */
	bool members_changed;	/* which of them has records, since the last probe */
	char *settings[ACLB_MAX_MEMBERS];
	struct aclb_findings findings[ACLB_MAX_MEMBERS];	/* for the caller */
	struct aclb_member_info infos[];
};

/*
 * Read the superblocks, and set the table's settings and members up to match.  It
 * blocks.  Once the table has a pool it needs pool->lock, finds what has happened
 * since, and fails if that no longer fits the memory that was allocated.
 */
struct aclb_probe *aclb_probe_take(struct aclb_table *table, struct aclb_refusal *refusal);

void aclb_probe_free(struct aclb_probe *probe);

#endif /* ACLB_POOL_PROBE_H */
