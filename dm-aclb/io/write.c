// SPDX-License-Identifier: GPL-2.0-only
/*
 * A write locks its range, chooses its targets, writes them, and only then changes
 * the index: its sectors become valid in the targets and invalid elsewhere.
 *
 * If a member fails a write-back, it is redone under the same lock: from a copy
 * if the pages were the writer's, which may be at fault, and else to the origin.
 */

#include "health/health.h"
#include "io/paths.h"
#include "io/write.h"
#include "metadata/commit.h"
#include "metadata/fingerprint.h"
#include "metadata/sums.h"

#define INHERITING_TIME	(30 * HZ)

static void restart_fn(struct work_struct *work);
static void resume_fn(struct work_struct *work);
static void issue_fn(struct work_struct *work);

/* A member that had failed may have rejoined by now. */
static bool must_restart(const struct aclb_io *io)
{
	return io->write.unstored || (io->write.dirtied & ~aclb_working_members(io->pool));
}

/* For when a member has failed. */
static void confirm_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	struct aclb_pool *pool = io->pool;
	int r = aclb_health_settle(pool);

	if (!r && must_restart(io)) {
		aclb_io_defer(io, io->volume->io_wq, restart_fn);
		return;
	}
	if (!r && (io->opf & REQ_FUA))
		r = aclb_flush_confirm(io);
	if (r != -EINPROGRESS)
		aclb_io_complete(io, errno_to_blk_status(r));
}

static void committed(struct aclb_io *io)
{
	io->to_commit = 0;
	if (aclb_health_is_settled(io->pool) && !must_restart(io))
		aclb_io_complete(io, BLK_STS_OK);
	else
		aclb_io_defer(io, io->volume->sync_wq, confirm_fn);
}

/* The origin was to replace mirrors that a member's error had left different. */
static void fail_torn_mirrors(struct aclb_io *io)
{
	struct aclb_member *member;

	aclb_for_each_member(member, &io->pool->cache.members, io->avoid)
		aclb_member_fail(member, "cannot make its mirror agree");
}

/* It has failed everywhere, so dirty data that it was to overwrite in place stays, as it is. */
static void loosen_misdescribed(struct aclb_io *io, struct aclb_block *block)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block)
		if (aclb_slot_on(slot, io->write.misdescribed) &&
		    find_next_bit(aclb_dirty(block->cache, slot), io->end, io->first) < io->end)
			aclb_copy_loosen(block, slot);
}

/*
 * Every target has been written, but for those on @errored members, or on failed
 * ones.  Returns true if the write is over, with @status.  Any context.
 */
static bool finish(struct aclb_io *io, unsigned long errored, blk_status_t *status)
{
	struct aclb_pool *pool = io->pool;
	unsigned long targets = aclb_write_members(io), written;
	struct aclb_block block;
	bool paged = aclb_write_is_paged(io);

	if (io->write.to_origin)
		aclb_origin_note_use(&io->volume->origin);
	if (io->write.to_origin && !io->write.over_dirty && !(io->opf & REQ_FUA))
		aclb_origin_needs_flush(&io->volume->origin);
	io->write.dirtied = io->write.to_origin ? 0 : targets;
	if (unlikely(*status) && io->write.over_dirty)
		fail_torn_mirrors(io);

	aclb_block_lock(&block, &pool->cache, io->block);
	if (unlikely(*status))
		loosen_misdescribed(io, &block);
	written = targets & ~errored & aclb_working_members(pool);
	/* A discard crossed it, and the origin may have taken either one last. */
	if (io->write.to_origin && !bitmap_empty(io->range.invalidated, pool->cache.block_sectors))
		written = 0;
	/* Cells are of use only with their mirrors. */
	if (paged && written != targets)
		written = 0;
	io->write.unstored = io->write.dirtied & ~written;
	if (io->write.to_origin || written)
		aclb_write_update_copies(io, &block, written, *status);
	if (unlikely(aclb_has_stranded(pool)) && aclb_block_holders(&block, ACLB_SLOT_FAILED))
		aclb_kick_health(pool);

	/* Any record of the block that is behind could undo this write, but for an older cell's. */
	if (io->write.claimed_early)
		io->to_commit = targets;
	else if (io->opf & REQ_FUA)
		io->to_commit = aclb_block_holders(&block,
						   ACLB_SLOT_CHANGED | ACLB_SLOT_COMMITTING);
	else
		io->to_commit = 0;
	aclb_write_drop_targets(io, &block);
	aclb_range_lock_release(&block, &io->range);
	aclb_block_unlock(&block);
	aclb_intent_end(&io->write.intent);
	if (!io->write.to_origin)
		aclb_commit_ahead(pool, targets, block.dead_cells > ACLB_MANY_DEAD_CELLS);
	if (paged && !io->to_commit && block.dead_cells > ACLB_TOO_MANY_DEAD_CELLS)
		io->to_commit = aclb_working_members(pool);

	if (*status)
		return true;
	if (io->to_commit || io->write.unstored || aclb_failure_pending(pool) ||
	    ((io->opf & REQ_FUA) && aclb_has_stranded(pool))) {
		if (!io->write.claimed_early)
			aclb_io_start_commits(io, aclb_commit_needed(pool, io->to_commit) &
					      aclb_working_members(pool));
		aclb_io_await_commits(io, committed);
		return false;
	}
	if (READ_ONCE(pool->health->writes_refused))
		*status = BLK_STS_IOERR;
	return true;
}

