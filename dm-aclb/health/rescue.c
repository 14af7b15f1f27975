// SPDX-License-Identifier: GPL-2.0-only
/*
 * A member that has failed is not written again, but it may well be readable:
 * it has gone read-only, or its path comes back.  So its dirty sectors stay in the
 * index, as a last resort for reads, until they are overwritten, copied or
 * cleaned.  Those that no working member has are stranded.  The repair copies them
 * whenever their member answers.
 *
 * To record a failure is to give up the member's data at the next start.  So while
 * data is stranded the member is kept: the superblocks go on listing it, and do
 * not say that the pool has stopped cleanly.  Its records may then be behind the
 * index, with no way to catch up.  In that case no flush can succeed until the
 * failure is recorded after all.
 *
 * Only going over all of its slots shows whether any data is stranded, and writes wait for the
 * answer.  But if everything was mirrored, none is.  Then the failure is recorded first, and
 * the slots are purged a step at a time.
 */

#include <linux/wait_bit.h>

#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/cursor.h"
#include "core/waiter.h"
#include "health/diagnosis.h"
#include "health/health.h"

/* The first may have been under way already. */
#define MAX_PASSES	4

/* A few milliseconds of work. */
#define PURGE_STEPS	SZ_8K

typedef void visit_fn(struct aclb_pool *pool, struct aclb_block *block, unsigned int id);

/*
 * Call @visit for each block that the cursor's member has a slot or cell of, at least once.
 * Returns false if that takes more @steps.
 */
static bool walk_on(struct aclb_pool *pool, struct aclb_cursor *cursor, u64 steps, visit_fn *visit)
{
	struct aclb_member *member = pool->cache.members.by_id[cursor->member];
	struct aclb_block block;

	while (aclb_member_used_slots(member) && aclb_cursor_next(&pool->cache, cursor) &&
	       cursor->member == member->id) {
		if (cursor->block != ACLB_NO_BLOCK) {
			aclb_block_lock(&block, &pool->cache, cursor->block);
			visit(pool, &block, member->id);
			aclb_block_unlock(&block);
		}
		if (!--steps)
			return false;
	}
	return true;
}

static void walk_member(struct aclb_pool *pool, struct aclb_member *member, visit_fn *visit)
{
	struct aclb_cursor cursor = { .member = member->id };

	walk_on(pool, &cursor, U64_MAX, visit);
}

static void purge_block(struct aclb_pool *pool, struct aclb_block *block, unsigned int id)
{
	struct aclb_rescue *rescue = &pool->health->rescue;
	struct aclb_slot *slot = aclb_block_fullest(block, BIT(id));

	rescue->failed_with_claims |= aclb_block_holders(block, ACLB_SLOT_CLAIMED) & BIT(id);
	if (slot && aclb_copy_purge(block, slot))
		set_bit(id, &rescue->failed_with_data);
	if (aclb_cells_purge(block, id))
		set_bit(id, &rescue->failed_with_data);
	/* Until then there is no plan to place by. */
	if (READ_ONCE(pool->users.running))
		aclb_anchor_provide_heir(block);
}

static void touch_block(struct aclb_pool *pool, struct aclb_block *block, unsigned int id)
{
	aclb_block_touch(block);
}

void aclb_rescue_give_up(struct aclb_pool *pool, unsigned long members)
{
	struct aclb_member *member;

	lockdep_assert_held(&pool->lock);
	members &= ~pool->cache.log.given_up;
	WRITE_ONCE(pool->cache.log.given_up, pool->cache.log.given_up | members);
	aclb_for_each_member(member, &pool->cache.members, members & ~pool->health->rescue.purging)
		if (READ_ONCE(member->slots->log.claimed_cells))
			walk_member(pool, member, touch_block);
}

static void drop_block(struct aclb_pool *pool, struct aclb_block *block, unsigned int id)
{
	struct aclb_slot *slot = aclb_block_fullest(block, BIT(id));
	ACLB_DECLARE_SECTORS(all);
	struct aclb_cell *cell;

	aclb_sectors_range(all, 0, pool->cache.block_sectors);
	if (slot)
		aclb_copy_remove(block, slot, all);
	aclb_for_each_cell(cell, block)
		if (aclb_cell_member(cell) == id && !(cell->flags & ACLB_CELL_PENDING))
			aclb_cell_abandon(block, cell);
}

