/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Making and reading a member's whole slot table.  commit.c keeps it up to date
 * in between.  All of this blocks.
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
void aclb_slot_table_format(struct aclb_member *member, void *scratch);

/* For a constructor.  It changes nothing. */
void aclb_slot_table_inspect(struct aclb_member *member, void *scratch,
			     struct aclb_findings *findings);

/* Put the records into an empty index.  @findings is by position.  Needs pool->lock. */
int aclb_slot_tables_load(struct aclb_pool *pool, enum aclb_clean_data clean,
			  struct aclb_findings *findings);

/*
 * After a crash, mark the mirrors that may differ.  If everything that was
 * acknowledged is @mirrored, also drop the claims that have no mirror.
 */
void aclb_slot_tables_reconcile(struct aclb_pool *pool, bool mirrored);

#endif /* ACLB_METADATA_SLOT_TABLE_H */
