// SPDX-License-Identifier: GPL-2.0-only
/*
 * A new table's members are given the slots of the old table's members on the same
 * devices, so a reload needs memory only for members that join.  If the index is
 * kept they get their ids too, and no slot has to be touched.
 */

#include <linux/wait_bit.h>

#include "health/health.h"
#include "metadata/intents.h"
#include "pool/bind.h"

static bool share_drive(const struct aclb_member *a, const struct aclb_member *b)
{
	return a->drive == b->drive;
}

struct aclb_member *aclb_bind_predecessor(struct aclb_pool *pool, const struct aclb_member *member)
{
	struct aclb_member *old;

	lockdep_assert(lockdep_is_held(&pool->lock) || lockdep_is_held(&pool->config_lock));
	if (!pool->table || !member->geometry.slots)
		return NULL;
	aclb_for_each_listed(old, pool->table)
		if (old->geometry.slots == member->geometry.slots &&
		    old->dev->bdev == member->dev->bdev)
			return old;
	return NULL;
}

bool aclb_bind_keeps_index(struct aclb_pool *pool, const struct aclb_table *table)
{
	const struct aclb_members *members = &pool->cache.members;
	struct aclb_member *member, *other, *old;
	unsigned long staying = 0;
	unsigned int i;

	if (!pool->table || !READ_ONCE(pool->table->started) || !table->same_origin)
		return false;
	/* Such a pool is reloaded to find out what its failed members still have. */
	if (aclb_failure_pending(pool) || aclb_has_stranded(pool) ||
	    READ_ONCE(pool->health->writes_refused))
		return false;

	aclb_for_each_listed(member, table) {
		if (!aclb_member_has_records(member))
			continue;
		old = aclb_bind_predecessor(pool, member);
		if (!old || !aclb_member_works(old) ||
		    memcmp(old->uuid, member->uuid, ACLB_UUID_BYTES))
			return false;
		/* The counts of lone data go by which members share a drive. */
		for (i = 0; i < member->position; i++) {
			other = table->members[i];
			if (aclb_member_has_records(other) &&
			    share_drive(other, member) !=
			    share_drive(aclb_bind_predecessor(pool, other), old))
				return false;
		}
		staying |= BIT(old->id);
	}
	/* No link may lead to a member that goes. */
	aclb_for_each_member(old, members, ~staying)
		if (aclb_member_used_slots(old) ||
		    (aclb_working(members) & ~READ_ONCE(members->drained) & BIT(old->id)))
			return false;
	return true;
}

static void add_member(struct aclb_cache *cache, struct aclb_member *member, unsigned int id)
{
	member->set = &cache->members;
	member->id = id;
	cache->members.by_id[id] = member;
	cache->members.listed |= BIT(id);
	cache->members.stable_writes |= member->dev && bdev_stable_writes(member->dev->bdev);
	cache->placer.common.clocks[id] = &member->slots->clock;
}

static void replace_members(struct aclb_table *table, bool keeps_index)
{
	struct aclb_cache *cache = &table->pool->cache;
	struct aclb_member *member, *other;
	unsigned long kept;

	memset_startat(&cache->members, 0, listed);
	aclb_placer_reset(&cache->placer);
	aclb_for_each_listed(member, table) {
		other = aclb_bind_predecessor(table->pool, member);
		if (!other)
			continue;
		swap(member->slots, other->slots);
		if (keeps_index && aclb_member_has_records(member)) {
			member->earlier_wear_bytes = aclb_member_wear_bytes(other);
			add_member(cache, member, other->id);
		}
	}
	kept = cache->members.listed;
	aclb_for_each_listed(member, table)
		if (!member->set)
			add_member(cache, member, ffz(cache->members.listed));
	aclb_index_set_members(&cache->index, &cache->members, kept);

	aclb_for_each_listed(member, table)
		aclb_for_each_listed(other, table)
			if (share_drive(other, member))
				member->same_drive |= BIT(other->id);
}

int aclb_bind(struct aclb_table *table, bool keeps_index)
{
	struct aclb_pool *pool = table->pool;
	struct aclb_member *member;

	lockdep_assert_held(&pool->lock);
	/* Only if another table has come and gone since the constructor. */
	aclb_for_each_listed(member, table) {
		if (member->slots || aclb_bind_predecessor(pool, member))
			continue;
		member->slots = aclb_slots_create(&member->geometry);
		if (!member->slots)
			return -ENOMEM;
	}

	/* Nobody waits for the last commit of a member that has failed. */
	flush_workqueue(pool->commit_wq);
	wait_var_event(&pool->intents->in_flight, !READ_ONCE(pool->intents->in_flight));
	/* An orphan could change a slot table after it has been read. */
	aclb_for_each_member(member, &pool->cache.members, ~0UL)
		aclb_silence_drain(member);
	mutex_lock(&pool->config_lock);
	replace_members(table, keeps_index);
	if (pool->table)
		WRITE_ONCE(pool->table->started, false);
	kref_get(&table->ref);
	WRITE_ONCE(pool->table, table);
	pool->cache.requests = &table->requests;
	pool->config = &table->config;
	pool->cache.config = &table->config;
	pool->cache.streams.config = &table->config;
	if (pool->successor == table)
		pool->successor = NULL;
	aclb_health_reset(pool);
	mutex_unlock(&pool->config_lock);
	return 0;
}
