/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Making and reading a member's whole slot table.  commit.c keeps it up to date
 * in between.  All of this blocks.
 */
#ifndef ACLB_METADATA_SLOT_TABLE_H
#define ACLB_METADATA_SLOT_TABLE_H

#include "core/pool.h"
#include "format/findings.h"

/* Write the pages from @page on, of a slot table with @geometry, as free slots.  No lock. */
int aclb_slot_table_format(struct aclb_member *member, const struct aclb_geometry *geometry,
			   u32 page);

/* For a constructor, and the members at @positions.  It changes nothing. */
int aclb_slot_tables_inspect(struct aclb_table *table, u64 positions,
			     struct aclb_findings *findings);

/*
 * Put the records of the directory's volumes into an empty index.  Clean data becomes
 * hints, unless it is @trusted and its volume has stopped cleanly.  @findings is by position.
 * Needs pool->lock.
 */
int aclb_slot_tables_load(struct aclb_pool *pool, bool trusted, struct aclb_findings *findings);

/*
 * After a crash, mark the mirrors that may differ.  If everything that was
 * acknowledged is @mirrored, also drop the claims that have no mirror.
 */
void aclb_slot_tables_reconcile(struct aclb_pool *pool, bool mirrored);

/* record_page.c, for the commit.  Returns true if any claim in the page has changed. */
bool aclb_record_page_encode(struct aclb_pool *pool, struct aclb_member *member, u32 page,
			     void *data);

/* The page is durable. */
void aclb_record_page_finish(struct aclb_cache *cache, struct aclb_member *member, u32 page);

#endif /* ACLB_METADATA_SLOT_TABLE_H */
