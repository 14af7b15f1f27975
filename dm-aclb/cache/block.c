// SPDX-License-Identifier: GPL-2.0-only
/* Changing a block's copies, and keeping everything that depends on them true. */

#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/rot.h"

void aclb_block_lock(struct aclb_block *block, struct aclb_cache *cache, aclb_block_t number)
	__acquires(block)
{
	block->cache = cache;
	block->number = number;
	block->shard = aclb_shard_of(&cache->index, number);
	block->changed = false;
	spin_lock_irqsave(&block->shard->lock, block->irq_flags);
	block->chain = aclb_chain_of(block->shard, number);
}

bool __aclb_block_lock_slot(struct aclb_block *block, struct aclb_cache *cache,
			    struct aclb_slot *slot)
{
	for (;;) {
		aclb_block_t number = READ_ONCE(slot->block);

		if (number == ACLB_NO_BLOCK)
			return false;
		aclb_block_lock(block, cache, number);
		if (READ_ONCE(slot->block) == number) {
			/* For sparse, the caller's __cond_lock() takes it. */
			__release(block);
			return true;
		}
		aclb_block_unlock(block);
	}
}

static void add_mirrored(const struct aclb_block *block, struct aclb_slot *slot,
			 unsigned long *mirrored)
{
	unsigned long same_drive = aclb_slot_member(block->cache, slot)->same_drive;
	struct aclb_slot *other = slot;
	unsigned int i;

	while ((other = aclb_next_copy(block, other)))
		if (!aclb_slot_on(other, same_drive))
			for (i = 0; i < block->cache->bitmap_longs; i++)
				mirrored[i] |= aclb_valid(slot)[i] & aclb_valid(other)[i] &
					       aclb_dirty(block->cache, other)[i];
}

/* Cells that lie outside sectors [@first, @end) are left out. */
static void view_within(const struct aclb_block *block, unsigned int first, unsigned int end,
			struct aclb_view *view)
{
	struct aclb_slot *slot;
	unsigned int i;

	memset(view, 0, sizeof(*view));
	aclb_for_each_copy(slot, block) {
		for (i = 0; i < block->cache->bitmap_longs; i++) {
			view->valid[i] |= aclb_valid(slot)[i];
			view->dirty[i] |= aclb_dirty(block->cache, slot)[i];
		}
		if (slot->flags & ACLB_SLOT_HAS_SIBLINGS)
			add_mirrored(block, slot, view->mirrored);
	}
	if (first < end)
		aclb_cells_view_within(block, ~0UL, first, end, view);
}

void aclb_block_view(const struct aclb_block *block, struct aclb_view *view)
{
	view_within(block, 0, ACLB_MAX_BLOCK_SECTORS, view);
}

bool aclb_block_dirty_within(const struct aclb_block *block, unsigned int first,
			     unsigned int end)
{
	struct aclb_view view;

	view_within(block, first, end, &view);
	return find_next_bit(view.dirty, end, first) < end;
}

unsigned long aclb_block_members(const struct aclb_block *block, u8 flags)
{
	unsigned long members = 0;
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block)
		if (!flags || (slot->flags & flags))
			members |= BIT(slot->member);
	return members;
}

unsigned long aclb_block_holders(const struct aclb_block *block, u8 flags)
{
	return aclb_block_members(block, flags) | aclb_cells_members(block, flags);
}

static struct aclb_slot *find_slot(const struct aclb_block *block, unsigned long members,
				   unsigned int first, unsigned int *end)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		const unsigned long *sectors = aclb_valid(slot);

		if (!aclb_slot_on(slot, members))
			continue;
		if (slot->flags & ACLB_SLOT_FAILED)
			sectors = aclb_dirty(block->cache, slot);
		if (test_bit(first, sectors)) {
			*end = find_next_zero_bit(sectors, *end, first);
			return slot;
		}
		*end = find_next_bit(sectors, *end, first);
	}
	return NULL;
}

static struct aclb_location find_source(const struct aclb_block *block, unsigned long members,
					unsigned int first, unsigned int *end)
{
	struct aclb_slot *slot = find_slot(block, members, first, end);
	struct aclb_cell *cell = slot ? NULL : aclb_cells_source(block, members, first, end);

	if (cell)
		return aclb_cell_location(block, cell);
	return (struct aclb_location){ block->number, slot };
}

