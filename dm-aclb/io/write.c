// SPDX-License-Identifier: GPL-2.0-only
/*
 * A write locks its range, chooses its targets, writes them, and only then changes
 * the index: its sectors become valid in the targets and invalid elsewhere.
 *
 * Written back, it goes to every copy that has dirty data and to as many more as
 * dirty_copies asks.  Dirty data is thus overwritten in place, and no claim is
 * dropped in favour of one that is not durable yet.
 *
 * Otherwise it goes to the origin, and when writing through, to one copy as
 * well.  The origin alone needs neither memory nor a slot, so every other way
 * falls back on it.  If that write replaces dirty data it has FUA, because the
 * claim on that data may be dropped as soon as it completes.
 *
 * If a member fails a write-back, it is redone under the same lock: from a copy
 * if the pages were the writer's, which may be at fault, and else to the origin.
 */

#include "background/rebalancer.h"
#include "health/health.h"
#include "io/paths.h"
#include "metadata/commit.h"
#include "metadata/fingerprint.h"

static void restart_fn(struct work_struct *work);
static void resume_fn(struct work_struct *work);
static void issue_fn(struct work_struct *work);

static bool is_target(const struct aclb_io *io, const struct aclb_slot *slot)
{
	unsigned int i;

	for (i = 0; i < io->write.nr_slots; i++)
		if (io->slots[i] == slot)
			return true;
	return false;
}

static unsigned long target_members(const struct aclb_io *io)
{
	return aclb_slots_members(io->slots, io->write.nr_slots);
}

static void drop_targets(struct aclb_io *io, struct aclb_block *block)
{
	while (io->write.nr_slots)
		aclb_slot_unpin(io->slots[--io->write.nr_slots]);
	aclb_block_touch(block);
}

static unsigned int target_drives(const struct aclb_io *io)
{
	return aclb_count_drives(&io->pool->cache.members, target_members(io));
}

/* Returns false if they cannot be on @count drives. */
static bool add_targets(struct aclb_io *io, struct aclb_block *block,
			unsigned int count, enum aclb_purpose purpose)
{
	struct aclb_alloc_request request = {
		purpose, io->end - io->first, io->stream, &io->advice,
	};
	unsigned long active = aclb_active_members(io->pool);
	struct aclb_slot *slot;

	while (target_drives(io) < count) {
		if (io->write.nr_slots == ACLB_MAX_TARGETS)
			return false;
		request.excluded = aclb_same_drives(&io->pool->cache.members, target_members(io));
		slot = aclb_block_fullest(block, active & ~request.excluded);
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

/*
 * The writer may change its pages.  That must neither make the targets differ, nor
 * make a member fail its own checksum.
 */
static bool needs_bounce(const struct aclb_io *io, unsigned int members, bool origin)
{
	return members + origin > 1 || (members && io->write.must_bounce);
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
	    needs_bounce(io, max_t(unsigned int, io->write.nr_slots, copies), false))
		return false;
	return add_targets(io, block, copies, ACLB_FOR_DIRTY_WRITE);
}

/* A volume that has its share of the dirty room may still use the slots that it has claimed. */
static bool may_write_back(const struct aclb_io *io, const struct aclb_block *block)
{
	return READ_ONCE(io->volume->write_back) &&
	       (!READ_ONCE(io->volume->crowded) || aclb_block_members(block, ACLB_SLOT_CLAIMED));
}

/* With the range lock granted.  Returns false if it has to be waited for again. */
static bool choose_targets(struct aclb_io *io, struct aclb_block *block)
{
	enum aclb_mode mode = aclb_io_mode(io);
	struct aclb_slot *cached = aclb_first_copy(block);

	if (cached && !io->counted)
		aclb_rebalancer_note(io->pool->rebalancer, cached, io->end - io->first, true);
	aclb_io_count(io, cached);
	io->write.to_origin = false;
	io->write.over_dirty = false;
	io->range.dirty_copies = 0;

	if (may_write_back(io, block)) {
		if (target_write_back(io, block)) {
			io->range.dirty_copies = target_drives(io);
			return true;
		}
		drop_targets(io, block);
	}

	if (!aclb_range_lock_change(block, &io->range, ACLB_NEEDS_COPIES | ACLB_NEEDS_ORIGIN))
		return false;
	io->write.to_origin = true;
	io->write.over_dirty = aclb_block_dirty_within(block, io->first, io->end);
	if (!io->write.over_dirty && !io->write.no_bounce &&
	    (mode == ACLB_WRITETHROUGH || mode == ACLB_WRITEBACK))
		add_targets(io, block, 1, ACLB_FOR_CLEAN_WRITE);
	if (!aclb_first_copy(block))
		aclb_requests_count(io->pool->cache.requests, &io->advice, bypassed_blocks);
	return true;
}

static void update_copies(struct aclb_io *io, struct aclb_block *block,
			  unsigned long written, blk_status_t origin_status)
{
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_slot *slot;

	aclb_sectors_range(sectors, io->first, io->end);
	aclb_for_each_copy(slot, block) {
		if (origin_status) {
			/* Nobody knows what the origin holds now. */
			aclb_copy_forget_clean(block, slot, sectors);
		} else if (aclb_slot_on(slot, written) && is_target(io, slot)) {
			if (!io->write.to_origin && !(io->opf & REQ_FUA))
				aclb_member_needs_flush(aclb_slot_member(&io->pool->cache, slot));
			aclb_copy_add(block, slot, sectors, !io->write.to_origin);
			aclb_alloc_advise(block, slot, &io->advice);
		} else {
			aclb_copy_remove(block, slot, sectors);
			/* Extra copies are for blocks that are only read. */
			if (written)
				aclb_copy_drop_clean(block, slot);
		}
	}
}

static void commit_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	struct aclb_pool *pool = io->pool;
	int r;

	aclb_commit(pool, io->to_commit);
	io->to_commit = 0;
	r = aclb_health_settle(pool);
	if (!r && (io->write.dirtied & ~aclb_working_members(pool))) {
		aclb_io_defer(io, io->volume->io_wq, restart_fn);
		return;
	}
	if (!r && (io->opf & REQ_FUA))
		r = aclb_flush_confirm(io);
	if (r != -EINPROGRESS)
		aclb_io_complete(io, errno_to_blk_status(r));
}

