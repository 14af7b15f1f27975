// SPDX-License-Identifier: GPL-2.0-only
/*
 * A member that has failed is never written again, but it may well be readable:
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
 */

#include <linux/wait_bit.h>

#include "core/waiter.h"
#include "health/diagnosis.h"
#include "health/health.h"

/* The first may have been under way already. */
#define MAX_PASSES	4

static void purge_member(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_rescue *rescue = &pool->health->rescue;
	struct aclb_block block;
	u32 i;

	for (i = 0; i < member->geometry.slots; i++) {
		struct aclb_slot *slot = aclb_slot_at(member, to_slot(i));

		cond_resched();
		if (!aclb_block_lock_slot(&block, &pool->cache, slot))
			continue;
		if (slot->flags & ACLB_SLOT_CLAIMED)
			rescue->failed_with_claims |= BIT(member->id);
		if (aclb_copy_purge(&block, slot))
			set_bit(member->id, &rescue->failed_with_data);
		aclb_block_unlock(&block);
	}
}

bool aclb_rescue_purge(struct aclb_pool *pool, unsigned long failed)
{
	unsigned long fresh = failed & ~pool->health->rescue.failed_purged;
	struct aclb_member *member;

	lockdep_assert_held(&pool->lock);
	aclb_for_each_member(member, &pool->cache.members, fresh)
		purge_member(pool, member);
	pool->health->rescue.failed_purged |= fresh;
	return fresh & pool->health->rescue.failed_with_claims;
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
