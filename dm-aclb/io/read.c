// SPDX-License-Identifier: GPL-2.0-only
/*
 * A read goes one of four ways:
 *
 *  - A hit, when one slot or cell has all of it, is remapped to that copy.
 *    Of several, it takes the idlest.  If that is slower than the origin and the
 *    data is clean, the read spills: it is remapped to the origin instead.
 *  - A miss is handed to the block's fill, which is started if need be.
 *  - A miss that is not to be cached is remapped to the origin.
 *  - Anything else is gathered, a run of sectors at a time, from wherever each
 *    run is.  So is every read that is tried again, and every hit that is verified.
 *
 * A read takes no range lock.  A pin keeps its slot from going to another block, and
 * within one block a sector only ever gets newer data.
 */

#include "background/rebalancer.h"
#include "background/repair.h"
#include "cache/anchor.h"
#include "cache/cells.h"
#include "health/health.h"
#include "io/fill.h"
#include "io/paths.h"

enum way {
	HIT,
	SPILL,
	ORIGIN,
	GATHER,
	HANDED_OVER,
};

static void retry_fn(struct work_struct *work);

static unsigned long readable_members(const struct aclb_io *io)
{
	const struct aclb_members *members = &io->pool->cache.members;

	return ~(READ_ONCE(members->failed) | READ_ONCE(members->silent) | io->avoid);
}

static u64 cost_of(struct aclb_pool *pool, struct aclb_slot *slot)
{
	return aclb_route_cost(&aclb_slot_member(&pool->cache, slot)->pace,
			       atomic_read(&slot->pins));
}

static __always_inline bool find_hit(struct aclb_io *io, struct aclb_block *block)
{
	unsigned long members = readable_members(io);
	struct aclb_slot *slot, *best = NULL;

	aclb_for_each_copy(slot, block) {
		if (!aclb_slot_on(slot, members) || (slot->flags & ACLB_SLOT_UNSYNCED) ||
		    !aclb_slot_has(slot, io->first, io->end))
			continue;
		if (!best || cost_of(io->pool, slot) < cost_of(io->pool, best))
			best = slot;
		if (likely(!(slot->flags & ACLB_SLOT_HAS_SIBLINGS)))
			break;
	}
	if (best)
		aclb_slot_pin(best);
	io->slots[0] = best;
	return best;
}

static __always_inline bool try_hit(struct aclb_io *io, struct aclb_block *block)
{
	return likely(READ_ONCE(io->volume->remaps_hits)) && find_hit(io, block);
}

static __always_inline void note_hit(struct aclb_io *io, struct aclb_block *block)
{
	aclb_alloc_note_read(block, io->slots[0], io->stream, io->first, io->end, &io->advice);
	aclb_rebalancer_note(io->pool->rebalancer, io->slots[0], io->end - io->first, false);
}

static bool spills(struct aclb_io *io, struct aclb_block *block)
{
	const struct aclb_pace *pace = &aclb_slot_member(&io->pool->cache, io->slots[0])->pace;
	struct aclb_origin *origin = &io->volume->origin;

	return unlikely(READ_ONCE(pace->slow)) && !aclb_origins_may_sleep(block->cache) &&
	       !aclb_anchor_of(block) &&
	       aclb_route_spills(pace, &origin->pace, atomic_read(&origin->in_flight)) &&
	       !aclb_block_dirty_within(block, io->first, io->end);
}

static enum way route_uncached(struct aclb_io *io, struct aclb_block *block)
{
	if (aclb_block_members(block, ACLB_SLOT_UNSYNCED)) {
		aclb_repair_await_sync(io->pool, block, &io->waiter);
		return HANDED_OVER;
	}
	return aclb_block_dirty_within(block, io->first, io->end) ? GATHER : ORIGIN;
}

