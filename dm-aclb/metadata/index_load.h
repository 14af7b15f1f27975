/* SPDX-License-Identifier: GPL-2.0-only */
/* Building the index at a start.  All of this blocks, and needs pool->lock. */
#ifndef ACLB_METADATA_INDEX_LOAD_H
#define ACLB_METADATA_INDEX_LOAD_H

#include "core/pool.h"
#include "format/findings.h"

/*
 * Put the records of the directory's volumes into an empty index.  Clean data becomes
 * hints, unless it is @trusted and its volume has stopped cleanly, or its region is not marked.
 * @findings is by position.
 */
int aclb_index_load(struct aclb_pool *pool, bool trusted, bool crashed,
		    struct aclb_findings *findings);

/*
 * After that, if it @crashed: mark the mirrors that may differ.  If everything that was
 * acknowledged is @mirrored, also drop the claims that have no mirror.
 */
void aclb_index_reconcile(struct aclb_pool *pool, bool mirrored);

#endif /* ACLB_METADATA_INDEX_LOAD_H */
