/* SPDX-License-Identifier: GPL-2.0-only */
/* How much dirty data there is, and whether more is on its way. */
#ifndef ACLB_CACHE_TOTALS_H
#define ACLB_CACHE_TOTALS_H

#include "cache/cache.h"

/* The state of one volume or of all, at about one moment. */
struct aclb_dirty_totals {
	struct aclb_dirty_counts counts;
	bool dirtying;		/* a write-back write is in flight */
	bool dirtying_lone;	/* and it has only one copy */
};

/* Of the volumes numbered [@first, @end).  Takes each shard lock in turn. */
void aclb_dirty_totals(struct aclb_cache *cache, u32 first, u32 end,
		       struct aclb_dirty_totals *totals);

#endif /* ACLB_CACHE_TOTALS_H */
