// SPDX-License-Identifier: GPL-2.0-only
/*
 * A large pool has tens of millions of records, so it is loaded in four passes that need next
 * to no lock.  The third shares out the shards among the CPUs, and the others the members.
 *
 *  1. The slot tables are read into the slots, unless the constructor has done so.
 *  2. The slots keep what can be believed, and join their queues.
 *  3. They are linked and counted.
 *  4. The ledgers are read.
 */

#include "base/parallel.h"
#include "cache/anchor.h"
#include "metadata/directory.h"
#include "metadata/index_load.h"
#include "metadata/intents.h"
#include "metadata/ledgers.h"
#include "metadata/slot_table.h"
#include "metadata/superblock.h"

/* Each linker has parts of the tallies to itself. */
#define MAX_LINKERS	((unsigned int)BIT(ACLB_TALLY_BITS))

#define STEP_SLOTS	SZ_16K

struct load {
	struct aclb_pool *pool;
	bool trusted;
	bool crashed;
	bool has_tenants;
	unsigned long members;		/* that have records */
	unsigned int linker_bits;	/* of a block's hash, from the top, say whose it is */
	struct aclb_findings *findings;
};

/* What holds for a run of slots, in the second pass.  It starts as zeroes. */
struct span {
	u64 first_block;
	u64 whole_blocks;	/* that the volume has from there on */
	u16 owner;
	long owned;		/* slots, that are yet to be counted */
	bool trusted;
	const struct aclb_entry *warm;	/* its volume, if some of that may be kept anyway */
};

/* For a slot that is in no queue and no chain. */
static void discard(const struct load *load, struct aclb_member *member, struct aclb_slot *slot)
{
	bool claims = aclb_slot_is_dirty(&load->pool->cache, slot);

	if (claims)
		WRITE_ONCE(load->findings[member->position].contradictory, true);
	aclb_slot_set_shape(&load->pool->cache, slot, ACLB_EMPTY);
	slot->flags = 0;
	WRITE_ONCE(slot->block, ACLB_NO_BLOCK);
	aclb_member_outdate(member, aclb_slot_nr(member, slot), claims);
}

/* Keep the dirty sectors, and the clean ones below @length.  Returns true if any was lost. */
static bool trim(struct aclb_cache *cache, struct aclb_slot *slot, unsigned int length)
{
	ACLB_DECLARE_SECTORS(valid);

	aclb_sectors_range(valid, 0, length);
	bitmap_or(valid, valid, aclb_dirty(cache, slot), cache->block_sectors);
	if (bitmap_subset(aclb_valid(slot), valid, cache->block_sectors))
		return false;
	bitmap_and(valid, valid, aclb_valid(slot), cache->block_sectors);
	aclb_slot_set_sectors(cache, slot, valid, aclb_dirty(cache, slot));
	return true;
}

/* Start a span at the slot's block.  Returns how many sectors that has. */
static noinline unsigned int find_span(const struct load *load, struct span *span,
				       const struct aclb_slot *slot)
{
	struct aclb_cache *cache = &load->pool->cache;
	sector_t address = aclb_block_start(cache, slot->block);
	struct aclb_entry *entry = load->pool->directory->entries[aclb_address_volume(address)];
	sector_t base = address - aclb_address_sector(address);
	unsigned int length = aclb_entry_length_at(entry, address - base, cache->block_sectors);

	aclb_stream_add_slots(&cache->streams, span->owner, span->owned);
	*span = (struct span){
		.first_block = base >> cache->block_shift,
		.owner = aclb_stream_tag(aclb_stream_of_address(&cache->streams, address)),
		.trusted = length && load->trusted && !entry->info.in_use,
		.warm = length && !aclb_entry_is_cold(entry) ? entry : NULL,
	};
	/* Tenants may have ranges, and then each block has to be looked up. */
	if (length && !load->has_tenants)
		span->whole_blocks = entry->info.sectors >> cache->block_shift;
	return length;
}

