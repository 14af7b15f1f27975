/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One block's copies, and every change that can be made to them.
 *
 * Each copy has its own valid and dirty bits.  All copies in which a sector is
 * valid hold the same, current data, and agree on whether it is dirty.
 *
 * Changes are made between aclb_block_lock() and aclb_block_unlock(), in any
 * context.  Unlocking brings the counters and the clocks up to date, and frees
 * any copy that is left with no purpose.  For changes to dirty bits, see sector_map.h.
 */
#ifndef ACLB_CACHE_BLOCK_H
#define ACLB_CACHE_BLOCK_H

#include "base/compat.h"
#include "cache/sector_map.h"
#include "device/drives.h"

/* A locked block.  It lives on the stack. */
struct aclb_block {
	struct aclb_cache *cache;
	struct aclb_shard *shard;
	aclb_block_t number;
	u32 *chain;
	bool changed;
	u32 dead_cells;		/* set when it is unlocked, if @changed */
	u16 first;		/* the sectors whose cells may change, once it is @changed */
	u16 end;
	unsigned long irq_flags;
	struct aclb_dirty_counts change;	/* once it is @changed; for the tally */
};

/* To keep a block's chain short: with more, a commit is started; and writes wait for it. */
#define ACLB_MANY_DEAD_CELLS		32
#define ACLB_TOO_MANY_DEAD_CELLS	256

/* Where in the pool some of a block's data is. */
struct aclb_location {
	aclb_block_t block;
	struct aclb_slot *slot;	/* NULL for the origin */
	int shift;		/* from a sector of the block to that of the slot */
};

/* A block's sectors over all of its slots and cells. */
struct aclb_view {
	ACLB_DECLARE_SECTORS(valid);
	ACLB_DECLARE_SECTORS(dirty);	/* includes the stranded */
	ACLB_DECLARE_SECTORS(mirrored);	/* dirty on two drives or more */
};

void aclb_block_lock(struct aclb_block *block, struct aclb_cache *cache, aclb_block_t number)
	__acquires(block);
void __aclb_block_settle(struct aclb_block *block);

static inline void aclb_block_unlock(struct aclb_block *block)
	__releases(block)
{
	if (block->changed)
		__aclb_block_settle(block);
	spin_unlock_irqrestore(&block->shard->lock, block->irq_flags);
}

/* Lock the block that @slot is a copy of.  False, and no lock, if it is free. */
bool __aclb_block_lock_slot(struct aclb_block *block, struct aclb_cache *cache,
			    struct aclb_slot *slot);
#define aclb_block_lock_slot(block, cache, slot) \
	__cond_lock(block, __aclb_block_lock_slot(block, cache, slot))

static inline struct aclb_slot *aclb_first_copy(const struct aclb_block *block)
{
	lockdep_assert_held(&block->shard->lock);
	return aclb_index_find(&block->cache->index, *block->chain, block->number);
}

static inline struct aclb_slot *aclb_next_copy(const struct aclb_block *block,
					       struct aclb_slot *slot)
{
	return aclb_index_find(&block->cache->index, *aclb_slot_next(slot), block->number);
}

#define aclb_for_each_copy(slot, block) \
	for (slot = aclb_first_copy(block); slot; slot = aclb_next_copy(block, slot))

/* The copy that is slot @nr of member @id, or NULL. */
static inline struct aclb_slot *aclb_copy_at(struct aclb_block *block, unsigned int id, u32 nr)
{
	const struct aclb_member *member = block->cache->members.by_id[id];
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block)
		if (slot->member == id && from_slot(aclb_slot_nr(member, slot)) == nr)
			break;
	return slot;
}

static inline bool aclb_slot_on(const struct aclb_slot *slot,
				unsigned long members)
{
	return members & BIT(slot->member);
}

static inline unsigned long aclb_slots_members(struct aclb_slot *const *slots, unsigned int count)
{
	unsigned long members = 0;

	while (count--)
		members |= BIT(slots[count]->member);
	return members;
}

static inline bool aclb_slots_have_annex(const struct aclb_cache *cache,
					 struct aclb_slot *const *slots, unsigned int count)
{
	while (count--)
		if (aclb_member_has_annex(aclb_slot_member(cache, slots[count])))
			return true;
	return false;
}