static __always_inline void count(struct aclb_io *io, struct aclb_request_state *state, bool hit)
{
	/* An earlier piece may have had this one fetched. */
	hit &= from_block(io->block) >= from_block(state->fetched_until);
	state->missed |= !hit;
	aclb_io_count(io, hit);
}

/* Of two mirrors. */
static struct aclb_cell *idler_cell(struct aclb_io *io, struct aclb_block *block,
				    struct aclb_cell *cell)
{
	struct aclb_cell *other = aclb_find_cell(block, cell->next);

	if (aclb_cells_mirror(cell, other) && other->valid == cell->valid &&
	    aclb_cell_on(other, readable_members(io)) &&
	    cost_of(io->pool, aclb_cell_location(block, other).slot) <
	    cost_of(io->pool, aclb_cell_location(block, cell).slot))
		return other;
	return cell;
}

static void note_heat(struct aclb_io *io, const struct aclb_cell *cell)
{
	aclb_rebalancer_note_cell(io->pool->rebalancer, io->block, cell, io->end - io->first);
}

/* Returns HIT or GATHER if the block's cells complete what its slots have, and else ORIGIN. */
static enum way try_cells(struct aclb_io *io, struct aclb_block *block)
{
	struct aclb_location location;
	unsigned int end = io->end;
	struct aclb_cell *cell;
	struct aclb_slot *slot;
	struct aclb_view view;

	if (!aclb_first_cell(block))
		return ORIGIN;
	aclb_alloc_note_cells_read(block, io->stream, io->first, io->end, &io->advice);
	cell = aclb_cells_source(block, readable_members(io), io->first, &end);
	if (cell && end == io->end) {
		note_heat(io, cell);
		location = aclb_cell_location(block, idler_cell(io, block, cell));
		aclb_slot_pin(location.slot);
		io->slots[0] = location.slot;
		io->shift = location.shift;
		return HIT;
	}
	aclb_block_view(block, &view);
	if (find_next_zero_bit(view.valid, io->end, io->first) < io->end)
		return ORIGIN;
	slot = aclb_first_copy(block);
	if (slot && find_next_bit(aclb_valid(slot), io->end, io->first) < io->end)
		aclb_alloc_note_read(block, slot, io->stream, io->first, io->end, &io->advice);
	if (cell)
		note_heat(io, cell);
	return GATHER;
}

/* Like try_cells(), for a volume that does not remap its hits. */
static enum way try_verified(struct aclb_io *io, struct aclb_block *block)
{
	enum way way = HIT;

	if (find_hit(io, block))
		note_hit(io, block);
	else
		way = try_cells(io, block);
	if (way != HIT)
		return way;
	io->chosen = BIT(io->slots[0]->member);
	aclb_stream_uses(io->stream, io->slots[0]->member);
	aclb_slot_unpin(io->slots[0]);
	return GATHER;
}

/* For a read that is not simply remapped to a slot.  Unlocks the block. */
static noinline enum way route_miss(struct aclb_io *io, struct aclb_block *block,
				    struct aclb_request_state *state)
	__releases(block)
{
	bool caching = aclb_io_mode(io) != ACLB_PASSTHROUGH &&
		       !aclb_block_members(block, ACLB_SLOT_UNSYNCED);
	struct aclb_fill *fill = NULL;
	enum way way = ORIGIN;
	bool joined;

	io->chosen = 0;
	if (caching)
		way = READ_ONCE(io->volume->remaps_hits) ? try_cells(io, block) :
							   try_verified(io, block);
	if (way != ORIGIN) {
		aclb_block_unlock(block);
		count(io, state, true);
		return way;
	}
	way = HANDED_OVER;
	INIT_WORK(&io->waiter.work, retry_fn);
	io->waiter.wq = io->volume->io_wq;
	joined = caching && aclb_fill_join(block, io);
	/* A read that shares another's fill costs the origin nothing. */
	count(io, state, joined);
	if (caching && !joined)
		fill = aclb_fill_prepare(block, io, &state->request);
	if (!joined && !fill) {
		if (!aclb_first_copy(block))
			aclb_requests_count(io->pool->cache.requests, &io->advice, bypassed_blocks);
		way = route_uncached(io, block);
	}
	aclb_block_unlock(block);

	if (fill)
		aclb_fill_launch(fill, io, state);
	return way;
}