/* Whether its clean data stays.  If that is after a crash, it has yet to be verified. */
static bool is_believed(struct aclb_cache *cache, const struct span *span, struct aclb_slot *slot)
{
	if (span->trusted || !span->warm)
		return span->trusted;
	return !aclb_slot_usage(slot)->loose && !aclb_slot_is_dirty(cache, slot) &&
	       !aclb_entry_is_marked(span->warm,
				     aclb_address_sector(aclb_block_start(cache, slot->block)));
}

/* For a slot that is not alike throughout, or is not in the span.  Returns as trim() does. */
static noinline bool admit_slowly(const struct load *load, struct aclb_member *member,
				  struct span *span, struct aclb_slot *slot)
{
	struct aclb_cache *cache = &load->pool->cache;
	unsigned int length = find_span(load, span, slot);
	bool trimmed;

	if (!length) {
		discard(load, member, slot);
		return false;
	}
	trimmed = trim(cache, slot, is_believed(cache, span, slot) ? length : 0);
	if (aclb_slot_is_dirty(cache, slot))
		slot->flags |= ACLB_SLOT_CLAIMED;
	if (trimmed || slot->shape == ACLB_EMPTY)
		slot->flags |= ACLB_SLOT_HINT;
	return trimmed;
}

/* Likewise, for any that has a block. */
static bool admit(const struct load *load, struct aclb_member *member, struct span *span,
		  struct aclb_slot *slot)
{
	bool trimmed;

	if (slot->shape == ACLB_MAPPED ||
	    from_block(slot->block) - span->first_block >= span->whole_blocks)
		return admit_slowly(load, member, span, slot);
	trimmed = slot->shape == ACLB_ALL_CLEAN && !is_believed(&load->pool->cache, span, slot);
	if (trimmed)
		slot->shape = ACLB_EMPTY;
	if (slot->shape != ACLB_ALL_CLEAN)
		slot->flags |= slot->shape == ACLB_EMPTY ? ACLB_SLOT_HINT : ACLB_SLOT_CLAIMED;
	return trimmed;
}

static noinline void admit_loose(struct aclb_pool *pool, struct aclb_slot *slot)
{
	/* An upgrade gives checksums to a running pool, and so to slots that are filled by then. */
	if (pool->supers->format == 1)
		return;
	if (bitmap_empty(aclb_valid(slot), pool->cache.block_sectors))
		aclb_slot_usage(slot)->loose = false;
	else if (!READ_ONCE(pool->cache.has_loose))
		WRITE_ONCE(pool->cache.has_loose, true);
}

/* The 64 slots from @first on, or as many as there are. */
static void admit_word(const struct load *load, struct aclb_member *member, struct span *span,
		       u32 first)
{
	u32 end = min(first + 64, member->geometry.slots), page;
	struct aclb_slot *slot = aclb_slot_at(member, to_slot(first)), *last = slot + end - first;
	u64 bit = 1, used = 0, claimed = 0, anchored = 0;
	bool outdated = false;

	for (; slot < last; slot++, bit <<= 1) {
		if (slot->block == ACLB_NO_BLOCK)
			continue;
		outdated |= admit(load, member, span, slot);
		if (slot->block == ACLB_NO_BLOCK)
			continue;
		if (unlikely(aclb_slot_usage(slot)->loose))
			admit_loose(load->pool, slot);
		if (unlikely(aclb_slot_is_anchored(slot)))
			anchored |= bit;
		else
			aclb_slot_usage(slot)->queue = ACLB_MAIN;
		slot->owner = span->owner;
		span->owned++;
		used |= bit;
		if (slot->flags & ACLB_SLOT_CLAIMED)
			claimed |= bit;
	}
	aclb_clock_fill(&member->slots->clock, first, used & ~claimed & ~anchored, ACLB_MAIN);
	aclb_clock_fill(&member->slots->clock, first, anchored & ~claimed, ACLB_ANCHORED);
	aclb_clock_fill(&member->slots->clock, first, claimed, ACLB_CLAIMED);
	/* Mirrors are about to be marked as unsynced. */
	if (outdated || (claimed && load->crashed))
		for (page = first / aclb_page_records(&member->geometry);
		     page <= (end - 1) / aclb_page_records(&member->geometry); page++)
			__set_bit(page, member->slots->outdated_pages);
}