/* The origin was to replace mirrors that a member's error had left different. */
static void fail_torn_mirrors(struct aclb_io *io)
{
	struct aclb_member *member;

	aclb_for_each_member(member, &io->pool->cache.members, io->avoid)
		aclb_member_fail(member, "cannot make its mirror agree");
}

/*
 * Every target has been written, but for those on @errored members, or on failed
 * ones.  Returns true if the write is over, with @status.  Any context.
 */
static bool finish(struct aclb_io *io, unsigned long errored, blk_status_t *status)
{
	struct aclb_pool *pool = io->pool;
	unsigned long targets = target_members(io), written;
	struct aclb_block block;

	if (io->write.to_origin && !io->write.over_dirty && !(io->opf & REQ_FUA))
		aclb_origin_needs_flush(&io->volume->origin);
	io->write.dirtied = io->write.to_origin ? 0 : targets;
	if (unlikely(*status) && io->write.over_dirty)
		fail_torn_mirrors(io);

	aclb_block_lock(&block, &pool->cache, io->block);
	written = targets & ~errored & aclb_working_members(pool);
	/* A discard crossed it, and the origin may have taken either one last. */
	if (io->write.to_origin && !bitmap_empty(io->range.invalidated, pool->cache.block_sectors))
		written = 0;
	if (io->write.to_origin || written)
		update_copies(io, &block, written, *status);
	if (unlikely(aclb_has_stranded(pool)) && aclb_block_members(&block, ACLB_SLOT_FAILED))
		aclb_kick_health(pool);

	/* Any record of the block that is behind could undo this write. */
	io->to_commit = io->opf & REQ_FUA ?
		aclb_block_members(&block, ACLB_SLOT_CHANGED | ACLB_SLOT_COMMITTING) : 0;
	drop_targets(io, &block);
	aclb_range_lock_release(&block, &io->range);
	aclb_block_unlock(&block);

	if (*status)
		return true;
	if (io->to_commit || (io->write.dirtied & ~written) || aclb_failure_pending(pool) ||
	    ((io->opf & REQ_FUA) && aclb_has_stranded(pool))) {
		aclb_io_defer(io, io->volume->sync_wq, commit_fn);
		return false;
	}
	if (READ_ONCE(pool->health->writes_refused))
		*status = BLK_STS_IOERR;
	return true;
}

/* A write-back has met an error on @errored members.  It keeps its bounce buffer. */
static void redo(struct aclb_io *io, unsigned long errored)
{
	io->write.must_bounce = true;
	if (io->write.bounce && (errored & aclb_working_members(io->pool)))
		io->write.no_bounce = true;
	if (errored != target_members(io))
		io->avoid |= errored;
	aclb_io_defer(io, io->volume->io_wq, resume_fn);
}

int aclb_write_end(struct aclb_io *io, blk_status_t *status)
{
	if (io->write.to_origin)
		aclb_origin_end(&io->volume->origin, &io->timing);
	else
		aclb_io_member_done(io, *status);

	if (unlikely(*status) && io->nowait) {
		aclb_io_defer(io, io->volume->io_wq, issue_fn);
		return DM_ENDIO_INCOMPLETE;
	}
	if (unlikely(*status) && !io->write.to_origin) {
		redo(io, target_members(io));
		return DM_ENDIO_INCOMPLETE;
	}
	return finish(io, 0, status) ? DM_ENDIO_DONE : DM_ENDIO_INCOMPLETE;
}

