// SPDX-License-Identifier: GPL-2.0-only
/*
 * What takes long is done before the pool is told: the slot table is written, and the
 * memory allocated.  Only a member whose slots are all free is ever changed, so no I/O has
 * to be stopped.  The superblocks are written last, and a cut before that leaves a device
 * that is still blank, or a member as it was.
 */

#include <linux/slab.h>
#include <linux/uuid.h>

#include "background/member_sampler.h"
#include "health/health.h"
#include "metadata/commit.h"
#include "metadata/directory.h"
#include "metadata/intents.h"
#include "metadata/lender.h"
#include "metadata/slot_table.h"
#include "metadata/sums.h"
#include "pool/membership.h"
#include "pool/probe.h"
#include "pool/registry.h"
#include "pool/table.h"

/* What a member is to have in place of its slots. */
struct change {
	struct aclb_pool *pool;
	struct aclb_member *member;
	struct aclb_geometry geometry;
	struct aclb_slots *slots;	/* afterwards, the old ones */
};

static int no_memory(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -ENOMEM, "no memory to change the members");
}

/* Size the member to its device, and write the part of its slot table that is new. */
static int prepare_slots(struct change *change, struct aclb_refusal *refusal)
{
	struct aclb_cache *cache = &change->pool->cache;
	struct aclb_member *member = change->member;
	u32 slots = aclb_slots_that_fit(cache->block_sectors, bdev_nr_sectors(member->dev->bdev));
	int r;

	if (slots <= member->geometry.slots)
		return aclb_member_refuse(member, refusal, "has no room for more slots");
	r = aclb_check_slots((u64)cache->index.nr_slots - member->geometry.slots + slots, slots,
			     refusal);
	if (r)
		return r;
	aclb_geometry_init(&change->geometry, cache->block_sectors, cache->sector_bytes, slots);
	change->slots = aclb_slots_create(&change->geometry);
	if (!change->slots)
		return aclb_refuse_slots(slots, refusal);

	r = aclb_slot_table_format(member, member->uuid, &change->geometry,
				   member->geometry.record_pages);
	if (r == -EIO)
		aclb_member_refuse(member, refusal, "cannot be written");
	return r == -ENOMEM ? no_memory(refusal) : r;
}

/* Keep out all that goes over the members but the cursors, which pass this one by. */
static void begin_change(struct change *change)
{
	lockdep_assert_held(&change->pool->lock);
	aclb_commit_pause(change->member);
	mutex_lock(&change->pool->config_lock);
	mutex_lock(&change->pool->sampler->lock);
}

static void end_change(struct change *change)
{
	mutex_unlock(&change->pool->sampler->lock);
	mutex_unlock(&change->pool->config_lock);
	aclb_commit_resume(change->member);
	change->pool->supers->outdated = true;
}

static void exchange_slots(struct change *change)
{
	struct aclb_index *index = &change->pool->cache.index;
	struct aclb_member *member = change->member;

	aclb_index_remove_member(index, member);
	aclb_slots_exchange(member->slots, change->slots);
	member->geometry = change->geometry;
	aclb_sums_start(change->pool, member);
	aclb_index_add_member(index, member);
}

/* With no lock, since rehashing may take long. */
static void follow_size(struct aclb_pool *pool)
{
	struct aclb_cache *cache = &pool->cache;

	aclb_index_resize(&cache->index);
	aclb_extents_set_slots(&cache->requests->extents, cache->index.nr_slots,
			       cache->block_sectors);
	aclb_placer_forget_turnover(&cache->placer);
	mutex_lock(&pool->config_lock);
	aclb_directory_configure_streams(pool);
	mutex_unlock(&pool->config_lock);
}

/* One that has left, or else a new one.  It has no device and no slots. */
static struct aclb_member *next_member(struct aclb_pool *pool)
{
	struct aclb_table *table = pool->table;
	struct aclb_member *member = table->members[table->nr_members];

	if (member)
		return member;
	member = aclb_member_create();
	if (!member)
		return NULL;
	member->slots = aclb_slots_create(&member->geometry);
	if (!member->slots || aclb_commit_create(pool, member)) {
		aclb_commit_destroy(member->commit);
		aclb_slots_destroy(member->slots);
		aclb_member_destroy(member);
		return NULL;
	}
	member->set = &pool->cache.members;
	member->id = ffz(pool->cache.members.listed);
	member->same_drive = BIT(member->id);
	table->members[table->nr_members] = member;
	return member;
}

static int check_blank(struct aclb_member *member, struct aclb_refusal *refusal)
{
	struct aclb_member_info *info = kzalloc(sizeof(*info), GFP_KERNEL);
	void *raw = NULL;
	int r = info ? aclb_probe_member(member, info, &raw, refusal) : no_memory(refusal);

	if (!r && info->content == ACLB_FOUND_UNREADABLE)
		r = aclb_member_refuse(member, refusal, "cannot be read");
	else if (!r && raw)
		r = aclb_member_refuse(member, refusal,
				       "has been in a pool, and must be blanked to join one");
	kvfree(raw);
	kfree(info);
	return r;
}

