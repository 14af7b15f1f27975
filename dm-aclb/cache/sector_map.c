// SPDX-License-Identifier: GPL-2.0-only
/* A map also takes over the two fields of its slot whose room the pointer to it needs. */

#include <linux/slab.h>

#include "cache/block.h"
#include "cache/range_lock.h"

#define GFP_AT_ONCE	(GFP_NOWAIT | __GFP_NOWARN | __GFP_NOMEMALLOC)

/*
 * A map may stay for long, so no reserve of our own could be enough.  But it is small, and the
 * write that waits for it is what makes memory free.
 */
#define GFP_NEEDED	(GFP_NOIO | __GFP_NOFAIL | __GFP_MEMALLOC)

#define MAX_LONGS	BITS_TO_LONGS(ACLB_MAX_BLOCK_SECTORS)

const unsigned long aclb_no_sectors[MAX_LONGS];
const unsigned long aclb_all_sectors[MAX_LONGS] = { [0 ... MAX_LONGS - 1] = ~0UL };

static const char *const names[] = {
	"aclb_map_32k", "aclb_map_64k", "aclb_map_128k", "aclb_map_256k",
};

static struct kmem_cache *slabs[ARRAY_SIZE(names)];

static_assert(ACLB_MIN_BLOCK_SECTORS << (ARRAY_SIZE(names) - 1) == ACLB_MAX_BLOCK_SECTORS);

int aclb_sector_maps_init(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(slabs); i++) {
		slabs[i] = kmem_cache_create(names[i], sizeof(struct aclb_sector_map) +
					     2 * (ACLB_MIN_BLOCK_SECTORS << i) / BITS_PER_BYTE,
					     0, 0, NULL);
		if (!slabs[i])
			return -ENOMEM;
	}
	return 0;
}

void aclb_sector_maps_exit(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(slabs); i++)
		kmem_cache_destroy(slabs[i]);
}

static struct kmem_cache *slab_for(unsigned int block_sectors)
{
	return slabs[__ffs(block_sectors / ACLB_MIN_BLOCK_SECTORS)];
}

struct aclb_sector_map *aclb_sector_map_alloc(unsigned int block_sectors, gfp_t gfp)
{
	return kmem_cache_alloc(slab_for(block_sectors), gfp);
}

void aclb_sector_map_free(unsigned int block_sectors, struct aclb_sector_map *map)
{
	if (map)
		kmem_cache_free(slab_for(block_sectors), map);
}

enum aclb_shape aclb_shape_of(const struct aclb_cache *cache, const unsigned long *valid,
			      const unsigned long *dirty)
{
	unsigned long mixed = 0;
	unsigned int i;

	for (i = 0; i < cache->bitmap_longs; i++)
		mixed |= (valid[i] ^ -(valid[0] & 1)) | (dirty[i] ^ -(dirty[0] & 1));
	if (mixed)
		return ACLB_MAPPED;
	return dirty[0] ? ACLB_ALL_DIRTY : valid[0] ? ACLB_ALL_CLEAN : ACLB_EMPTY;
}

static void store(const struct aclb_cache *cache, struct aclb_sector_map *map,
		  const unsigned long *valid, const unsigned long *dirty)
{
	unsigned int i;

	for (i = 0; i < cache->bitmap_longs; i++) {
		map->bits[i] = valid[i];
		map->bits[cache->bitmap_longs + i] = dirty[i];
	}
}

void aclb_slot_attach_map(struct aclb_cache *cache, struct aclb_slot *slot,
			  struct aclb_sector_map *map)
{
	store(cache, map, aclb_valid(slot), aclb_dirty(cache, slot));
	map->next = slot->next;
	map->usage = slot->usage;
	slot->map = map;
	slot->shape = ACLB_MAPPED;
}

bool aclb_slot_get_map(struct aclb_cache *cache, struct aclb_slot *slot)
{
	struct aclb_sector_map *map;

	if (slot->shape == ACLB_MAPPED)
		return true;
	map = aclb_sector_map_alloc(cache->block_sectors, GFP_AT_ONCE);
	if (map)
		aclb_slot_attach_map(cache, slot, map);
	return map;
}

static struct aclb_slot *first_all_dirty(const struct aclb_block *block)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block)
		if (slot->shape == ACLB_ALL_DIRTY)
			break;
	return slot;
}

bool aclb_block_map_dirty(struct aclb_block *block)
{
	struct aclb_slot *slot;

	while ((slot = first_all_dirty(block)))
		if (!aclb_slot_get_map(block->cache, slot))
			return false;
	return true;
}

void aclb_block_lock_mapped(struct aclb_block *block, struct aclb_cache *cache, aclb_block_t number)
	__acquires(block)
{
	aclb_block_lock(block, cache, number);
	while (!aclb_block_map_dirty(block)) {
		struct aclb_sector_map *map;
		struct aclb_slot *slot;

		aclb_block_unlock(block);
		map = aclb_sector_map_alloc(cache->block_sectors, GFP_NEEDED);
		aclb_block_lock(block, cache, number);
		slot = first_all_dirty(block);
		if (slot)
			aclb_slot_attach_map(cache, slot, map);
		else
			aclb_sector_map_free(cache->block_sectors, map);
	}
}

void aclb_slot_set_sectors(struct aclb_cache *cache, struct aclb_slot *slot,
			   const unsigned long *valid, const unsigned long *dirty)
{
	enum aclb_shape shape = slot->shape;

	if (shape != ACLB_MAPPED)
		shape = aclb_shape_of(cache, valid, dirty);
	if (shape != ACLB_MAPPED) {
		slot->shape = shape;
		return;
	}
	WARN_ON_ONCE(slot->shape != ACLB_MAPPED &&
		     (slot->shape == ACLB_ALL_DIRTY || !bitmap_empty(dirty, cache->block_sectors)));
	if (aclb_slot_get_map(cache, slot))
		store(cache, slot->map, valid, dirty);
	else
		slot->shape = ACLB_EMPTY;
}

void aclb_slot_set_shape(struct aclb_cache *cache, struct aclb_slot *slot, enum aclb_shape shape)
{
	if (slot->shape == ACLB_MAPPED) {
		struct aclb_sector_map *map = slot->map;

		slot->next = map->next;
		slot->usage = map->usage;
		aclb_sector_map_free(cache->block_sectors, map);
	}
	slot->shape = shape;
}

void aclb_slot_fold_map(struct aclb_block *block, struct aclb_slot *slot)
{
	enum aclb_shape shape;

	if (slot->shape != ACLB_MAPPED)
		return;
	shape = aclb_shape_of(block->cache, aclb_valid(slot), aclb_dirty(block->cache, slot));
	if (shape != ACLB_MAPPED && !aclb_range_locked(block))
		aclb_slot_set_shape(block->cache, slot, shape);
}