static int admit_member(void *context, unsigned int id)
{
	const struct load *load = context;
	struct aclb_member *member = load->pool->cache.members.by_id[id];
	struct span span = {};
	u32 first;

	for (first = 0; first < member->geometry.slots; first += 64) {
		admit_word(load, member, &span, first);
		if (!(first % STEP_SLOTS))
			cond_resched();
	}
	aclb_stream_add_slots(&load->pool->cache.streams, span.owner, span.owned);
	return 0;
}

static u64 generation_of(const struct aclb_cache *cache, const struct aclb_slot *slot)
{
	const struct aclb_member *member = aclb_slot_member(cache, slot);

	return member->slots->reading->generations[from_slot(aclb_slot_nr(member, slot)) /
						   member->geometry.sector_records];
}

/*
 * Hints are written lazily, so several records may name one block.  Those with
 * no data give way to one that has some, and no member keeps two.  If the newcomer
 * @overrules clean data, all of that goes.
 */
static void drop_rivals(struct aclb_block *block, const struct aclb_member *member, bool overrules)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		if (slot->member != member->id && !overrules &&
		    !bitmap_empty(aclb_valid(slot), block->cache->block_sectors))
			continue;
		aclb_copy_drop_clean(block, slot);
		aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, false);
	}
}

/* Of competing claims the newest prevails, so the copies are kept newest first. */
static void link_in_order(struct aclb_block *block, struct aclb_slot *newcomer, u32 link)
{
	struct aclb_cache *cache = block->cache;
	u32 *place = block->chain;
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		if (generation_of(cache, slot) >= generation_of(cache, newcomer))
			place = aclb_slot_next(slot);
		slot->flags |= ACLB_SLOT_HAS_SIBLINGS;
		newcomer->flags |= ACLB_SLOT_HAS_SIBLINGS;
	}
	*aclb_slot_next(newcomer) = *place;
	*place = link;
}

/* Returns false if the slot is not wanted, and is free now. */
static noinline bool link_slowly(const struct load *load, struct aclb_member *member,
				 struct aclb_slot *slot, u32 link)
{
	struct aclb_cache *cache = &load->pool->cache;
	bool claims = slot->flags & ACLB_SLOT_CLAIMED, wanted;
	struct aclb_block block;
	unsigned long rivals;

	aclb_block_lock(&block, cache, slot->block);
	/* No member ever has two claims on one block.  After a crash, any claim outdates. */
	rivals = load->crashed && !claims ? ~0UL : BIT(member->id);
	wanted = bitmap_empty(aclb_valid(slot), cache->block_sectors) ? !aclb_first_copy(&block) :
		 !(aclb_block_members(&block, ACLB_SLOT_CLAIMED) & rivals);
	if (wanted) {
		aclb_block_touch(&block);
		drop_rivals(&block, member, load->crashed && claims);
		link_in_order(&block, slot, link);
	} else if (aclb_slot_is_anchored(slot)) {
		aclb_block_touch(&block);
		aclb_anchor_set(cache, slot, false);
		aclb_anchor_set(cache, aclb_first_copy(&block), true);
	}
	aclb_block_unlock(&block);
	if (!wanted) {
		aclb_stream_add_slots(&cache->streams, slot->owner, -1);
		discard(load, member, slot);
		aclb_member_move_slot(member, aclb_slot_nr(member, slot), ACLB_FREE);
	}
	return wanted;
}

