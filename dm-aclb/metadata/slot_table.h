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
int aclb_slot_table_format(struct aclb_member *member, const u8 *uuid,
			   const struct aclb_geometry *geometry, u32 page);

/*
 * For a constructor: the @findings, by position, of the members at the @claiming ones.  If it may
 * @keep the records, all members are read, into their slots.  Otherwise it changes nothing.
 */
int aclb_slot_tables_inspect(struct aclb_table *table, u64 claiming, bool keep,
			     struct aclb_findings *findings);

/* Read those that have not been kept so.  Their slots must be free. */
int aclb_slot_tables_read(struct aclb_table *table);

/* record_page.c, for the commit.  Returns true if any claim in the page has changed. */
bool aclb_record_page_encode(struct aclb_pool *pool, struct aclb_member *member, u32 page,
			     void *data);

/* The page is durable. */
void aclb_record_page_finish(struct aclb_cache *cache, struct aclb_member *member, u32 page);

#endif /* ACLB_METADATA_SLOT_TABLE_H */
