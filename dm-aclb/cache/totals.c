// SPDX-License-Identifier: GPL-2.0-only
/* The writes in flight are looked at first, so one that ends meanwhile is in the counts. */

#include "cache/range_lock.h"
#include "cache/totals.h"

void aclb_dirty_totals(struct aclb_cache *cache, u32 first, u32 end,
		       struct aclb_dirty_totals *totals)
{
	unsigned int i;

	*totals = (struct aclb_dirty_totals){};
	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		struct aclb_shard *shard = &cache->index.shards[i];
		struct aclb_range_lock *range;

		spin_lock_irq(&shard->lock);
		list_for_each_entry(range, &shard->range_locks, link) {
			u32 number = aclb_block_volume(cache, range->block);

			if (number < first || number >= end)
				continue;
			totals->dirtying |= range->dirty_copies > 0;
			totals->dirtying_lone |= range->dirty_copies == 1;
		}
		spin_unlock_irq(&shard->lock);
	}
	for (i = first; i < end; i++)
		aclb_tally_read(&cache->index.tallies[i], &totals->counts);
}
