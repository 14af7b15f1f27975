// SPDX-License-Identifier: GPL-2.0-only
/* Two tables may share devices only if one is to replace the other. */

#include <linux/blkdev.h>
#include <linux/suspend.h>

#include "pool/registry.h"

static LIST_HEAD(pools);
static DEFINE_MUTEX(pools_lock);	/* also guards each pool's UUID */

static bool same_dm_device(const struct aclb_pool *a, const struct aclb_pool *b)
{
	return dm_table_get_md(a->ti->table) == dm_table_get_md(b->ti->table);
}

/* A partition overlaps its disk. */
static bool overlap(const struct dm_dev *a, const struct dm_dev *b)
{
	if (!a || !b || a->bdev->bd_disk != b->bdev->bd_disk)
		return false;
	return a->bdev == b->bdev || !bdev_is_partition(a->bdev) ||
	       !bdev_is_partition(b->bdev);
}

/* The first of the pool's first @count members that @dev overlaps, or -1. */
static int find_member(const struct aclb_pool *pool, unsigned int count,
		       const struct dm_dev *dev)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		if (overlap(pool->members[i].dev, dev))
			return i;
	return -1;
}

static int check_own(const struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_member *member = &pool->members[i];
		int earlier = find_member(pool, i, member->dev);

		if (overlap(member->dev, pool->origin.dev))
			return aclb_member_refuse(member, refusal, "is the origin, or overlaps it");
		if (earlier >= 0)
			return aclb_member_refuse(member, refusal,
						  "is repeated: it is member %d, or overlaps it",
						  earlier);
	}
	return 0;
}

static int check_against(const struct aclb_pool *pool, const struct aclb_pool *other,
			 struct aclb_refusal *refusal)
{
	const char *name = dm_table_device_name(other->ti->table);
	bool reload = same_dm_device(pool, other);
	unsigned int i;

	if (find_member(other, other->nr_members, pool->origin.dev) >= 0 ||
	    (!reload && overlap(pool->origin.dev, other->origin.dev)))
		return aclb_refuse(refusal, -EBUSY,
				   "the origin (%s) belongs to the running pool %s",
				   pool->origin.dev->name, name);

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_member *member = &pool->members[i];

		if (overlap(member->dev, other->origin.dev) ||
		    (!reload && find_member(other, other->nr_members, member->dev) >= 0)) {
			aclb_member_refuse(member, refusal, "belongs to the running pool %s", name);
			return -EBUSY;
		}
	}
	return 0;
}

int aclb_registry_add(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	struct aclb_pool *other;
	int r = check_own(pool, refusal);

	mutex_lock(&pools_lock);
	list_for_each_entry(other, &pools, registry_link)
		r = r ?: check_against(pool, other, refusal);
	if (!r)
		list_add(&pool->registry_link, &pools);
	mutex_unlock(&pools_lock);
	return r;
}

int aclb_registry_claim_uuid(struct aclb_pool *pool, const u8 *uuid, struct aclb_refusal *refusal)
{
	struct aclb_pool *other;
	int r = 0;

	mutex_lock(&pools_lock);
	list_for_each_entry(other, &pools, registry_link)
		if (!same_dm_device(pool, other) && !memcmp(other->uuid, uuid, ACLB_UUID_BYTES))
			r = aclb_refuse(refusal, -EBUSY,
					"the members belong to the running pool %s",
					dm_table_device_name(other->ti->table));
	if (!r)
		memcpy(pool->uuid, uuid, ACLB_UUID_BYTES);
	mutex_unlock(&pools_lock);
	return r;
}

void aclb_registry_predecessor(struct aclb_pool *pool,
			       struct aclb_predecessor *predecessor)
{
	struct aclb_pool *other;

	*predecessor = (struct aclb_predecessor){};
	mutex_lock(&pools_lock);
	list_for_each_entry(other, &pools, registry_link) {
		if (other == pool || !same_dm_device(pool, other) || !READ_ONCE(other->loaded))
			continue;
		predecessor->exists = true;
		predecessor->may_be_dirty = READ_ONCE(other->recorded.may_be_dirty);
		predecessor->sectors = other->ti->len;
		predecessor->origin = other->origin.dev->bdev->bd_dev;
		memcpy(predecessor->uuid, other->uuid, ACLB_UUID_BYTES);
	}
	mutex_unlock(&pools_lock);
}

void aclb_registry_remove(struct aclb_pool *pool)
{
	mutex_lock(&pools_lock);
	list_del_init(&pool->registry_link);
	mutex_unlock(&pools_lock);
}

/*
 * The members go on changing after the image of memory has been made, and may be
 * started before it is restored.  The index in it would then name wrong data.
 */
static int refuse_hibernation(struct notifier_block *notifier, unsigned long event,
			      void *unused)
{
	bool any;

	mutex_lock(&pools_lock);
	any = !list_empty(&pools);
	mutex_unlock(&pools_lock);
	if (event != PM_HIBERNATION_PREPARE || !any)
		return NOTIFY_DONE;
	DMERR("the system cannot hibernate while it has a pool");
	return notifier_from_errno(-EBUSY);
}

static struct notifier_block pm_notifier = { .notifier_call = refuse_hibernation };

int aclb_registry_init(void)
{
	return register_pm_notifier(&pm_notifier);
}

void aclb_registry_exit(void)
{
	unregister_pm_notifier(&pm_notifier);
}