static enum way route(struct aclb_io *io, struct aclb_request_state *state)
{
	struct aclb_block block;
	enum way way = HIT;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	if (unlikely(!try_hit(io, &block)))
		return route_miss(io, &block, state);
	note_hit(io, &block);
	if (spills(io, &block)) {
		aclb_slot_unpin(io->slots[0]);
		way = SPILL;
	}
	aclb_block_unlock(&block);
	count(io, state, true);
	return way;
}

/* Try again, from elsewhere than @members if that can be. */
static void retry_without(struct aclb_io *io, unsigned long members, blk_status_t status)
{
	struct aclb_pool *pool = io->pool;
	unsigned long first_errors = members & ~io->avoid;
	struct aclb_member *member;

	if (!aclb_status_of_pages(status))
		aclb_for_each_member(member, &pool->cache.members, first_errors)
			atomic_inc(&member->errors.reads);

	io->invalid = aclb_status_invalid(status);
	io->failed_twice |= members & io->avoid;
	io->avoid |= members;
	aclb_io_defer(io, io->volume->io_wq, retry_fn);
}

static void gather_done(struct aclb_transfer *transfer)
{
	struct aclb_io *io = container_of(transfer, struct aclb_io, transfer);

	if (transfer->failed)
		retry_without(io, transfer->failed, transfer->member_status);
	else
		aclb_io_complete(io, transfer->origin_status);
}

/* Read [@first, @end) of the block from @source, and unpin that. */
static void read_run(struct aclb_io *io, struct aclb_location source, unsigned int first,
		     unsigned int end)
{
	struct bvec_iter iter = io->iter;

	bio_advance_iter(io->bio, &iter, to_bytes(first - io->first));
	iter.bi_size = to_bytes(end - first);
	aclb_transfer_clone(&io->transfer, io->opf, source, first, io->bio, iter);
	if (source.slot)
		aclb_slot_unpin(source.slot);
}

/*
 * For a run that no usable copy has.  Dirty data must come from a
 * member all the same.  Returns false if it cannot.
 */
static bool find_last_resort(struct aclb_io *io, struct aclb_block *block, unsigned int first,
			     unsigned int *end, struct aclb_location *source)
{
	unsigned long failed_by_operator = READ_ONCE(io->pool->health->rescue.failed_by_operator);
	struct aclb_view view;

	aclb_block_view(block, &view);
	if (!test_bit(first, view.dirty)) {
		*end = find_next_bit(view.dirty, *end, first);
		return true;
	}
	*end = find_next_zero_bit(view.dirty, *end, first);
	*source = aclb_block_source(block, ~(io->failed_twice | failed_by_operator), first, end);
	return source->slot;
}

/* Returns where the run ends. */
static unsigned int gather_run(struct aclb_io *io, unsigned int first)
{
	unsigned int end = io->end;
	struct aclb_location source;
	struct aclb_block block;
	bool lost;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	source = aclb_block_source(&block, readable_members(io), first, &end);
	lost = !source.slot && !find_last_resort(io, &block, first, &end, &source);
	if (source.slot)
		aclb_slot_pin(source.slot);
	aclb_block_unlock(&block);

	if (lost) {
		WRITE_ONCE(io->transfer.origin_status,
			   errno_to_blk_status(io->invalid ? -EINVAL : -EIO));
		return io->end;
	}
	read_run(io, source, first, end);
	return end;
}