/* The counts of lone data go by which members share a drive, so that must not change. */
static int find_drive(struct aclb_pool *pool, struct aclb_member *joiner, unsigned long *sharers,
		      struct aclb_refusal *refusal)
{
	struct aclb_table *table = pool->table;
	u8 drives[ACLB_MAX_MEMBERS];
	struct aclb_member *member;
	int r = aclb_drives_find(table->members, table->nr_members + 1, drives,
				 aclb_registry_is_own_disk, pool->md, refusal);

	if (r)
		return r;
	*sharers = 0;
	aclb_for_each_listed(member, table)
		if (drives[member->position] == drives[joiner->position])
			*sharers |= member->same_drive;
	if (aclb_count_drives(&pool->cache.members, *sharers) > 1)
		return aclb_member_refuse(joiner, refusal,
					  "rests on the drives of several members, so it can join only a pool that is being started");
	return 0;
}

static void number_members(struct aclb_table *table)
{
	struct aclb_member *member;
	unsigned int i, first;

	for (i = 0; i < table->nr_members; i++) {
		member = table->members[i];
		for (first = 0; !(member->same_drive & BIT(table->members[first]->id)); first++)
			;
		member->position = i;
		member->drive = first;
		WRITE_ONCE(member->params, &table->config.members[i].values);
	}
}

/* It begins as draining, and so takes nothing until the superblocks list it. */
static void list_member(struct change *change, unsigned long sharers)
{
	struct aclb_member *member = change->member, *other;
	struct aclb_cache *cache = &change->pool->cache;
	struct aclb_table *table = change->pool->table;

	begin_change(change);
	aclb_member_reset(member);
	exchange_slots(change);
	WRITE_ONCE(member->same_drive, sharers | BIT(member->id));
	aclb_for_each_member(other, &cache->members, sharers)
		WRITE_ONCE(other->same_drive, member->same_drive);
	table->config.nr_members = ++table->nr_members;
	number_members(table);
	cache->members.by_id[member->id] = member;
	cache->members.stable_writes |= bdev_stable_writes(member->dev->bdev);
	cache->placer.common.clocks[member->id] = &member->slots->clock;
	set_bit(member->id, &cache->members.draining);
	/* Pairs with aclb_member_from(). */
	smp_store_release(&cache->members.listed, cache->members.listed | BIT(member->id));
	end_change(change);
}

static int enlist(struct change *change, unsigned long sharers, struct aclb_refusal *refusal)
{
	struct aclb_member *member = change->member;
	struct aclb_pool *pool = change->pool;

	/* Alone, it would say that the pool had nothing on the others. */
	aclb_health_update(pool, true);
	if (!aclb_working_members(pool))
		return aclb_refuse(refusal, -EIO, "no member can be written");
	member->serial = pool->supers->next_serial++;
	if (aclb_superblock_write_initial(pool, member, change->geometry.slots)) {
		aclb_member_refuse(member, refusal, "cannot be written");
		return -EIO;
	}
	member->role = ACLB_ACTIVE;
	member->joining = false;
	list_member(change, sharers);
	aclb_health_activate(pool, member);
	aclb_health_update(pool, true);
	return 0;
}

static void close_device(struct aclb_member *member)
{
	struct aclb_blockdev *dev = member->dev;

	aclb_silence_drain(member);
	aclb_registry_release(member);
	WRITE_ONCE(member->dev, NULL);
	aclb_blockdev_close(dev);
}

int aclb_member_join(struct aclb_pool *pool, const char *path, struct aclb_refusal *refusal)
{
	struct change change = { pool };
	struct aclb_member *member;
	struct aclb_blockdev *dev;
	unsigned long sharers;
	int r;

	if (pool->table->nr_members == ACLB_MAX_MEMBERS)
		return aclb_refuse(refusal, -ENOSPC, "a pool can have at most %u members",
				   ACLB_MAX_MEMBERS);
	member = next_member(pool);
	if (!member)
		return no_memory(refusal);
	dev = aclb_blockdev_open(path, refusal);
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	change.member = member;
	member->dev = dev;
	member->position = pool->table->nr_members;
	generate_random_uuid(member->uuid);

	r = find_drive(pool, member, &sharers, refusal) ?:
	    aclb_registry_claim_member(pool->md, member, false, refusal) ?:
	    aclb_probe_check_sectors(member, pool->cache.sector_bytes, refusal) ?:
	    check_blank(member, refusal) ?: prepare_slots(&change, refusal);
	if (!r) {
		mutex_lock(&pool->lock);
		r = enlist(&change, sharers, refusal);
		mutex_unlock(&pool->lock);
	}
	aclb_slots_destroy(change.slots);
	if (r) {
		close_device(member);
		return r;
	}
	aclb_member_link(member, pool->md);
	follow_size(pool);
	if (aclb_member_works(member))
		return 0;
	aclb_member_refuse(member, refusal, "has joined, and failed at once");
	return -EIO;
}

