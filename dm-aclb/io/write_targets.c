// SPDX-License-Identifier: GPL-2.0-only
/*
 * Written back, a write goes to slots or to cells.  A block never has claims of both kinds,
 * so one that has some decides; otherwise small writes go to cells.
 *
 * Of slots, it goes to every one that has dirty data and to as many more as dirty_copies
 * asks.  Dirty data is thus overwritten in place, and no claim is dropped in favour of one
 * that is not durable yet.  Cells are always new ones.
 *
 * Otherwise it goes to the origin, and when writing through, to one copy as
 * well.  The origin alone needs neither a buffer nor a slot, so every other way
 * falls back on it.  If that write replaces dirty data it has FUA, because the
 * claim on that data may be dropped as soon as it completes.
 *
 * Before it falls back, a scattered write waits for a cleaner that is making room.
 */

#include "background/cleaner.h"
#include "background/pending_work.h"
#include "background/rebalancer.h"
#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/market.h"
#include "health/health.h"
#include "io/erase.h"
#include "io/write.h"
#include "metadata/lender.h"

/* Batches of cleaning, after which a write has lost too often to others that waited. */
#define MAX_AWAITED	8

static u32 shortest_wait_ns(struct aclb_pool *pool)
{
	struct aclb_member *member;
	u32 wait_ns = U32_MAX;

	aclb_for_each_member(member, &pool->cache.members, aclb_active_members(pool))
		wait_ns = min(wait_ns, aclb_route_queue_ns(&member->pace, &member->load));
	return wait_ns;
}

/* For a piece of a long run.  The room above the high mark is left to scattered writes. */
static bool spills(struct aclb_io *io, const struct aclb_request *request)
{
	struct aclb_volume *volume = io->volume;
	struct aclb_origin *origin = &volume->origin;
	struct aclb_pool *pool = io->pool;

	if (!aclb_cleaning_wanted(aclb_dirty_level(pool), 100, aclb_high_mark(volume)) &&
	    (aclb_origins_may_sleep(&pool->cache) ||
	     !aclb_route_spills_write(&origin->run, aclb_params(pool->config), request,
				      shortest_wait_ns(pool),
				      atomic_read(&origin->in_flight) * (io->end - io->first))))
		return false;
	WRITE_ONCE(origin->streamed, jiffies);
	return true;
}

static bool is_worth_writing_back(struct aclb_io *io, const struct aclb_request *request)
{
	struct aclb_cache *cache = &io->pool->cache;

	return aclb_price_absorbs(&cache->market.price, &io->volume->origin.arm, request,
				  io->opf & REQ_FUA, READ_ONCE(io->pool->health->dirty_copies)) ||
	       aclb_market_is_waived(cache, io->stream, aclb_origins_may_sleep(cache));
}

void aclb_write_judge(struct aclb_io *io, const struct aclb_request *request)
{
	bool write_back = READ_ONCE(io->volume->write_back);
	bool dear = write_back && !is_worth_writing_back(io, request);

	/* Nothing that it could evict is worth waking a disk for. */
	io->advice.promote |= write_back && aclb_origins_may_sleep(&io->pool->cache);
	io->write.suits_cells = aclb_paging_suits_write(request, io->opf & REQ_FUA,
							io->pool->cache.block_sectors);
	io->write.spills = dear || (io->advice.streams && write_back && spills(io, request));
	io->write.evades = dear && READ_ONCE(io->pool->cache.market.price.strained);
	io->write.judged = false;
	io->write.patience = io->advice.promote && !io->advice.streams && !dear &&
			     (io->write.suits_cells || !request->run_sectors) ? MAX_AWAITED : 0;
}

static bool is_target(const struct aclb_io *io, const struct aclb_slot *slot)
{
	unsigned int i;

	for (i = 0; i < io->write.nr_slots; i++)
		if (io->slots[i] == slot)
			return true;
	return false;
}