static void gather(struct aclb_io *io, enum way way)
{
	unsigned int first = io->first;

	if (way == GATHER && aclb_verifies_reads(io->pool)) {
		aclb_read_verified(io, readable_members(io));
		return;
	}
	aclb_io_transfer(io, gather_done);
	io->transfer.retries = io->avoid;
	if (way == GATHER)
		while (first < io->end)
			first = gather_run(io, first);
	else
		read_run(io, aclb_io_location(io, way == HIT ? io->slots[0] : NULL), first,
			 io->end);
	aclb_transfer_close(&io->transfer);
}

static void retry_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	struct aclb_block block;
	enum way way;

	io->shift = 0;
	io->chosen = 0;
	aclb_block_lock(&block, &io->pool->cache, io->block);
	way = try_hit(io, &block) ? HIT : route_uncached(io, &block);
	if (way == ORIGIN && aclb_block_holders(&block, 0) &&
	    aclb_io_mode(io) != ACLB_PASSTHROUGH)
		way = GATHER;
	aclb_block_unlock(&block);
	if (way != HANDED_OVER)
		gather(io, way);
}

int aclb_read_map(struct aclb_io *io, struct aclb_request_state *state)
{
	enum way way = route(io, state);

	if (likely(way == HIT)) {
		/* An error from a member has to mean that something is wrong. */
		io->bio->bi_opf &= ~(REQ_RAHEAD | REQ_FAILFAST_MASK);
		return aclb_io_remap_to_slot(io, io->slots[0], ACLB_ROUTE_HIT, READ);
	}
	if (way == SPILL) {
		atomic64_inc(&io->volume->origin.spilled);
		return aclb_io_remap_to_origin(io, ACLB_ROUTE_SPILL);
	}
	if (way == ORIGIN)
		return aclb_io_remap_to_origin(io, ACLB_ROUTE_ORIGIN);
	if (way == GATHER && io->nowait)
		aclb_io_defer(io, io->volume->io_wq, retry_fn);
	else if (way == GATHER)
		gather(io, way);
	return DM_MAPIO_SUBMITTED;
}

int aclb_read_end_origin(struct aclb_io *io, blk_status_t status)
{
	aclb_origin_end(&io->volume->origin, &io->timing);
	if (likely(!status) || (io->route != ACLB_ROUTE_SPILL && !io->nowait))
		return DM_ENDIO_DONE;
	/* After a spill, the cache still has it. */
	aclb_io_defer(io, io->volume->io_wq, retry_fn);
	return DM_ENDIO_INCOMPLETE;
}

/* A copy that was dropped while it was being read is freed by its last reader. */
static noinline void leave_dropped(struct aclb_io *io)
{
	struct aclb_block block;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	aclb_slot_unpin(io->slots[0]);
	aclb_block_touch(&block);
	aclb_block_unlock(&block);
}

static noinline void report_failed_hit(struct aclb_io *io, struct aclb_slot *slot,
				       blk_status_t status)
{
	struct aclb_member *member = aclb_slot_member(&io->pool->cache, slot);
	const struct aclb_error error = {
		aclb_slot_start(member, slot) + io->first + io->shift, io->iter.bi_size, false,
		status,
	};

	aclb_error_report(member, &error);
}

int aclb_read_end(struct aclb_io *io, blk_status_t status)
{
	struct aclb_slot *slot = io->slots[0];
	unsigned int id = slot->member;

	aclb_io_member_done(io, status);
	if (unlikely(status) && !io->nowait)
		report_failed_hit(io, slot, status);
	/* If this is out of date, the slot only stays until it is evicted. */
	if (likely(data_race((int)slot->shape) != ACLB_EMPTY) || aclb_slot_is_segment(slot))
		aclb_slot_unpin(slot);
	else
		leave_dropped(io);
	if (likely(!status))
		return DM_ENDIO_DONE;
	if (io->nowait)
		aclb_io_defer(io, io->volume->io_wq, retry_fn);
	else
		retry_without(io, BIT(id), status);
	return DM_ENDIO_INCOMPLETE;
}