/* A write-back has met an error on @errored members.  It keeps its bounce buffer. */
static void redo(struct aclb_io *io, unsigned long errored)
{
	if (!aclb_write_is_paged(io))
		io->write.misdescribed |= errored;
	io->write.must_bounce = true;
	if (io->write.bounce && (errored & aclb_working_members(io->pool)))
		io->write.no_bounce = true;
	if (errored != aclb_write_members(io) && !aclb_write_is_paged(io))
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
		redo(io, aclb_write_members(io));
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
	return aclb_write_has_fua(io, aclb_slot_member(&io->pool->cache, slot)) ?
	       io->opf : io->opf & ~REQ_FUA;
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

/* An SSD is quickest with whole pages, so the last cell is filled up. */
static unsigned int padded_end(const struct aclb_io *io)
{
	return min_t(unsigned int, io->first + round_up(io->end - io->first, ACLB_CELL_SECTORS),
		     ACLB_MAX_BLOCK_SECTORS);
}

static void claim_early(struct aclb_io *io)
{
	struct aclb_block block;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	aclb_append_claim_early(&block, &io->write.append);
	aclb_block_unlock(&block);
	io->write.claimed_early = true;
	aclb_io_start_commits(io, aclb_write_members(io));
}

static void write_cells(struct aclb_io *io)
{
	const struct aclb_append *append = &io->write.append;
	unsigned int i;

	aclb_buffer_checksum(io->write.bounce, append);
	if (!io->write.to_origin && (io->opf & REQ_FUA))
		claim_early(io);
	for (i = 0; i < append->nr_copies; i++) {
		aclb_stream_uses(io->stream, io->slots[i]->member);
		aclb_transfer_run(&io->transfer, opf_for(io, io->slots[i]), append->locations[i],
				  io->write.bounce, io->first, padded_end(io));
	}
}

static bool copy_data(struct aclb_io *io)
{
	io->write.bounce = aclb_buffer_alloc(io->first, padded_end(io), ACLB_GFP_OPTIONAL);
	if (!io->write.bounce)
		return false;
	aclb_buffer_copy(io->write.bounce, io->first, io->bio, io->iter);
	aclb_buffer_zero(io->write.bounce, io->end, padded_end(io));
	return true;
}

static void do_without_memory(struct aclb_io *io)
{
	io->write.no_bounce = true;
	aclb_io_defer(io, io->volume->io_wq, resume_fn);
}

static bool has_sums(const struct aclb_io *io)
{
	return !aclb_write_is_paged(io) &&
	       aclb_slots_have_annex(&io->pool->cache, io->slots, io->write.nr_slots);
}

static void send(struct aclb_io *io)
{
	ACLB_DECLARE_SECTORS(sectors);
	unsigned int i;

	aclb_io_transfer(io, transfer_done);
	io->transfer.lifetime = aclb_write_is_paged(io) ? ACLB_LIFE_WRITTEN_PAGES :
							  ACLB_LIFE_WRITTEN_BLOCKS;
	if (io->write.to_origin)
		write_to(io, NULL);
	if (aclb_write_is_paged(io)) {
		write_cells(io);
	} else {
		aclb_sectors_range(sectors, io->first, io->end);
		if (io->write.bounce)
			aclb_sums_store(io->pool, io->slots, io->write.nr_slots, io->write.bounce,
					sectors);
		for (i = 0; i < io->write.nr_slots; i++)
			write_to(io, io->slots[i]);
	}
	aclb_transfer_close(&io->transfer);
}

static void opened_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	unsigned int i;

	if (aclb_write_members(io) & ~aclb_working_members(io->pool)) {
		resume_fn(work);
		return;
	}
	for (i = 0; i < io->write.nr_slots; i++)
		if (aclb_slot_on(io->slots[i], io->to_commit))
			aclb_sums_committed(io->pool, io->slots[i]);
	send(io);
}

static void opened(struct aclb_io *io)
{
	aclb_io_defer(io, io->volume->io_wq, opened_fn);
}

/* Returns false if it has to wait. */
static bool open_targets(struct aclb_io *io)
{
	ACLB_DECLARE_SECTORS(sectors);
	unsigned int i;

	aclb_sectors_range(sectors, io->first, io->end);
	io->to_commit = 0;
	for (i = 0; i < io->write.nr_slots; i++) {
		int r = aclb_sums_open(io->pool, io->slots[i], sectors, false);

		if (r == -ENOMEM) {
			do_without_memory(io);
			return false;
		}
		if (r)
			io->to_commit |= BIT(io->slots[i]->member);
	}
	if (!io->to_commit)
		return true;
	aclb_io_start_commits(io, io->to_commit & aclb_working_members(io->pool));
	aclb_io_await_commits(io, opened);
	return false;
}

