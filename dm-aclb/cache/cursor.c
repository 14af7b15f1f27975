// SPDX-License-Identifier: GPL-2.0-only
/* A member's slots are replaced only a grace period after it was drained or left the pool. */

#include <linux/sched.h>

#include "cache/cursor.h"
#include "cache/segments.h"

static void step(const struct aclb_cache *cache, struct aclb_member *member,
		 struct aclb_cursor *cursor)
{
	const struct aclb_slot *slot = aclb_slot_at(member, to_slot(cursor->nr));

	cursor->block = aclb_segment_next_block(cache, member, slot, &cursor->cell, &cursor->flags);
	if (cursor->block != ACLB_NO_BLOCK)
		return;
	cursor->block = READ_ONCE(slot->block);
	cursor->flags = READ_ONCE(slot->flags);
	cursor->cell = 0;
	cursor->nr++;
}

bool aclb_cursor_next(const struct aclb_cache *cache, struct aclb_cursor *cursor)
{
	const struct aclb_members *members = &cache->members;
	struct aclb_member *member;

	if (!(cursor->nr % SZ_1K))
		cond_resched();
	rcu_read_lock();
	for (;;) {
		/* Pairs with the release in health.c, so that a grown member has its slots. */
		member = aclb_member_from(members, ~smp_load_acquire(&members->drained),
					  cursor->member);
		if (!member || member->id != cursor->member) {
			cursor->nr = 0;
			cursor->cell = 0;
		}
		if (!member || cursor->nr < member->geometry.slots)
			break;
		cursor->member = member->id + 1;
		cursor->nr = 0;
	}
	cursor->member = member ? member->id : 0;
	if (member)
		step(cache, member, cursor);
	rcu_read_unlock();
	return member;
}
