/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which of a slot's sectors are valid and dirty.  Most slots are alike throughout, and say so
 * by their shape.  Only the others have a map, with bits for each sector.
 *
 * Clean data can do without a map, by being forgotten.  A change to only some of a slot's dirty
 * bits cannot, so whoever is to make one gets the map beforehand.  A slot then keeps it for as
 * long as its block is locked, or has a range lock.
 *
 * Except where noted, all of this needs the block's lock.
 */
#ifndef ACLB_CACHE_SECTOR_MAP_H
#define ACLB_CACHE_SECTOR_MAP_H

#include "cache/cache.h"

struct aclb_block;

extern const unsigned long aclb_no_sectors[], aclb_all_sectors[];

static inline const unsigned long *aclb_valid(const struct aclb_slot *slot)
{
	if (slot->shape == ACLB_MAPPED)
		return slot->map->bits;
	return slot->shape == ACLB_EMPTY || (slot->flags & ACLB_SLOT_FAILED) ? aclb_no_sectors :
									       aclb_all_sectors;
}

static inline const unsigned long *aclb_dirty(const struct aclb_cache *cache,
					      const struct aclb_slot *slot)
{
	if (slot->shape == ACLB_MAPPED)
		return slot->map->bits + cache->bitmap_longs;
	return slot->shape == ACLB_ALL_DIRTY ? aclb_all_sectors : aclb_no_sectors;
}

/* Whether sectors [@first, @end) are valid, in a slot whose member works. */
static inline bool aclb_slot_has(const struct aclb_slot *slot, unsigned int first, unsigned int end)
{
	if (likely(slot->shape != ACLB_MAPPED))
		return slot->shape != ACLB_EMPTY;
	return find_next_zero_bit(slot->map->bits, end, first) == end;
}

/* These four need no lock.  The first two are for the module. */
int aclb_sector_maps_init(void);
void aclb_sector_maps_exit(void);
struct aclb_sector_map *aclb_sector_map_alloc(unsigned int block_sectors, gfp_t gfp);
void aclb_sector_map_free(unsigned int block_sectors, struct aclb_sector_map *map);

/* The shape that these sectors need. */
enum aclb_shape aclb_shape_of(const struct aclb_cache *cache, const unsigned long *valid,
			      const unsigned long *dirty);

/* Give @map to a slot that has none. */
void aclb_slot_attach_map(struct aclb_cache *cache, struct aclb_slot *slot,
			  struct aclb_sector_map *map);

/* These two return false if there is no memory. */
bool aclb_slot_get_map(struct aclb_cache *cache, struct aclb_slot *slot);
bool aclb_block_map_dirty(struct aclb_block *block);

/* Take the block's lock, and do likewise.  It blocks until there is memory. */
void aclb_block_lock_mapped(struct aclb_block *block, struct aclb_cache *cache, aclb_block_t number)
	__acquires(block);

void aclb_slot_set_sectors(struct aclb_cache *cache, struct aclb_slot *slot,
			   const unsigned long *valid, const unsigned long *dirty);

/* Free its map, if it has one. */
void aclb_slot_set_shape(struct aclb_cache *cache, struct aclb_slot *slot, enum aclb_shape shape);

/* Free its map if that is no longer needed. */
void aclb_slot_fold_map(struct aclb_block *block, struct aclb_slot *slot);

#endif /* ACLB_CACHE_SECTOR_MAP_H */