static void marked_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	blk_status_t status = BLK_STS_IOERR;

	if (aclb_intent_is_durable(&io->write.intent)) {
		issue_fn(work);
		return;
	}
	aclb_buffer_free(io->write.bounce);
	finish(io, 0, &status);
	aclb_io_complete(io, status);
}

static void marked(struct aclb_follower *follower)
{
	struct aclb_io *io = container_of(follower, struct aclb_io, durable.follower);

	aclb_io_defer(io, io->volume->io_wq, marked_fn);
}

static void release_witnesses_fn(struct work_struct *work);

/* Likewise. */
static bool announce_to_origin(struct aclb_io *io)
{
	sector_t sector = io->iter.bi_sector, sectors = io->end - io->first;
	struct aclb_follower *follower = &io->durable.follower;

	if (io->write.intent.volume)
		return true;
	if (!aclb_fingerprint_may_write(io->volume, sector, sectors)) {
		aclb_io_defer(io, io->volume->sync_wq, release_witnesses_fn);
		return false;
	}
	if (aclb_intent_begin(&io->write.intent, io->volume, sector, sectors))
		return true;
	follower->served = marked;
	if (!aclb_intent_follow(&io->write.intent, follower))
		marked(follower);
	return false;
}

static int issue(struct aclb_io *io, bool in_map)
{
	struct aclb_pool *pool = io->pool;
	bool summed = has_sums(io);

	if (io->write.to_origin && !announce_to_origin(io))
		return DM_MAPIO_SUBMITTED;

	io->write.must_bounce |= summed;
	if (!io->write.bounce &&
	    (aclb_write_is_paged(io) ||
	     aclb_write_needs_bounce(io, io->write.nr_slots, io->write.to_origin))) {
		if (in_map && io->nowait) {
			aclb_io_defer(io, io->volume->io_wq, issue_fn);
			return DM_MAPIO_SUBMITTED;
		}
		if (!copy_data(io)) {
			do_without_memory(io);
			return DM_MAPIO_SUBMITTED;
		}
	} else if (in_map) {
		struct aclb_slot *slot = io->write.to_origin ? NULL : io->slots[0];

		/* This also drops REQ_POLLED: others may be waiting for the range lock. */
		io->bio->bi_opf = opf_for(io, slot) | (io->nowait ? REQ_NOWAIT : 0);
		if (!slot)
			return aclb_io_remap_to_origin(io, ACLB_ROUTE_WRITE);
		aclb_member_wear(aclb_slot_member(&pool->cache, slot), io->iter.bi_size,
				 aclb_stream_random_share(io->stream));
		return aclb_io_remap_to_slot(io, slot, ACLB_ROUTE_WRITE, WRITE);
	}
	if (!summed || open_targets(io))
		send(io);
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

	io->write.claimed_early = false;
	if (io->write.lacks_maps)
		aclb_block_lock_mapped(&block, &io->pool->cache, io->block);
	else
		aclb_block_lock(&block, &io->pool->cache, io->block);
	aclb_write_drop_targets(io, &block);
	ready = aclb_write_choose_targets(io, &block);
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
	io->write.intent.volume = NULL;
	io->write.append.nr_copies = 0;
	io->write.claimed_early = false;
	io->write.awaited_lender = false;
	io->write.lacks_maps = false;
	INIT_WORK(&io->waiter.work, resume_fn);
	io->waiter.wq = io->volume->io_wq;
	io->range.kind = ACLB_LOCKER_WRITE;
	io->range.first = io->first;
	io->range.end = io->end;
	io->range.wake = range_granted;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	ready = aclb_range_lock_take(&block, &io->range, ACLB_NEEDS_COPIES) &&
		aclb_write_choose_targets(io, &block);
	aclb_block_unlock(&block);
	return ready ? issue(io, in_map) : DM_MAPIO_SUBMITTED;
}

/* A member failed under it.  The data is still here, so nothing need be lost. */
static void restart_fn(struct work_struct *work)
{
	start(aclb_io_of_work(work), false);
}

/*
 * The table before had no write cache.  So the block layer took FUA off the writes that were
 * sent to it, and those that the reload held up come here.  Nothing tells them from others, but
 * they are among the first.
 */
static noinline void inherit(struct aclb_io *io)
{
	unsigned long until = (jiffies + INHERITING_TIME) | 1;

	if (time_before(jiffies, cmpxchg(&io->volume->inherits_until, 0, until) ?: until))
		io->opf |= REQ_FUA;
	else
		WRITE_ONCE(io->volume->inherits_writes, false);
}

int aclb_write_map(struct aclb_io *io, const struct aclb_request *request)
{
	if (unlikely(READ_ONCE(io->volume->inherits_writes)))
		inherit(io);
	aclb_write_judge(io, request);
	io->write.no_bounce = false;
	io->write.misdescribed = 0;
	io->write.must_bounce = io->pool->cache.members.stable_writes;
	return start(io, true);
}