struct aclb_location aclb_block_source(const struct aclb_block *block, unsigned long members,
				       unsigned int first, unsigned int *end)
{
	unsigned long working = aclb_working(&block->cache->members);
	struct aclb_location found = find_source(block, members & working, first, end);

	return found.slot ? found : find_source(block, members & ~working, first, end);
}

struct aclb_slot *aclb_block_fullest(const struct aclb_block *block, unsigned long members)
{
	unsigned int sectors = block->cache->block_sectors;
	struct aclb_slot *slot, *fullest = NULL;

	aclb_for_each_copy(slot, block)
		if (aclb_slot_on(slot, members) &&
		    (!fullest || bitmap_weight(aclb_valid(slot), sectors) >=
				 bitmap_weight(aclb_valid(fullest), sectors)))
			fullest = slot;
	return fullest;
}

/* Add the block to the change in its volume's counts, or with a @sign of -1, take it out. */
static void count_dirty(struct aclb_block *block, s64 sign)
{
	struct aclb_dirty_counts *counts = &block->change;
	unsigned long claimed = aclb_block_members(block, ACLB_SLOT_CLAIMED);
	struct aclb_view view;
	unsigned int i;

	if (claimed)
		counts->claimed_room += sign * block->cache->block_sectors *
			hweight_long(claimed & ~aclb_block_members(block, ACLB_SLOT_FAILED));
	else if (block->first == block->end || !aclb_first_cell(block))
		return;

	view_within(block, block->first, block->end, &view);
	for (i = 0; i < block->cache->bitmap_longs; i++) {
		unsigned long dirty = view.dirty[i] & view.valid[i];

		counts->dirty_sectors += sign * hweight_long(dirty);
		counts->lone_sectors += sign * hweight_long(dirty & ~view.mirrored[i]);
		counts->stranded_sectors += sign * hweight_long(view.dirty[i] & ~dirty);
	}
}

void aclb_block_touch_within(struct aclb_block *block, unsigned int first, unsigned int end)
{
	lockdep_assert_held(&block->shard->lock);
	if (block->changed)
		return;
	block->changed = true;
	block->dead_cells = 0;
	block->first = first;
	block->end = end;
	block->change = (struct aclb_dirty_counts){};
	count_dirty(block, -1);
}

static void set_flag(struct aclb_cache *cache, struct aclb_slot *slot, enum aclb_slot_flag flag,
		     bool on)
{
	if (!!(slot->flags & flag) == on)
		return;
	slot->flags ^= flag;
	atomic_add(on ? 1 : -1, flag == ACLB_SLOT_UNSYNCED ? &cache->index.nr_unsynced :
		   &aclb_block_tally(cache, slot->block)->hints);
}

/* The slot's record is out of date.  Unless that is in its @claim, a crash can do no harm. */
static void outdate(struct aclb_cache *cache, struct aclb_slot *slot, bool claim)
{
	struct aclb_member *member = aclb_slot_member(cache, slot);

	if (claim)
		slot->flags |= ACLB_SLOT_CHANGED | ACLB_SLOT_CLAIMED;
	aclb_member_outdate(member, aclb_slot_nr(member, slot), claim);
}

void aclb_slot_evict(struct aclb_cache *cache, struct aclb_slot *slot)
{
	aclb_index_unlink(&cache->index, slot);
	aclb_stream_add_slots(&cache->streams, slot->owner, -1);
	atomic_dec(&aclb_block_tally(cache, slot->block)->used_slots);
	set_flag(cache, slot, ACLB_SLOT_HINT, false);
	aclb_anchor_set(cache, slot, false);
	aclb_slot_set_shape(cache, slot, ACLB_EMPTY);
	WRITE_ONCE(slot->block, ACLB_NO_BLOCK);
	outdate(cache, slot, false);
}

static enum aclb_queue rightful_queue(struct aclb_cache *cache, struct aclb_slot *slot)
{
	if (slot->flags & ACLB_SLOT_CLAIMED)
		return ACLB_CLAIMED;
	if (atomic_read(&slot->pins) || (slot->flags & ACLB_SLOT_HINT) ||
	    !bitmap_empty(aclb_valid(slot), cache->block_sectors))
		return aclb_slot_usage(slot)->queue;
	if (aclb_slot_is_anchored(slot) && aclb_slot_on(slot, aclb_active(&cache->members)))
		return ACLB_ANCHORED;
	return ACLB_FREE;
}

