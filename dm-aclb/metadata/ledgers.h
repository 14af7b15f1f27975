/* SPDX-License-Identifier: GPL-2.0-only */
/* The ledgers on the members.  All of this blocks, or needs process context. */
#ifndef ACLB_METADATA_LEDGERS_H
#define ACLB_METADATA_LEDGERS_H

#include "core/pool.h"
#include "format/findings.h"

/*
 * ledger_page.c, for the commit.  A @page is one of the member's pages of records that is
 * not in the slot table.
 */

/* Where it is on the member, or 0 if its ledger has gone. */
sector_t aclb_ledger_page_sector(const struct aclb_member *member, u32 page);

/*
 * Returns true if any claim in it has changed.  The commit is to flush the data of the
 * cells that have been written, and if @flushed_first, will write the page after that.
 */
bool aclb_ledger_page_encode(struct aclb_cache *cache, struct aclb_member *member, u32 page,
			     void *data, bool flushed_first);

/* For just before that flush, if cells are written without FUA: leave out those in flight. */
void aclb_ledger_page_close(struct aclb_cache *cache, struct aclb_member *member, u32 page);

/* The page and that data are durable. */
void aclb_ledger_page_finish(struct aclb_cache *cache, struct aclb_member *member, u32 page,
			     bool flushed_first);

/* ledger_load.c */

/* The size of @scratch. */
#define ACLB_LEDGER_SCRATCH_BYTES	SZ_128K

/* For a constructor: add the ledger in @slot to @findings. */
void aclb_ledger_inspect(struct aclb_member *member, aclb_slot_t slot, void *scratch,
			 struct aclb_findings *findings);

/* For aclb_index_load(), after the slot tables of @members.  The cells stay pending. */
int aclb_ledgers_load(struct aclb_pool *pool, unsigned long members, bool trusted,
		      struct aclb_findings *findings);

/* Decide which of those claims prevail.  @mirrored is as for aclb_index_reconcile(). */
void aclb_ledgers_reconcile(struct aclb_pool *pool, bool mirrored);

#endif /* ACLB_METADATA_LEDGERS_H */