static void transfer_done(struct aclb_transfer *transfer)
{
	struct aclb_io *io = container_of(transfer, struct aclb_io, transfer);
	blk_status_t status = transfer->origin_status;

	if (unlikely(transfer->failed) && !io->write.to_origin) {
		redo(io, transfer->failed);
		return;
	}
	aclb_buffer_free(io->write.bounce);
	if (finish(io, transfer->failed, &status))
		aclb_io_complete(io, status);
}

static blk_opf_t opf_for(const struct aclb_io *io, const struct aclb_slot *slot)
{
	if (!slot)
		return io->opf | (io->write.over_dirty ? REQ_FUA : 0);
	/* A clean copy is not trusted after a crash, so need not be durable. */
	return io->write.to_origin ? io->opf & ~REQ_FUA : io->opf;
}

static void write_to(struct aclb_io *io, struct aclb_slot *slot)
{
	ACLB_DECLARE_SECTORS(sectors);

	if (slot)
		aclb_stream_uses(io->stream, slot->member);
	if (!io->write.bounce) {
		aclb_transfer_clone(&io->transfer, opf_for(io, slot), aclb_io_location(io, slot),
				    io->first, io->bio, io->iter);
		return;
	}
	aclb_sectors_range(sectors, io->first, io->end);
	aclb_transfer_buffer(&io->transfer, opf_for(io, slot), aclb_io_location(io, slot),
			     io->write.bounce, sectors);
}

static void release_witnesses_fn(struct work_struct *work);

static int issue(struct aclb_io *io, bool in_map)
{
	struct aclb_pool *pool = io->pool;
	unsigned int i;

	if (io->write.to_origin &&
	    !aclb_fingerprint_may_write(io->volume, io->iter.bi_sector, io->end - io->first)) {
		aclb_io_defer(io, io->volume->sync_wq, release_witnesses_fn);
		return DM_MAPIO_SUBMITTED;
	}

	if (!io->write.bounce && needs_bounce(io, io->write.nr_slots, io->write.to_origin)) {
		if (in_map && io->nowait) {
			aclb_io_defer(io, io->volume->io_wq, issue_fn);
			return DM_MAPIO_SUBMITTED;
		}
		io->write.bounce = aclb_buffer_alloc(io->first, io->end, ACLB_GFP_OPTIONAL);
		if (!io->write.bounce) {
			io->write.no_bounce = true;
			aclb_io_defer(io, io->volume->io_wq, resume_fn);
			return DM_MAPIO_SUBMITTED;
		}
		aclb_buffer_copy(io->write.bounce, io->first, io->bio, io->iter);
	} else if (in_map) {
		struct aclb_slot *slot = io->write.to_origin ? NULL : io->slots[0];

		/* This also drops REQ_POLLED: others may be waiting for the range lock. */
		io->bio->bi_opf = opf_for(io, slot) | (io->nowait ? REQ_NOWAIT : 0);
		if (slot)
			aclb_member_wear(aclb_slot_member(&pool->cache, slot), io->iter.bi_size,
					 aclb_stream_random_share(io->stream));
		return aclb_io_remap(io, slot, ACLB_ROUTE_WRITE);
	}

	aclb_io_transfer(io, transfer_done);
	if (io->write.to_origin)
		write_to(io, NULL);
	for (i = 0; i < io->write.nr_slots; i++)
		write_to(io, io->slots[i]);
	aclb_transfer_close(&io->transfer);
	return DM_MAPIO_SUBMITTED;
}

static void issue_fn(struct work_struct *work)
{
	issue(aclb_io_of_work(work), false);
}

static void release_witnesses_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);

	aclb_health_release_witnesses(io->volume);
	issue(io, false);
}

/* Choose the targets afresh, with the range lock granted. */
static void resume_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	struct aclb_block block;
	bool ready;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	drop_targets(io, &block);
	ready = choose_targets(io, &block);
	aclb_block_unlock(&block);
	if (ready)
		issue(io, false);
}

static void range_granted(struct aclb_range_lock *range)
{
	struct aclb_io *io = container_of(range, struct aclb_io, range);

	aclb_io_defer(io, io->volume->io_wq, resume_fn);
}

static int start(struct aclb_io *io, bool in_map)
{
	struct aclb_block block;
	bool ready;

	io->write.nr_slots = 0;
	io->write.bounce = NULL;
	io->range.kind = ACLB_LOCKER_WRITE;
	io->range.first = io->first;
	io->range.end = io->end;
	io->range.wake = range_granted;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	ready = aclb_range_lock_take(&block, &io->range, ACLB_NEEDS_COPIES) &&
		choose_targets(io, &block);
	aclb_block_unlock(&block);
	return ready ? issue(io, in_map) : DM_MAPIO_SUBMITTED;
}

/* A member failed under it.  The data is still here, so nothing need be lost. */
static void restart_fn(struct work_struct *work)
{
	start(aclb_io_of_work(work), false);
}

int aclb_write_map(struct aclb_io *io)
{
	io->write.no_bounce = false;
	io->write.must_bounce = io->pool->cache.members.stable_writes;
	return start(io, true);
}
