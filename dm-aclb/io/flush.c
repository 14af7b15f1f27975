// SPDX-License-Identifier: GPL-2.0-only
/*
 * A flush reaches the origin if that has been written, and the members that have
 * dirty data in their cache or claims to write, all at once.
 */

#include <linux/wait_bit.h>

#include "health/health.h"
#include "io/paths.h"
#include "metadata/commit.h"

/* The next start would believe a slot table that is out of date. */
static bool kept_member_is_behind(struct aclb_pool *pool)
{
	return aclb_commit_needed(pool, READ_ONCE(pool->health->rescue.kept));
}

int aclb_flush_confirm(struct aclb_io *io)
{
	struct aclb_pool *pool = io->pool;
	struct aclb_rescue *rescue = &pool->health->rescue;
	int r = aclb_health_settle(pool);

	if (r || likely(!aclb_has_stranded(pool)))
		return r;

	mutex_lock(&pool->lock);
	/* It may have come back just now, or its data have been overwritten. */
	if (kept_member_is_behind(pool) && !rescue->copying)
		aclb_health_update(pool, true);

	if (pool->health->writes_refused) {
		r = -EIO;
	} else if (kept_member_is_behind(pool)) {
		r = rescue->copying ? -EINPROGRESS : -EIO;
		if (rescue->copying)
			list_add_tail(&io->waiter.link, &rescue->waiters);
	} else if (io->to_commit & rescue->failed_with_data & ~rescue->kept) {
		/* What was to be made durable is gone, and the writer may still have it. */
		r = -EIO;
	}
	mutex_unlock(&pool->lock);
	return r;
}

/* For when a member has failed.  It runs again after a rescue. */
static void confirm_fn(struct work_struct *work)
{
	struct aclb_io *io = aclb_io_of_work(work);
	int r;

	aclb_commit(io->pool, aclb_working_members(io->pool));
	r = aclb_flush_confirm(io);
	if (r != -EINPROGRESS)
		aclb_io_complete(io, errno_to_blk_status(r));
}

static void origin_flushed(struct aclb_follower *follower)
{
	struct aclb_io *io = container_of(follower, struct aclb_io, durable.follower);

	if (aclb_origin_flush_failed(&io->volume->origin, &io->durable.origin))
		aclb_io_complete(io, BLK_STS_IOERR);
	else if (aclb_health_is_settled(io->pool))
		aclb_io_complete(io, BLK_STS_OK);
	else
		aclb_io_defer(io, io->volume->sync_wq, confirm_fn);
}

static void members_flushed(struct aclb_io *io)
{
	struct aclb_durable *durable = &io->durable;

	durable->follower.served = origin_flushed;
	if (!aclb_origin_flush_follow(&io->volume->origin, &durable->origin, &durable->follower))
		origin_flushed(&durable->follower);
}

void aclb_flush(struct aclb_io *io)
{
	struct aclb_pool *pool = io->pool;
	/* Pairs with the release in health.c, so the members that are kept are current. */
	unsigned long settled = smp_load_acquire(&pool->health->failure_settled);

	aclb_arm_disturb(&io->volume->origin.arm);
	io->to_commit = aclb_commit_needed(pool, ~settled | READ_ONCE(pool->health->rescue.kept));
	if (!io->to_commit && !READ_ONCE(io->volume->origin.flush_state) &&
	    !aclb_failure_pending(pool) && !READ_ONCE(pool->health->writes_refused)) {
		aclb_io_complete(io, BLK_STS_OK);
		return;
	}
	aclb_origin_flush_begin(&io->volume->origin, &io->durable.origin, io->volume->io_wq);
	aclb_io_start_commits(io, io->to_commit & aclb_working_members(pool));
	aclb_io_await_commits(io, members_flushed);
}

/* The next start would not find what the rescue has yet to copy. */
static bool stop_must_wait(struct aclb_pool *pool)
{
	struct aclb_rescue *rescue = &pool->health->rescue;

	return READ_ONCE(rescue->copying) &&
	       (kept_member_is_behind(pool) ||
		(READ_ONCE(rescue->sources) & ~READ_ONCE(rescue->kept)));
}

void aclb_flush_for_stop(struct aclb_pool *pool)
{
	aclb_commit(pool, pool->cache.members.listed);
	mutex_lock(&pool->lock);
	if (aclb_failure_pending(pool) || aclb_has_stranded(pool))
		aclb_health_update(pool, true);
	mutex_unlock(&pool->lock);
	wait_var_event(&pool->health->rescue, !stop_must_wait(pool));
}