static void settle(struct aclb_cache *cache, struct aclb_slot *slot)
{
	struct aclb_member *member = aclb_slot_member(cache, slot);
	u32 nr = from_slot(aclb_slot_nr(member, slot));
	enum aclb_queue queue;

	if (!aclb_slot_is_dirty(cache, slot)) {
		set_flag(cache, slot, ACLB_SLOT_UNSYNCED, false);
		if ((slot->flags & ACLB_SLOT_FAILED) ||
		    !(slot->flags & (ACLB_SLOT_CHANGED | ACLB_SLOT_COMMITTING)))
			slot->flags &= ~ACLB_SLOT_CLAIMED;
	}

	/* Only the holder of the block's lock moves this slot between queues. */
	queue = rightful_queue(cache, slot);
	if (aclb_clock_has(&member->slots->clock, queue, nr))
		return;

	if (queue == ACLB_FREE)
		aclb_slot_evict(cache, slot);
	spin_lock(&member->slots->lock);
	aclb_clock_move(&member->slots->clock, nr, queue);
	spin_unlock(&member->slots->lock);
}

void __aclb_block_settle(struct aclb_block *block)
{
	struct aclb_tally_part *tally = aclb_block_tally(block->cache, block->number);
	const struct aclb_dirty_counts *change = &block->change;
	struct aclb_slot *slot = aclb_first_copy(block), *next;

	if (slot && (slot->flags & ACLB_SLOT_HAS_SIBLINGS))
		aclb_anchor_settle(block);
	for (; slot; slot = next) {
		next = aclb_next_copy(block, slot);
		aclb_slot_fold_map(block, slot);
		settle(block->cache, slot);
	}
	aclb_cells_settle(block);
	if (unlikely(aclb_has_rot(block->cache)))
		aclb_rot_forget(block, NULL);
	count_dirty(block, 1);
	if (!(change->dirty_sectors | change->lone_sectors | change->stranded_sectors |
	      change->claimed_room))
		return;
	spin_lock(&tally->lock);
	aclb_dirty_counts_add(&tally->counts, change);
	spin_unlock(&tally->lock);
}

struct aclb_slot *aclb_block_adopt(struct aclb_block *block, struct aclb_member *member,
				   aclb_slot_t nr, struct aclb_usage usage, u16 owner)
{
	struct aclb_cache *cache = block->cache;
	struct aclb_slot *slot = aclb_slot_at(member, nr), *other;

	aclb_block_touch(block);
	slot->member = member->id;
	slot->usage = usage;
	slot->usage.loose = !aclb_member_has_annex(member);
	slot->owner = owner;
	slot->flags = 0;
	aclb_for_each_copy(other, block) {
		other->flags |= ACLB_SLOT_HAS_SIBLINGS;
		slot->flags = ACLB_SLOT_HAS_SIBLINGS;
	}
	WRITE_ONCE(slot->block, block->number);
	aclb_index_link(&cache->index, member, slot);
	aclb_stream_add_slots(&cache->streams, owner, 1);
	atomic_inc(&aclb_block_tally(cache, block->number)->used_slots);
	return slot;
}

void aclb_copy_add(struct aclb_block *block, struct aclb_slot *slot,
		   const unsigned long *sectors, bool dirty)
{
	struct aclb_cache *cache = block->cache;
	const unsigned long *old_valid = aclb_valid(slot), *old_dirty = aclb_dirty(cache, slot);
	unsigned long validated = 0, dirtied = 0;
	struct aclb_view new;
	unsigned int i;

	aclb_block_touch(block);
	for (i = 0; i < cache->bitmap_longs; i++) {
		new.valid[i] = old_valid[i] | sectors[i];
		new.dirty[i] = old_dirty[i] | (dirty ? sectors[i] : 0);
		validated |= new.valid[i] ^ old_valid[i];
		dirtied |= new.dirty[i] ^ old_dirty[i];
	}
	if (!(validated | dirtied))
		return;
	aclb_slot_set_sectors(cache, slot, new.valid, new.dirty);
	if (unlikely(!aclb_member_has_annex(aclb_slot_member(cache, slot))))
		aclb_slot_usage(slot)->loose = true;
	outdate(cache, slot, dirtied);
}