/* Whether the superblocks promise that @fresh have no data of their own. */
static bool can_wait(struct aclb_pool *pool, unsigned long fresh)
{
	struct aclb_members *members = &pool->cache.members;
	struct aclb_member *member;
	u64 slots = 0;

	aclb_for_each_member(member, members, fresh)
		slots += member->geometry.slots;
	return slots > PURGE_STEPS && aclb_count_drives(members, fresh) == 1 &&
	       aclb_working(members) && !pool->health->rescue.kept &&
	       (pool->health->recorded.flags & (ACLB_SUPER_IN_USE | ACLB_SUPER_LONE)) ==
	       ACLB_SUPER_IN_USE;
}

static void end_purge(struct aclb_rescue *rescue, unsigned long members)
{
	rescue->failed_purged |= members;
	rescue->purging &= ~members;
	rescue->cursor = (struct aclb_cursor){ rescue->purging ? __ffs(rescue->purging) : 0 };
}

static void purge_whole(struct aclb_pool *pool, unsigned long members)
{
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, members)
		walk_member(pool, member, purge_block);
	end_purge(&pool->health->rescue, members);
}

bool aclb_rescue_purge(struct aclb_pool *pool, unsigned long failed)
{
	struct aclb_rescue *rescue = &pool->health->rescue;
	unsigned long fresh = failed & ~rescue->failed_purged & ~rescue->purging;
	struct aclb_member *member;

	lockdep_assert_held(&pool->lock);
	if (!fresh)
		return false;
	if (rescue->purging || !can_wait(pool, fresh)) {
		purge_whole(pool, fresh | rescue->purging);
		return fresh & rescue->failed_with_claims;
	}

	rescue->purging = fresh;
	rescue->cursor = (struct aclb_cursor){ __ffs(fresh) };
	aclb_for_each_member(member, &pool->cache.members, fresh)
		if (aclb_member_claimed_slots(member))
			rescue->failed_with_claims |= BIT(member->id);
	return fresh & rescue->failed_with_claims;
}

void aclb_rescue_purge_on(struct aclb_pool *pool)
{
	struct aclb_rescue *rescue = &pool->health->rescue;

	lockdep_assert_held(&pool->lock);
	if (rescue->purging && walk_on(pool, &rescue->cursor, PURGE_STEPS, purge_block))
		end_purge(rescue, BIT(__ffs(rescue->purging)));
}

void aclb_rescue_drop(struct aclb_pool *pool, struct aclb_member *member)
{
	purge_whole(pool, pool->health->rescue.purging);
	walk_member(pool, member, drop_block);
}

unsigned long aclb_rescue_to_keep(const struct aclb_rescue *rescue, bool stranded)
{
	unsigned long candidates = rescue->failed_with_claims & ~rescue->failed_by_operator &
				   ~rescue->recorded_failed;

	/* Of two mirrors that have failed, either may be the one to come back. */
	return stranded && (candidates & rescue->failed_with_data) ? candidates : 0;
}

static unsigned long find_sources(struct aclb_pool *pool)
{
	unsigned long members = aclb_rescue_candidates(&pool->health->rescue), sources = 0;
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, members)
		if (aclb_member_claimed_slots(member) && aclb_failed_member_answers(pool, member))
			sources |= BIT(member->id);
	return sources;
}

void aclb_rescue_update(struct aclb_pool *pool, s64 stranded)
{
	struct aclb_rescue *rescue = &pool->health->rescue;
	unsigned long sources;
	bool copying;

	lockdep_assert_held(&pool->lock);
	WRITE_ONCE(rescue->kept, aclb_rescue_to_keep(rescue, stranded));
	if (!stranded)
		WRITE_ONCE(rescue->failed_with_data, 0);

	sources = find_sources(pool);
	if (sources & ~rescue->sources)
		atomic_set(&rescue->passes, 0);
	WRITE_ONCE(rescue->sources, sources);

	copying = sources && atomic_read(&rescue->passes) < MAX_PASSES;
	if (copying && !rescue->copying)
		aclb_log(DMWARN, pool, "copying %lld sectors of dirty data off the failed members",
			 stranded);
	WRITE_ONCE(rescue->copying, copying);

	if (!copying || !rescue->kept)
		aclb_waiters_wake(&rescue->waiters);
	/* Pairs with the waiter in aclb_flush_for_stop(). */
	smp_mb();
	wake_up_var(rescue);
}
