// SPDX-License-Identifier: GPL-2.0-only
/*
 * A flush reaches the origin if that has been written, and the members that have
 * dirty data in their cache or claims to write, all at once.
 */

#include "commit.h"
#include "flush.h"
#include "health.h"

static void flush_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	struct aclb_pool *pool = io->pool;
	struct aclb_origin_flush origin_flush;
	int origin_error, pool_error;

	aclb_origin_flush_begin(pool, &origin_flush);
	aclb_commit(pool, aclb_working_members(pool));
	origin_error = aclb_origin_flush_end(pool, &origin_flush);
	pool_error = aclb_health_settle(pool);
	/* What this flush was to make durable is gone, and the writer may still have it. */
	if (io->unsettled & READ_ONCE(pool->bereaved))
		pool_error = -EIO;
	aclb_io_complete(io, errno_to_blk_status(origin_error ?: pool_error));
}

void aclb_flush(struct aclb_io *io)
{
	struct aclb_pool *pool = io->pool;

	io->unsettled = aclb_commit_needed(pool, ~READ_ONCE(pool->failure_settled));
	if (io->unsettled || READ_ONCE(pool->origin.flush_state) ||
	    aclb_failure_pending(pool) || READ_ONCE(pool->writes_refused))
		aclb_io_defer(io, pool->sync_wq, flush_fn);
	else
		aclb_io_complete(io, BLK_STS_OK);
}