/* The only other copy, @twin, is all dirty too, on another drive. */
static void link_twin(const struct load *load, struct aclb_slot *slot, u32 link,
		      struct aclb_slot *twin, u32 *chain)
{
	struct aclb_cache *cache = &load->pool->cache;
	u8 flags = ACLB_SLOT_HAS_SIBLINGS | (load->crashed ? ACLB_SLOT_UNSYNCED : 0);

	if (generation_of(cache, twin) >= generation_of(cache, slot))
		chain = &twin->next;
	slot->next = *chain;
	*chain = link;
	slot->flags |= flags;
	twin->flags |= flags;
}

/* Returns by how much the number of unsynced slots has grown. */
static int link_slot(const struct load *load, struct aclb_member *member, struct aclb_slot *slot,
		     u32 link)
{
	struct aclb_cache *cache = &load->pool->cache;
	const aclb_block_t number = slot->block;
	u32 *chain = aclb_chain_of(aclb_shard_of(&cache->index, number), number);
	struct aclb_slot *twin = aclb_index_find(&cache->index, *chain, number);
	struct aclb_tally_part *tally = aclb_block_tally(cache, number);
	int unsynced = 0;

	if (unlikely(aclb_slot_is_anchored(slot)))
		atomic_inc(&tally->anchors);
	/* After a crash, whether it is unsynced is worked out afresh. */
	if (load->crashed)
		slot->flags &= ~ACLB_SLOT_UNSYNCED;
	if (!twin && slot->shape != ACLB_MAPPED) {
		slot->next = *chain;
		*chain = link;
		if (slot->shape == ACLB_ALL_DIRTY) {
			tally->counts.dirty_sectors += cache->block_sectors;
			tally->counts.lone_sectors += cache->block_sectors;
			tally->counts.claimed_room += cache->block_sectors;
		}
	} else if (slot->shape == ACLB_ALL_DIRTY && twin->shape == ACLB_ALL_DIRTY &&
		   twin->flags == ACLB_SLOT_CLAIMED && !aclb_slot_on(twin, member->same_drive)) {
		link_twin(load, slot, link, twin, chain);
		unsynced = load->crashed;
		tally->counts.lone_sectors -= cache->block_sectors;
		tally->counts.claimed_room += cache->block_sectors;
	} else if (!link_slowly(load, member, slot, link)) {
		return 0;
	}
	atomic_inc(&tally->used_slots);
	if (slot->flags & ACLB_SLOT_HINT)
		atomic_inc(&tally->hints);
	return unsynced + !!(slot->flags & ACLB_SLOT_UNSYNCED);
}

static void link_step(const struct load *load, struct aclb_member *member, u32 first, u64 linker)
{
	struct aclb_slot *slot = aclb_slot_at(member, to_slot(first));
	struct aclb_slot *end = slot + min_t(u32, STEP_SLOTS, member->geometry.slots - first);
	const u64 mask = ~(U64_MAX >> load->linker_bits), own = ror64(linker, load->linker_bits);
	u32 link = aclb_index_link_of(member, to_slot(first));
	int unsynced = 0;

	for (; slot < end; slot++, link++) {
		aclb_block_t number = READ_ONCE(slot->block);

		if (number == ACLB_NO_BLOCK || (aclb_block_hash(number) & mask) != own)
			continue;
		slot->member = member->id;
		unsynced += link_slot(load, member, slot, link);
	}
	atomic_add(unsynced, &load->pool->cache.index.nr_unsynced);
}

static_assert(ACLB_CHUNK_SLOTS % STEP_SLOTS == 0, "the links of a step follow each other");

static int link_share(void *context, unsigned int linker)
{
	const struct load *load = context;
	struct aclb_member *member;
	u32 first;

	aclb_for_each_member(member, &load->pool->cache.members, load->members) {
		for (first = 0; first < member->geometry.slots; first += STEP_SLOTS) {
			link_step(load, member, first, linker);
			cond_resched();
		}
	}
	return 0;
}