static bool is_drained(const struct aclb_member *member)
{
	return aclb_member_works(member) && (READ_ONCE(member->set->drained) & BIT(member->id)) &&
	       (READ_ONCE(member->set->draining) & BIT(member->id));
}

static int grow_locked(struct change *change, struct aclb_refusal *refusal)
{
	struct aclb_member *member = change->member;

	if (!is_drained(member))
		return aclb_member_refuse(member, refusal, "has failed");
	begin_change(change);
	/* Records of blocks that it once had may not have been cleared yet. */
	bitmap_copy(change->slots->outdated_pages, member->slots->outdated_pages,
		    member->geometry.record_pages);
	exchange_slots(change);
	end_change(change);
	aclb_health_update(change->pool, true);
	return 0;
}

/* The slot table is about to grow into it. */
static void close_annex(struct aclb_pool *pool, struct aclb_member *member)
{
	aclb_commit_pause(member);
	WRITE_ONCE(member->slots->annex.present, false);
	aclb_commit_resume(member);
	aclb_intents_drain(pool, member);
	clear_page(page_address(member->slots->annex.intents));
}

int aclb_member_grow(struct aclb_pool *pool, struct aclb_member *member,
		     struct aclb_refusal *refusal)
{
	struct change change = { pool, member };
	int r;

	if (!is_drained(member))
		return aclb_member_refuse(member, refusal, "must be drained before it can grow");
	close_annex(pool, member);
	r = prepare_slots(&change, refusal);
	if (!r) {
		synchronize_rcu();
		mutex_lock(&pool->lock);
		r = grow_locked(&change, refusal);
		mutex_unlock(&pool->lock);
	}
	aclb_sums_start(pool, member);
	aclb_slots_destroy(change.slots);
	if (!r)
		follow_size(pool);
	return r;
}

int aclb_member_check_unneeded(struct aclb_pool *pool, struct aclb_member *member,
			       struct aclb_refusal *refusal)
{
	struct aclb_health *health = pool->health;
	unsigned long bit = BIT(member->id);

	aclb_health_update(pool, true);
	if (!(aclb_working_members(pool) & ~bit))
		return aclb_member_refuse(member, refusal, "cannot leave: no other member works");
	if (is_drained(member))
		return 0;
	if (!(health->failure_settled & bit))
		return aclb_member_refuse(member, refusal, "must be drained before it can leave");
	if (aclb_has_stranded(pool) && (health->rescue.failed_with_claims & bit))
		return aclb_member_refuse(member, refusal,
					  "has dirty data that no working member holds");
	aclb_rescue_drop(pool, member);
	aclb_lender_take_back(pool, member);
	if (!aclb_member_used_slots(member) && aclb_silence_is_drained(member))
		return 0;
	aclb_member_refuse(member, refusal, "still has I/O in flight");
	return -EBUSY;
}

static void unlist_member(struct change *change)
{
	struct aclb_members *members = &change->pool->cache.members;
	struct aclb_member *member = change->member, *other;
	struct aclb_table *table = change->pool->table;
	unsigned int i;

	begin_change(change);
	WRITE_ONCE(members->listed, members->listed & ~BIT(member->id));
	aclb_for_each_member(other, members, member->same_drive)
		WRITE_ONCE(other->same_drive, other->same_drive & ~BIT(member->id));
	aclb_config_remove_member(&table->config, member->position);
	table->nr_members--;
	for (i = member->position; i < table->nr_members; i++)
		swap(table->members[i], table->members[i + 1]);
	number_members(table);
	aclb_health_forget_member(change->pool, member);
	end_change(change);
}

int aclb_member_leave(struct aclb_pool *pool, struct aclb_member *member,
		      struct aclb_refusal *refusal)
{
	struct change change = { pool, member };
	int r;

	change.slots = aclb_slots_create(&change.geometry);
	if (!change.slots)
		return no_memory(refusal);
	/* A failed member's last commit may hang for a while: the pool's lock must not wait. */
	aclb_commit_pause(member);
	aclb_commit_resume(member);

	mutex_lock(&pool->lock);
	r = aclb_member_check_unneeded(pool, member, refusal);
	if (!r) {
		unlist_member(&change);
		aclb_health_update(pool, true);
		aclb_health_raise_event(pool);
	}
	mutex_unlock(&pool->lock);

	if (!r) {
		aclb_intents_drain(pool, member);
		synchronize_rcu();
		exchange_slots(&change);
		close_device(member);
		follow_size(pool);
	}
	aclb_slots_destroy(change.slots);
	return r;
}