void aclb_write_drop_targets(struct aclb_io *io, struct aclb_block *block)
{
	while (io->write.nr_slots)
		aclb_slot_unpin(io->slots[--io->write.nr_slots]);
	if (aclb_write_is_paged(io))
		aclb_append_abandon(block, io->write.append.generation);
	io->write.append.nr_copies = 0;
	aclb_block_touch(block);
}

static unsigned int target_drives(const struct aclb_io *io)
{
	return aclb_count_drives(&io->pool->cache.members, aclb_write_members(io));
}

/* Returns false if they cannot be on @count drives. */
static bool add_targets(struct aclb_io *io, struct aclb_block *block,
			unsigned int count, enum aclb_purpose purpose)
{
	struct aclb_alloc_request request = {
		purpose, io->end - io->first, io->stream, &io->advice,
	};
	unsigned long takers = aclb_market_takers(&io->pool->cache);
	struct aclb_slot *slot;

	while (target_drives(io) < count) {
		if (io->write.nr_slots == ACLB_MAX_TARGETS)
			return false;
		request.excluded = aclb_same_drives(&io->pool->cache.members,
						    aclb_write_members(io));
		slot = aclb_block_fullest(block, takers & ~request.excluded);
		if (slot)
			aclb_slot_pin(slot);
		else
			slot = aclb_alloc_slot(block, &request);
		if (!slot)
			return false;
		io->slots[io->write.nr_slots++] = slot;
	}
	return true;
}

static bool is_partial(const struct aclb_io *io)
{
	return io->end - io->first < io->pool->cache.block_sectors;
}

static bool map_targets(struct aclb_io *io, struct aclb_block *block)
{
	unsigned int i;

	for (i = 0; i < io->write.nr_slots; i++)
		if (!aclb_slot_get_map(block->cache, io->slots[i]))
			return false;
	/* A failed member's copy is no target, and loses its sectors. */
	return aclb_block_map_dirty(block);
}

static bool target_write_back(struct aclb_io *io, struct aclb_block *block)
{
	unsigned int copies = READ_ONCE(io->pool->health->dirty_copies);
	unsigned long working = aclb_working_members(io->pool);
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		if (!aclb_slot_on(slot, working) || !aclb_slot_is_dirty(&io->pool->cache, slot))
			continue;
		if (io->write.nr_slots == ACLB_MAX_TARGETS)
			return false;
		aclb_slot_pin(slot);
		io->slots[io->write.nr_slots++] = slot;
	}
	if (io->write.no_bounce &&
	    aclb_write_needs_bounce(io, max_t(unsigned int, io->write.nr_slots, copies), false))
		return false;
	return add_targets(io, block, copies, ACLB_FOR_DIRTY_WRITE) &&
	       (!is_partial(io) || map_targets(io, block));
}

/* Returns 0, or as aclb_append_reserve() does. */
static int target_cells(struct aclb_io *io, struct aclb_block *block, unsigned int copies,
			enum aclb_purpose purpose)
{
	const struct aclb_alloc_request request = {
		purpose, io->end - io->first, io->stream, &io->advice,
	};
	struct aclb_append *append = &io->write.append;
	int r;

	/* The checksums are of a copy, which cannot change. */
	if (io->write.no_bounce)
		return -ENOSPC;
	*append = (struct aclb_append){ aclb_append_generation(block), io->first, io->end };
	r = aclb_append_reserve(block, append, copies, &request);
	for (; io->write.nr_slots < append->nr_copies; io->write.nr_slots++) {
		io->slots[io->write.nr_slots] = append->locations[io->write.nr_slots].slot;
		aclb_slot_pin(io->slots[io->write.nr_slots]);
	}
	return r == -EAGAIN && io->write.awaited_lender ? -ENOSPC : r;
}

static bool suits_cells(const struct aclb_io *io)
{
	return io->write.suits_cells && aclb_append_allowed(&io->pool->cache);
}

