// SPDX-License-Identifier: GPL-2.0-only
/*
 * The data goes to a buffer, and to the reader only once it has matched.  A mismatch may be just
 * a write that is under way.  So whatever is missing then is read again under a range lock: from
 * any copy if it is dirty, and otherwise from the origin if need be.
 */

#include <linux/slab.h>

#include "background/scrubber.h"
#include "health/health.h"
#include "io/paths.h"
#include "transfer/retrieval.h"

/* There is no other way to serve it.  No lock is held, and no other request waits. */
#define GFP_NEEDED	(GFP_NOIO | __GFP_NOFAIL)

static void check_fn(struct work_struct *work);

static void end(struct aclb_io *io, blk_status_t status)
{
	if (!status)
		aclb_buffer_copy(io->retrieval->buffer, io->first, io->bio, io->iter);
	aclb_buffer_free(io->retrieval->buffer);
	kfree(io->retrieval);
	aclb_io_complete(io, status);
}

static void transfer_done(struct aclb_transfer *transfer)
{
	struct aclb_io *io = container_of(transfer, struct aclb_io, transfer);

	aclb_io_defer(io, io->volume->io_wq, check_fn);
}

/* Of the sectors that have not been asked for. */
static bool find_missing(struct aclb_io *io, unsigned long *missing)
{
	aclb_sectors_range(missing, io->first, io->end);
	return bitmap_andnot(missing, missing, io->retrieval->asked, ACLB_MAX_BLOCK_SECTORS);
}

/* Split @missing.  A sector that is not dirty now is one that the origin has. */
static bool take_dirty(struct aclb_io *io, unsigned long *missing, unsigned long *dirty)
{
	struct aclb_block block;
	struct aclb_view view;

	aclb_block_lock(&block, &io->pool->cache, io->block);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	bitmap_and(dirty, missing, view.dirty, ACLB_MAX_BLOCK_SECTORS);
	bitmap_andnot(missing, missing, dirty, ACLB_MAX_BLOCK_SECTORS);
	return !bitmap_empty(dirty, ACLB_MAX_BLOCK_SECTORS);
}

static void read_origin(struct aclb_io *io, const unsigned long *sectors)
{
	struct aclb_retrieval *retrieval = io->retrieval;

	bitmap_or(retrieval->loaded, retrieval->loaded, sectors, ACLB_MAX_BLOCK_SECTORS);
	aclb_transfer_buffer(&io->transfer, io->opf, aclb_io_location(io, NULL), retrieval->buffer,
			     sectors);
}

static void locked_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	struct aclb_retrieval *retrieval = io->retrieval;
	struct aclb_pool *pool = io->pool;
	ACLB_DECLARE_SECTORS(missing);
	ACLB_DECLARE_SECTORS(dirty);
	struct aclb_block block;
	bool lost, listed;

	retrieval->range = &io->range;
	find_missing(io, missing);
	aclb_io_transfer(io, NULL);
	io->transfer.retries = true;
	aclb_retrieve(retrieval, missing,
		      aclb_working_members(pool) & ~READ_ONCE(pool->cache.members.silent));
	aclb_transfer_wait(&io->transfer);
	aclb_retrieval_check(retrieval);
	if (find_missing(io, missing) && take_dirty(io, missing, dirty))
		aclb_retrieval_salvage(retrieval, dirty,
				       ~READ_ONCE(pool->health->rescue.failed_by_operator),
				       to_sector(io->volume->sector_bytes));
	find_missing(io, missing);
	lost = take_dirty(io, missing, dirty);

	aclb_block_lock(&block, &pool->cache, io->block);
	listed = lost && aclb_block_has_rot(&block);
	aclb_block_touch(&block);
	aclb_range_lock_release(&block, &io->range);
	aclb_block_unlock(&block);
	if (retrieval->blamed && !listed)
		aclb_scrubber_mend(pool, io->block, retrieval->blamed);
	if (lost) {
		end(io, BLK_STS_IOERR);
		return;
	}
	aclb_io_transfer(io, transfer_done);
	read_origin(io, missing);
	aclb_transfer_close(&io->transfer);
}

static void range_granted(struct aclb_range_lock *range)
{
	struct aclb_io *io = container_of(range, struct aclb_io, range);

	aclb_io_defer(io, io->volume->sync_wq, locked_fn);
}

static void check_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	ACLB_DECLARE_SECTORS(missing);
	struct aclb_member *member;
	struct aclb_block block;

	aclb_retrieval_check(io->retrieval);
	aclb_for_each_member(member, &io->pool->cache.members, io->transfer.failed)
		atomic_inc(&member->errors.reads);
	if (io->transfer.origin_status || !find_missing(io, missing)) {
		end(io, io->transfer.origin_status);
		return;
	}
	io->range.kind = ACLB_LOCKER_READ;
	io->range.first = io->first;
	io->range.end = io->end;
	io->range.wake = range_granted;
	aclb_block_lock(&block, &io->pool->cache, io->block);
	if (aclb_range_lock_take(&block, &io->range, ACLB_NEEDS_COPIES))
		range_granted(&io->range);
	aclb_block_unlock(&block);
}

void aclb_read_verified(struct aclb_io *io, unsigned long members)
{
	ACLB_DECLARE_SECTORS(missing);
	ACLB_DECLARE_SECTORS(dirty);

	io->retrieval = kmalloc(sizeof(*io->retrieval), GFP_NEEDED);
	aclb_io_transfer(io, transfer_done);
	aclb_retrieval_init(io->retrieval, &io->transfer,
			    aclb_buffer_alloc(io->first, io->end, GFP_NEEDED), io->block);
	find_missing(io, missing);
	if (io->chosen)
		aclb_retrieve(io->retrieval, missing, members & io->chosen);
	aclb_retrieve(io->retrieval, missing, members);
	if (find_missing(io, missing)) {
		take_dirty(io, missing, dirty);
		read_origin(io, missing);
	}
	aclb_transfer_close(&io->transfer);
}