static inline bool aclb_slot_is_dirty(struct aclb_cache *cache, struct aclb_slot *slot)
{
	return !bitmap_empty(aclb_dirty(cache, slot), cache->block_sectors);
}

/* Needs the block's lock, or another pin. */
static inline void aclb_slot_pin(struct aclb_slot *slot)
{
	atomic_inc(&slot->pins);
}

static inline void aclb_slot_unpin(struct aclb_slot *slot)
{
	atomic_dec(&slot->pins);
}

static inline void aclb_sectors_range(unsigned long *sectors, unsigned int first,
				      unsigned int end)
{
	bitmap_zero(sectors, ACLB_MAX_BLOCK_SECTORS);
	bitmap_set(sectors, first, end - first);
}

void aclb_block_view(const struct aclb_block *block, struct aclb_view *view);

bool aclb_block_dirty_within(const struct aclb_block *block, unsigned int first,
			     unsigned int end);

/* The members that have a slot with any of @flags, or with none given, any slot. */
unsigned long aclb_block_members(const struct aclb_block *block, u8 flags);

/* Likewise, with cells. */
unsigned long aclb_block_holders(const struct aclb_block *block, u8 flags);

/*
 * The first slot or cell on one of @members in which sector @first is valid, or else the
 * origin.  A failed member's that has it dirty is the last resort.  @end is lowered
 * to where that answer stops being true.
 */
struct aclb_location aclb_block_source(const struct aclb_block *block, unsigned long members,
				       unsigned int first, unsigned int *end);

/* Of the copies on @members, the one with most sectors, and of equals the oldest; or NULL. */
struct aclb_slot *aclb_block_fullest(const struct aclb_block *block, unsigned long members);

/* Make a slot that was taken from its clock the block's first copy, empty. */
struct aclb_slot *aclb_block_adopt(struct aclb_block *block, struct aclb_member *member,
				   aclb_slot_t nr, struct aclb_usage usage, u16 owner);

/* Drop the clean data, hint and anchor of any slot.  This takes the lock of its block. */
void aclb_slot_vacate(struct aclb_cache *cache, struct aclb_slot *slot);

/* Take a clean, unpinned copy out of the index.  Its clock is not told. */
void aclb_slot_evict(struct aclb_cache *cache, struct aclb_slot *slot);

/*
 * Have aclb_block_unlock() look at the copies, though none was changed.  If this comes before
 * any change, it promises that no cell's sectors change outside [@first, @end).
 */
void aclb_block_touch_within(struct aclb_block *block, unsigned int first, unsigned int end);

static inline void aclb_block_touch(struct aclb_block *block)
{
	aclb_block_touch_within(block, 0, ACLB_MAX_BLOCK_SECTORS);
}

/* @sectors become valid in this copy, and if @dirty, dirty. */
void aclb_copy_add(struct aclb_block *block, struct aclb_slot *slot,
		   const unsigned long *sectors, bool dirty);

/* @sectors become neither valid nor dirty in this copy. */
void aclb_copy_remove(struct aclb_block *block, struct aclb_slot *slot,
		      const unsigned long *sectors);

/* Those of @sectors that are not dirty stop being valid in this copy. */
void aclb_copy_forget_clean(struct aclb_block *block, struct aclb_slot *slot,
			    const unsigned long *sectors);

/* Likewise for all of its sectors. */
void aclb_copy_drop_clean(struct aclb_block *block, struct aclb_slot *slot);

/* The origin durably has @sectors. */
void aclb_copy_mark_clean(struct aclb_block *block, struct aclb_slot *slot,
			  const unsigned long *sectors);

/* For ACLB_SLOT_HINT and ACLB_SLOT_UNSYNCED, which are counted. */
void aclb_copy_set_flag(struct aclb_block *block, struct aclb_slot *slot,
			enum aclb_slot_flag flag, bool on);

/* Have its record written again: by the next commit, if it is claimed. */
void aclb_copy_restate(struct aclb_block *block, struct aclb_slot *slot);

/* Its checksums may not be those of its data. */
void aclb_copy_loosen(struct aclb_block *block, struct aclb_slot *slot);

/*
 * Give up a copy on a failed member, except for its dirty bits.  Returns true if
 * no working member has one of those sectors.
 */
bool aclb_copy_purge(struct aclb_block *block, struct aclb_slot *slot);

#endif /* ACLB_CACHE_BLOCK_H */