void aclb_copy_mark_clean(struct aclb_block *block, struct aclb_slot *slot,
			  const unsigned long *sectors)
{
	struct aclb_cache *cache = block->cache;
	ACLB_DECLARE_SECTORS(dirty);

	if (!bitmap_intersects(aclb_dirty(cache, slot), sectors, cache->block_sectors))
		return;
	aclb_block_touch(block);
	bitmap_andnot(dirty, aclb_dirty(cache, slot), sectors, cache->block_sectors);
	aclb_slot_set_sectors(cache, slot, aclb_valid(slot), dirty);
	outdate(cache, slot, true);
}

void aclb_copy_forget_clean(struct aclb_block *block, struct aclb_slot *slot,
			    const unsigned long *sectors)
{
	struct aclb_cache *cache = block->cache;
	ACLB_DECLARE_SECTORS(clean);
	ACLB_DECLARE_SECTORS(valid);

	aclb_block_touch(block);
	bitmap_andnot(clean, sectors, aclb_dirty(cache, slot), cache->block_sectors);
	if (!bitmap_intersects(aclb_valid(slot), clean, cache->block_sectors))
		return;
	bitmap_andnot(valid, aclb_valid(slot), clean, cache->block_sectors);
	aclb_slot_set_sectors(cache, slot, valid, aclb_dirty(cache, slot));
	outdate(cache, slot, false);
}

void aclb_copy_drop_clean(struct aclb_block *block, struct aclb_slot *slot)
{
	aclb_copy_forget_clean(block, slot, aclb_valid(slot));
}

void aclb_copy_remove(struct aclb_block *block, struct aclb_slot *slot,
		      const unsigned long *sectors)
{
	aclb_copy_mark_clean(block, slot, sectors);
	aclb_copy_forget_clean(block, slot, sectors);
}

void aclb_copy_set_flag(struct aclb_block *block, struct aclb_slot *slot,
			enum aclb_slot_flag flag, bool on)
{
	if (!!(slot->flags & flag) == on)
		return;
	aclb_block_touch(block);
	set_flag(block->cache, slot, flag, on);
	outdate(block->cache, slot, false);
}

void aclb_slot_vacate(struct aclb_cache *cache, struct aclb_slot *slot)
{
	struct aclb_block block;

	if (!aclb_block_lock_slot(&block, cache, slot))
		return;
	aclb_copy_drop_clean(&block, slot);
	aclb_copy_set_flag(&block, slot, ACLB_SLOT_HINT, false);
	aclb_anchor_set(cache, slot, false);
	aclb_block_unlock(&block);
}

void aclb_copy_restate(struct aclb_block *block, struct aclb_slot *slot)
{
	outdate(block->cache, slot, slot->flags & ACLB_SLOT_CLAIMED);
}

void aclb_copy_loosen(struct aclb_block *block, struct aclb_slot *slot)
{
	/* After a crash, only its checksums stand between that and a reader. */
	aclb_copy_drop_clean(block, slot);
	aclb_slot_usage(slot)->loose = true;
	aclb_copy_restate(block, slot);
	WRITE_ONCE(block->cache->has_loose, true);
}

bool aclb_copy_purge(struct aclb_block *block, struct aclb_slot *slot)
{
	struct aclb_cache *cache = block->cache;
	unsigned int sectors = cache->block_sectors;
	ACLB_DECLARE_SECTORS(stranded);
	struct aclb_slot *other;

	aclb_block_touch(block);
	set_flag(cache, slot, ACLB_SLOT_HINT, false);
	set_flag(cache, slot, ACLB_SLOT_UNSYNCED, false);
	aclb_slot_set_sectors(cache, slot, aclb_no_sectors, aclb_dirty(cache, slot));
	slot->flags |= ACLB_SLOT_FAILED;

	bitmap_copy(stranded, aclb_dirty(cache, slot), sectors);
	aclb_for_each_copy(other, block)
		if (aclb_slot_on(other, aclb_working(&cache->members)))
			bitmap_andnot(stranded, stranded, aclb_valid(other), sectors);
	return !bitmap_empty(stranded, sectors);
}
