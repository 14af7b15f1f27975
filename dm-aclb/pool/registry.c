// SPDX-License-Identifier: GPL-2.0-only
/* Two tables may share devices only if one is to replace the other. */

#include <linux/blkdev.h>
#include <linux/suspend.h>

#include "pool/registry.h"

static LIST_HEAD(tables);
static DEFINE_MUTEX(tables_lock);	/* also guards each table's UUID */

/* A partition overlaps its disk. */
static bool overlap(const struct dm_dev *a, const struct dm_dev *b)
{
	if (!a || !b || a->bdev->bd_disk != b->bdev->bd_disk)
		return false;
	return a->bdev == b->bdev || !bdev_is_partition(a->bdev) ||
	       !bdev_is_partition(b->bdev);
}

/* The first of the table's first @count members that @dev overlaps, or -1. */
static int find_member(const struct aclb_table *table, unsigned int count, const struct dm_dev *dev)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		if (overlap(table->members[i].dev, dev))
			return i;
	return -1;
}

static int check_own(const struct aclb_table *table, struct aclb_refusal *refusal)
{
	unsigned int i;

	for (i = 0; i < table->nr_members; i++) {
		const struct aclb_member *member = &table->members[i];
		int earlier = find_member(table, i, member->dev);

		if (overlap(member->dev, table->volume.origin.dev))
			return aclb_member_refuse(member, refusal, "is the origin, or overlaps it");
		if (earlier >= 0)
			return aclb_member_refuse(member, refusal,
						  "is repeated: it is member %d, or overlaps it",
						  earlier);
	}
	return 0;
}

static int check_against(const struct aclb_table *table, const struct aclb_table *other,
			 struct aclb_refusal *refusal)
{
	const char *name = dm_device_name(other->md);
	bool reload = table->md == other->md;
	unsigned int i;

	if (find_member(other, other->nr_members, table->volume.origin.dev) >= 0 ||
	    (!reload && overlap(table->volume.origin.dev, other->volume.origin.dev)))
		return aclb_refuse(refusal, -EBUSY,
				   "the origin (%s) belongs to the running pool %s",
				   table->volume.origin.dev->name, name);

	for (i = 0; i < table->nr_members; i++) {
		const struct aclb_member *member = &table->members[i];

		if (overlap(member->dev, other->volume.origin.dev) ||
		    (!reload && find_member(other, other->nr_members, member->dev) >= 0)) {
			aclb_member_refuse(member, refusal, "belongs to the running pool %s", name);
			return -EBUSY;
		}
	}
	return 0;
}

int aclb_registry_add(struct aclb_table *table, struct aclb_refusal *refusal)
{
	struct aclb_table *other;
	int r = check_own(table, refusal);

	mutex_lock(&tables_lock);
	list_for_each_entry(other, &tables, registry_link)
		r = r ?: check_against(table, other, refusal);
	if (!r)
		list_add(&table->registry_link, &tables);
	mutex_unlock(&tables_lock);
	return r;
}

int aclb_registry_claim_uuid(struct aclb_table *table, const u8 *uuid, struct aclb_refusal *refusal)
{
	struct aclb_table *other;
	int r = 0;

	mutex_lock(&tables_lock);
	list_for_each_entry(other, &tables, registry_link)
		if (table->md != other->md && !memcmp(other->uuid, uuid, ACLB_UUID_BYTES))
			r = aclb_refuse(refusal, -EBUSY,
					"the members belong to the running pool %s",
					dm_device_name(other->md));
	if (!r)
		memcpy(table->uuid, uuid, ACLB_UUID_BYTES);
	mutex_unlock(&tables_lock);
	return r;
}

struct aclb_pool *aclb_registry_get_live_pool(struct aclb_table *table)
{
	struct aclb_pool *pool = NULL;
	struct aclb_table *other;

	mutex_lock(&tables_lock);
	list_for_each_entry(other, &tables, registry_link)
		/* Pairs with the release in lifecycle.c, so that it has its pool. */
		if (other->md == table->md && smp_load_acquire(&other->started))
			pool = other->pool;
	/* A table keeps its own reference until it has left the list. */
	if (pool)
		kref_get(&pool->ref);
	mutex_unlock(&tables_lock);
	return pool;
}

void aclb_registry_remove(struct aclb_table *table)
{
	mutex_lock(&tables_lock);
	list_del_init(&table->registry_link);
	mutex_unlock(&tables_lock);
}

/*
 * The members go on changing after the image of memory has been made, and may be
 * started before it is restored.  The index in it would then name wrong data.
 */
static int refuse_hibernation(struct notifier_block *notifier, unsigned long event,
			      void *unused)
{
	bool any;

	mutex_lock(&tables_lock);
	any = !list_empty(&tables);
	mutex_unlock(&tables_lock);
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