/* Whether a budget keeps it from dirty data that it would replace. */
static bool evades(const struct aclb_io *io, const struct aclb_block *block)
{
	unsigned long spent = READ_ONCE(block->cache->market.price.spent);

	return io->write.evades ||
	       (unlikely(spent) && (aclb_block_members(block, ACLB_SLOT_CLAIMED) & spent));
}

/* Returns as target_cells() does. */
static int choose_write_back(struct aclb_io *io, struct aclb_block *block)
{
	bool slotted = aclb_block_members(block, ACLB_SLOT_CLAIMED) ||
		       aclb_range_locks_dirtying(block, false);
	bool paged = aclb_cells_claimed(block) || aclb_range_locks_dirtying(block, true);
	int r = -ENOSPC;

	if (!READ_ONCE(io->volume->write_back) || (slotted && aclb_block_has_rot(block)) ||
	    evades(io, block) ||
	    aclb_eraser_is_zeroing(io->volume->eraser, io->iter.bi_sector,
				   io->iter.bi_sector + io->end - io->first))
		return r;
	/* A volume that has its share of the dirty room may still use what it has claimed. */
	if ((READ_ONCE(io->volume->crowded) || io->write.spills) && !slotted && !paged)
		return r;
	if (!slotted && (paged || suits_cells(io)))
		r = target_cells(io, block, READ_ONCE(io->pool->health->dirty_copies),
				 ACLB_FOR_DIRTY_WRITE);
	if (r != -ENOSPC || paged)
		return r;
	if (target_write_back(io, block))
		return 0;
	aclb_write_drop_targets(io, block);
	return -ENOSPC;
}

static bool is_worth_keeping(struct aclb_io *io, struct aclb_block *block)
{
	const struct aclb_piece piece = { block, io->stream, &io->advice, io->first, io->end };
	enum aclb_kind kind;

	if (io->write.judged)
		return io->write.kept;
	kind = aclb_write_kind(aclb_first_copy(block) || aclb_first_cell(block),
			       io->write.suits_cells);
	io->write.judged = true;
	io->write.kept = aclb_market_judge(&piece, kind) == ACLB_KEEP_ALL;
	return io->write.kept;
}

/* Returns -EAGAIN if it is worth waiting for the lender. */
static int choose_write_through(struct aclb_io *io, struct aclb_block *block)
{
	enum aclb_mode mode = aclb_io_mode(io);
	int r = -ENOSPC;

	if (io->write.over_dirty || io->write.no_bounce || io->write.spills ||
	    aclb_block_has_rot(block) || (mode != ACLB_WRITETHROUGH && mode != ACLB_WRITEBACK) ||
	    !is_worth_keeping(io, block))
		return 0;
	if (!aclb_first_copy(block) && suits_cells(io))
		r = target_cells(io, block, 1, ACLB_FOR_CLEAN_WRITE);
	if (r == -ENOSPC)
		add_targets(io, block, 1, ACLB_FOR_CLEAN_WRITE);
	return r;
}

static bool await_lender(struct aclb_io *io)
{
	io->write.awaited_lender = true;
	aclb_lender_await(io->pool, &io->waiter);
	return false;
}

static bool awaits_cleaner(struct aclb_io *io, const struct aclb_block *block)
{
	if (!io->write.patience || io->write.no_bounce || !READ_ONCE(io->volume->write_back) ||
	    READ_ONCE(io->volume->crowded) || (io->range.needs & ACLB_NEEDS_ORIGIN) ||
	    aclb_block_has_rot(block) || READ_ONCE(block->cache->market.price.spent))
		return false;
	io->write.patience--;
	return aclb_throttle_await(&io->volume->cleaner->throttle, &io->waiter,
				   aclb_block_start(block->cache, block->number));
}

static bool await_maps(struct aclb_io *io)
{
	io->write.lacks_maps = true;
	queue_work(io->waiter.wq, &io->waiter.work);
	return false;
}