int aclb_index_load(struct aclb_pool *pool, bool trusted, bool crashed,
		    struct aclb_findings *findings)
{
	struct load load = {
		pool, trusted, crashed, .findings = findings,
		.linker_bits = ilog2(min(num_online_cpus(), MAX_LINKERS)),
	};
	struct aclb_member *member;
	struct aclb_stream *stream;
	int r = aclb_slot_tables_read(pool->table);

	lockdep_assert_held(&pool->lock);
	aclb_for_each_stream(stream, &pool->cache.streams)
		load.has_tenants |= READ_ONCE(stream->kind) == ACLB_STREAM_TENANT;
	aclb_for_each_listed(member, pool->table) {
		struct aclb_reading *reading = member->slots->reading;

		if (!reading)
			continue;
		reading->reusable = false;
		load.members |= BIT(member->id);
		findings[member->position] = reading->findings;
		if (reading->newest > (u64)atomic64_read(&pool->generation))
			atomic64_set(&pool->generation, reading->newest);
	}
	r = r ?: aclb_in_parallel(load.members, admit_member, &load) ?:
	    aclb_in_parallel(GENMASK(BIT(load.linker_bits) - 1, 0), link_share, &load) ?:
	    aclb_ledgers_load(pool, load.members, trusted, findings);
	/* After a failure, it tells the next reset that the slots are not free. */
	aclb_for_each_member(member, &pool->cache.members, r ? 0 : load.members) {
		kvfree(member->slots->reading);
		member->slots->reading = NULL;
	}
	return r;
}

/* Two claims count as two even on one drive: the pool may have run with them so. */
static void reconcile_block(struct aclb_block *block, bool mirrored)
{
	unsigned int sectors = block->cache->block_sectors;
	ACLB_DECLARE_SECTORS(shared) = {};
	ACLB_DECLARE_SECTORS(lone) = {};
	ACLB_DECLARE_SECTORS(again);
	struct aclb_slot *slot;

	aclb_block_touch(block);
	aclb_for_each_copy(slot, block) {
		const unsigned long *dirty = aclb_dirty(block->cache, slot);

		bitmap_and(again, lone, dirty, sectors);
		bitmap_or(shared, shared, again, sectors);
		bitmap_or(lone, lone, dirty, sectors);
	}
	bitmap_andnot(lone, lone, shared, sectors);

	aclb_for_each_copy(slot, block) {
		/*
		 * Such a claim was being made, and so was not acknowledged, or
		 * was being dropped, because the origin has the data.
		 */
		if (mirrored)
			aclb_copy_remove(block, slot, lone);
		if (bitmap_intersects(aclb_valid(slot), shared, sectors))
			aclb_copy_set_flag(block, slot, ACLB_SLOT_UNSYNCED, true);
	}
}

static bool is_reconciled(const struct aclb_slot *slot, bool mirrored)
{
	if (!(slot->flags & ACLB_SLOT_HAS_SIBLINGS))
		return !mirrored;
	/* Twins were marked as they were linked, and no other such slot was. */
	return slot->shape == ACLB_ALL_DIRTY && (slot->flags & ACLB_SLOT_UNSYNCED);
}

void aclb_index_reconcile(struct aclb_pool *pool, bool mirrored)
{
	struct aclb_member *member;
	struct aclb_block block;
	u32 nr;

	aclb_for_each_listed(member, pool->table) {
		for (nr = 0; nr < member->geometry.slots; nr++) {
			struct aclb_slot *slot = aclb_slot_at(member, to_slot(nr));

			if (!(nr % STEP_SLOTS))
				cond_resched();
			if (!(slot->flags & ACLB_SLOT_CLAIMED) || slot->block == ACLB_NO_BLOCK ||
			    is_reconciled(slot, mirrored))
				continue;
			aclb_block_lock_mapped(&block, &pool->cache, slot->block);
			reconcile_block(&block, mirrored);
			aclb_anchor_hint(&block);
			aclb_block_unlock(&block);
		}
	}
}
