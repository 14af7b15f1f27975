/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the table's devices say the pool is: its identity, its settings, its
 * members and their sizes.  Nothing is written.  Blocks; needs pool->lock.
 */
#ifndef ACLB_POOL_PROBE_H
#define ACLB_POOL_PROBE_H

#include "format/roster.h"
#include "metadata/slot_table.h"

struct aclb_probe {
	struct aclb_roster roster;
	unsigned long readable;		/* members that have a table to load */
	char *settings[ACLB_MAX_MEMBERS];
	struct aclb_findings findings[ACLB_MAX_MEMBERS];	/* for the caller */
	struct aclb_member_info infos[];
};

/*
 * Set the pool up to match.  A second probe finds what happened since the first,
 * and fails if that no longer fits the memory that was sized by the first.
 */
struct aclb_probe *aclb_probe_take(struct aclb_pool *pool, struct aclb_refusal *refusal);

void aclb_probe_free(struct aclb_probe *probe);

#endif /* ACLB_POOL_PROBE_H */