/* A pinned block, and metadata that is being read, stay whole in their slots. */
static void keep_whole(struct aclb_io *io, struct aclb_block *block, struct aclb_slot *cached)
{
	if (!aclb_anchor_of(block) && !(io->advice.favoured && aclb_slot_usage(cached)->uses))
		return;
	io->write.suits_cells = false;
	if (READ_ONCE(block->cache->market.price.strained))
		return;
	io->write.spills = false;
	io->write.judged = true;
	io->write.kept = true;
}

bool aclb_write_choose_targets(struct aclb_io *io, struct aclb_block *block)
{
	struct aclb_slot *cached = aclb_first_copy(block);
	int r;

	if (cached && !io->counted)
		aclb_rebalancer_note(io->pool->rebalancer, cached, io->end - io->first, true);
	if (cached)
		keep_whole(io, block, cached);
	aclb_io_count(io, cached || aclb_first_cell(block));
	io->write.to_origin = false;
	io->write.over_dirty = false;
	io->range.dirty_copies = 0;

	r = choose_write_back(io, block);
	if (r == -EAGAIN)
		return await_lender(io);
	if (!r) {
		io->range.dirty_copies = target_drives(io);
		io->range.paged = aclb_write_is_paged(io);
		return true;
	}

	if (awaits_cleaner(io, block) ||
	    !aclb_range_lock_change(block, &io->range, ACLB_NEEDS_COPIES | ACLB_NEEDS_ORIGIN))
		return false;
	io->write.to_origin = true;
	io->write.over_dirty = aclb_block_dirty_within(block, io->first, io->end);
	if (is_partial(io) && !aclb_block_map_dirty(block))
		return await_maps(io);
	if (choose_write_through(io, block) == -EAGAIN)
		return await_lender(io);
	if (!aclb_first_copy(block) && !aclb_write_is_paged(io))
		aclb_requests_count(io->pool->cache.requests, &io->advice, bypassed_blocks);
	return true;
}

static void update_slot(struct aclb_io *io, struct aclb_block *block, struct aclb_slot *slot,
			const unsigned long *sectors, unsigned long written)
{
	if (aclb_slot_on(slot, written) && is_target(io, slot)) {
		aclb_copy_add(block, slot, sectors, !io->write.to_origin);
		aclb_alloc_advise(block, slot, &io->advice);
		if (io->write.to_origin && !aclb_slot_usage(slot)->guess)
			aclb_slot_usage(slot)->guess = ACLB_GUESS_WATCHED;
		return;
	}
	aclb_copy_remove(block, slot, sectors);
	/* Extra copies are for blocks that are only read. */
	if (written && !aclb_write_is_paged(io))
		aclb_copy_drop_clean(block, slot);
}

void aclb_write_update_copies(struct aclb_io *io, struct aclb_block *block, unsigned long written,
			      blk_status_t origin_status)
{
	bool dirty = !io->write.to_origin;
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_member *member;
	struct aclb_slot *slot;

	aclb_sectors_range(sectors, io->first, io->end);
	aclb_block_touch_within(block, io->first, io->end);
	if (unlikely(aclb_has_rot(block->cache)) && !origin_status)
		aclb_rot_forget(block, sectors);
	aclb_for_each_member(member, &io->pool->cache.members, dirty ? written : 0)
		if (!aclb_write_has_fua(io, member))
			aclb_member_needs_flush(member);

	/* After an error, nobody knows what the origin holds. */
	aclb_for_each_copy(slot, block)
		if (origin_status)
			aclb_copy_forget_clean(block, slot, sectors);
		else
			update_slot(io, block, slot, sectors, written);
	if (!origin_status && !dirty)
		aclb_cells_mark_clean(block, sectors);
	if (!dirty || !aclb_write_is_paged(io))
		aclb_cells_forget_clean(block, ~0UL, sectors);
	if (origin_status || !written || !aclb_write_is_paged(io))
		return;
	if (aclb_append_finish(block, io->write.append.generation, sectors, dirty ? sectors : NULL))
		io->write.claimed_early = false;
	io->write.append.nr_copies = 0;
}
