// SPDX-License-Identifier: GPL-2.0-only
/* The list need not be saved: such a sector fails whenever it is verified. */

#include <linux/slab.h>

#include "cache/rot.h"
#include "format/directory.h"

static void count(struct aclb_cache *cache, const unsigned long *sectors, long sign)
{
	if (sectors)
		atomic_long_add(sign * bitmap_weight(sectors, cache->block_sectors),
				&cache->rotten_sectors);
}

bool aclb_rot_set(struct aclb_cache *cache, aclb_block_t block, const unsigned long *sectors)
{
	const gfp_t gfp = GFP_NOIO | __GFP_NOFAIL;
	unsigned long *new = NULL, *old;
	bool changed;

	if (!bitmap_empty(sectors, cache->block_sectors))
		new = kmemdup(sectors, cache->bitmap_longs * sizeof(long), gfp);
	else if (!aclb_has_rot(cache))
		return false;
	xa_lock_irq(&cache->rotten);
	old = __xa_store(&cache->rotten, from_block(block), new, gfp);
	changed = aclb_has_rot(cache);
	count(cache, new, 1);
	count(cache, old, -1);
	changed ^= aclb_has_rot(cache);
	xa_unlock_irq(&cache->rotten);
	kfree(old);
	return changed;
}

bool aclb_rot_find(struct aclb_cache *cache, aclb_block_t *block, unsigned long *sectors)
{
	unsigned long number = from_block(*block), flags, *found;

	xa_lock_irqsave(&cache->rotten, flags);
	found = xa_find(&cache->rotten, &number, ULONG_MAX, XA_PRESENT);
	if (found)
		bitmap_copy(sectors, found, cache->block_sectors);
	xa_unlock_irqrestore(&cache->rotten, flags);
	*block = to_block(number);
	return found;
}

void aclb_rot_of_block(struct aclb_cache *cache, aclb_block_t block, unsigned long *sectors)
{
	aclb_block_t found = block;

	if (!aclb_has_rot(cache) || !aclb_rot_find(cache, &found, sectors) || found != block)
		bitmap_zero(sectors, cache->block_sectors);
}

void aclb_rot_forget(struct aclb_block *block, const unsigned long *sectors)
{
	struct aclb_cache *cache = block->cache;
	ACLB_DECLARE_SECTORS(healed);
	struct aclb_view view;
	unsigned long *rotten;

	if (!sectors) {
		aclb_block_view(block, &view);
		bitmap_complement(view.dirty, view.dirty, cache->block_sectors);
		sectors = view.dirty;
	}
	xa_lock(&cache->rotten);
	rotten = xa_load(&cache->rotten, from_block(block->number));
	if (rotten && bitmap_and(healed, rotten, sectors, cache->block_sectors)) {
		count(cache, healed, -1);
		if (!bitmap_andnot(rotten, rotten, sectors, cache->block_sectors))
			kfree(__xa_erase(&cache->rotten, from_block(block->number)));
		if (!aclb_has_rot(cache))
			cache->members.changed(&cache->members);
	}
	xa_unlock(&cache->rotten);
}

u64 aclb_rot_of_volume(struct aclb_cache *cache, u32 number)
{
	aclb_block_t block = aclb_block_of(cache, aclb_volume_base(number));
	ACLB_DECLARE_SECTORS(sectors);
	u64 total = 0;

	while (aclb_rot_find(cache, &block, sectors) && aclb_block_volume(cache, block) == number) {
		total += bitmap_weight(sectors, cache->block_sectors);
		block = to_block(from_block(block) + 1);
	}
	return total;
}

void aclb_rot_reset(struct aclb_cache *cache)
{
	unsigned long number, *sectors;

	xa_for_each(&cache->rotten, number, sectors)
		kfree(sectors);
	xa_destroy(&cache->rotten);
	atomic_long_set(&cache->rotten_sectors, 0);
}
