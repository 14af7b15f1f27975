/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Making and reading a member's whole table, while the pool is not running.
 * commit.c keeps it up to date in between.  All of this blocks, and needs
 * pool->lock.
 */
#ifndef ACLB_METADATA_SLOT_TABLE_H
#define ACLB_METADATA_SLOT_TABLE_H

#include "core/pool.h"
#include "format/findings.h"

/* What becomes of the sectors that records call valid but not dirty. */
enum aclb_clean_data {
	ACLB_CLEAN_TRUSTED,
	ACLB_CLEAN_REWARMED,
	ACLB_CLEAN_DROPPED,
};

/* A member on which it cannot be written is failed. */
void aclb_slot_table_format(struct aclb_member *member);

/* Changes nothing. */
void aclb_slot_table_inspect(struct aclb_member *member, struct aclb_findings *findings);

/* Put the records of @members into an empty index.  @findings is by member. */
int aclb_slot_tables_load(struct aclb_pool *pool, unsigned long members, enum aclb_clean_data clean,
			  struct aclb_findings *findings);

/*
 * After a crash, mark the mirrors that may differ.  If everything that was
 * acknowledged is @mirrored, also drop the claims that have no mirror.
 */
void aclb_slot_tables_reconcile(struct aclb_pool *pool, bool mirrored);

#endif /* ACLB_METADATA_SLOT_TABLE_H */
