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
	void *raw[ACLB_MAX_MEMBERS];	/* the superblocks that have a body */
	void *newest_raw;		/* one of those */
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

/* For one device, as aclb_superblock_read() but for its size. */
int aclb_probe_member(struct aclb_member *member, struct aclb_member_info *info, void **raw,
		      struct aclb_refusal *refusal);

/* Refuse a member whose sectors are larger than the pool's @sector_bytes. */
int aclb_probe_check_sectors(const struct aclb_member *member, unsigned int sector_bytes,
			     struct aclb_refusal *refusal);

#endif /* ACLB_POOL_PROBE_H */
