// SPDX-License-Identifier: GPL-2.0-only
/*
 * A mark may go once the writes under it are durable on the origin, and no record calls anything
 * clean that they have outdated.  That takes a flush and a pass over the records, so a busy pool
 * waits until half of the marks have had no write for a whole period.
 */

#include "background/unmark.h"
#include "metadata/commit.h"
#include "metadata/intents.h"

/* Leave in @quiet only what has not been written lately. */
static void spare_touched(struct aclb_entry *entry, unsigned long *quiet)
{
	struct aclb_marks *marks = &entry->marks;

	lockdep_assert_held(&marks->lock);
	bitmap_andnot(quiet, quiet, marks->touched[0], ACLB_INTENT_BITS);
	bitmap_andnot(quiet, quiet, marks->touched[1], ACLB_INTENT_BITS);
	quiet[ACLB_REGION_WORDS] &= ~aclb_spoilt_samples(entry);
}

static void end_period(struct aclb_marks *marks)
{
	if (marks->writes[!marks->period])
		return;
	marks->period = !marks->period;
	bitmap_zero(marks->touched[marks->period], ACLB_INTENT_BITS);
}

/* Returns false if the @quiet marks are not worth clearing. */
static bool find_quiet(struct aclb_entry *entry, bool idle, unsigned long *quiet)
{
	unsigned int regions = ((entry->info.sectors - 1) >>
				aclb_region_shift(entry->info.sectors)) + 1, count, all;
	struct aclb_marks *marks = &entry->marks;

	spin_lock_irq(&marks->lock);
	end_period(marks);
	if (idle)
		end_period(marks);
	bitmap_copy(quiet, marks->marked, ACLB_INTENT_BITS);
	all = bitmap_weight(quiet, regions);
	spare_touched(entry, quiet);
	count = bitmap_weight(quiet, regions);
	spin_unlock_irq(&marks->lock);
	return count && (idle || 2 * count >= all);
}

/* Such a member's records can neither be written nor be ignored. */
static bool has_unrecorded_failure(struct aclb_pool *pool)
{
	return READ_ONCE(pool->cache.members.failed) & ~READ_ONCE(pool->cache.log.given_up);
}

static void unmark_fn(struct work_struct *work)
{
	struct aclb_unmarker *unmarker = container_of(work, struct aclb_unmarker, work);
	struct aclb_volume *volume = unmarker->volume;
	struct aclb_marks *marks = &volume->entry->marks;
	DECLARE_BITMAP(quiet, ACLB_INTENT_BITS);
	struct aclb_pool *pool = volume->pool;

	if (!find_quiet(volume->entry, READ_ONCE(unmarker->idle), quiet) ||
	    has_unrecorded_failure(pool) ||
	    aclb_origin_flush_now(&volume->origin, aclb_origin_ticket(&volume->origin)))
		return;
	aclb_commit_pass(pool, false);
	if (has_unrecorded_failure(pool))
		return;

	spin_lock_irq(&marks->lock);
	spare_touched(volume->entry, quiet);
	bitmap_andnot(marks->marked, marks->marked, quiet, ACLB_INTENT_BITS);
	bitmap_andnot(marks->durable, marks->durable, quiet, ACLB_INTENT_BITS);
	spin_unlock_irq(&marks->lock);
	aclb_intents_write(pool);
}

void aclb_kick_unmarkers(struct aclb_pool *pool, bool idle)
{
	struct aclb_volume *volume;

	lockdep_assert_held(&pool->config_lock);
	aclb_for_each_volume(volume, pool) {
		if (!volume->running || !volume->entry->listed || !READ_ONCE(pool->intents->wanted))
			continue;
		WRITE_ONCE(volume->unmarker->idle, idle);
		queue_work(pool->background_wq, &volume->unmarker->work);
	}
}

void aclb_unmarker_init(struct aclb_unmarker *unmarker, struct aclb_volume *volume)
{
	unmarker->volume = volume;
	INIT_WORK(&unmarker->work, unmark_fn);
}
