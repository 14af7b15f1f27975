// SPDX-License-Identifier: GPL-2.0-only
/* Two tables may share devices only if one is to replace the other. */

#include <linux/blkdev.h>
#include <linux/slab.h>
#include <linux/suspend.h>

#include "pool/registry.h"

struct claim {
	struct list_head link;
	const void *owner;
	struct block_device *bdev;
	struct mapped_device *md;	/* whose table has it */
	struct mapped_device *pool_md;
	const char *volume;		/* its name; NULL for a member */
};

static LIST_HEAD(claims);
static LIST_HEAD(tables);		/* that have a UUID */
static DEFINE_MUTEX(registry_lock);	/* also guards those UUIDs */

/* Under another name or in another pool, an origin would be served without its dirty data. */
static bool may_replace(const struct claim *claim, const struct claim *old)
{
	return claim->md == old->md && claim->pool_md == old->pool_md &&
	       !strcmp(claim->volume ?: "", old->volume ?: "");
}

static const struct claim *find_rival(const struct claim *claim, bool reloads)
{
	const struct claim *other;

	list_for_each_entry(other, &claims, link)
		if (aclb_bdevs_overlap(claim->bdev, other->bdev) &&
		    !(reloads && may_replace(claim, other)))
			return other;
	return NULL;
}

/* The @cause of -EBUSY is worded to follow the device's name. */
static int add_claim(const struct claim *wanted, bool reloads, struct aclb_refusal *cause)
{
	struct claim *claim = kmemdup(wanted, sizeof(*wanted), GFP_KERNEL);
	const struct claim *rival;
	int r = 0;

	if (!claim)
		return aclb_refuse(cause, -ENOMEM, "cannot be claimed: there is no memory");
	mutex_lock(&registry_lock);
	rival = find_rival(claim, reloads);
	if (!rival)
		list_add(&claim->link, &claims);
	else if (rival->md != rival->pool_md)
		r = aclb_refuse(cause, -EBUSY,
				"belongs to the running pool %s, as the origin of its volume %s",
				dm_device_name(rival->pool_md), rival->volume);
	else
		r = aclb_refuse(cause, -EBUSY, "belongs to the running pool %s, as %s",
				dm_device_name(rival->pool_md),
				rival->volume ? "its origin" : "a member");
	mutex_unlock(&registry_lock);
	if (r)
		kfree(claim);
	return r;
}

int aclb_registry_claim_member(struct mapped_device *md, struct aclb_member *member, bool reloads,
			       struct aclb_refusal *refusal)
{
	const struct claim claim = {
		.owner = member, .bdev = member->dev->bdev, .md = md, .pool_md = md,
	};
	struct aclb_refusal cause;
	int r = add_claim(&claim, reloads, &cause);

	if (r)
		aclb_member_refuse(member, refusal, "%s", cause.text);
	else if (!member->dev->exclusive)
		r = aclb_bdev_refuse(member->dev->path, -EBUSY, refusal);
	return r;
}

int aclb_registry_claim_origin(struct mapped_device *pool_md, struct aclb_volume *volume,
			       struct block_device *bdev, struct aclb_refusal *refusal)
{
	const struct claim claim = {
		.owner = volume, .bdev = bdev, .md = volume->md, .pool_md = pool_md,
		.volume = volume->options.name,
	};
	struct aclb_refusal cause;
	int r = add_claim(&claim, true, &cause);

	return r ? aclb_refuse(refusal, r, "the origin (%u:%u) %s", MAJOR(bdev->bd_dev),
			       MINOR(bdev->bd_dev), cause.text) : 0;
}

void aclb_registry_release(const void *owner)
{
	struct claim *claim, *next;

	mutex_lock(&registry_lock);
	list_for_each_entry_safe(claim, next, &claims, link) {
		if (claim->owner == owner) {
			list_del(&claim->link);
			kfree(claim);
		}
	}
	mutex_unlock(&registry_lock);
}

bool aclb_registry_is_own_disk(struct mapped_device *pool_md, struct gendisk *disk)
{
	bool own = disk == dm_disk(pool_md);
	const struct claim *claim;

	mutex_lock(&registry_lock);
	list_for_each_entry(claim, &claims, link)
		own |= claim->pool_md == pool_md && dm_disk(claim->md) == disk;
	mutex_unlock(&registry_lock);
	return own;
}

int aclb_registry_claim_uuid(struct aclb_table *table, const u8 *uuid, struct aclb_refusal *refusal)
{
	struct aclb_table *other;
	int r = 0;

	mutex_lock(&registry_lock);
	list_for_each_entry(other, &tables, registry_link)
		if (table->md != other->md && !memcmp(other->uuid, uuid, ACLB_UUID_BYTES))
			r = aclb_refuse(refusal, -EBUSY,
					"the members belong to the running pool %s",
					dm_device_name(other->md));
	if (!r) {
		memcpy(table->uuid, uuid, ACLB_UUID_BYTES);
		list_add(&table->registry_link, &tables);
	}
	mutex_unlock(&registry_lock);
	return r;
}

void aclb_registry_release_uuid(struct aclb_table *table)
{
	mutex_lock(&registry_lock);
	list_del_init(&table->registry_link);
	mutex_unlock(&registry_lock);
}

bool aclb_registry_has_newer_table(const struct aclb_table *table)
{
	struct aclb_table *other;

	mutex_lock(&registry_lock);
	list_for_each_entry(other, &tables, registry_link)
		if (other->md == table->md)
			break;
	mutex_unlock(&registry_lock);
	return other != table;
}

struct aclb_pool *aclb_registry_get_live_pool(struct gendisk *disk)
{
	struct aclb_pool *pool = NULL;
	struct aclb_table *table;

	mutex_lock(&registry_lock);
	/*
	 * The newest comes first, but one before it may live on for its guests.  A pool is freed
	 * only after its table has left the list.
	 */
	list_for_each_entry(table, &tables, registry_link)
		/* Pairs with the release in run.c, so that it has its pool. */
		if (dm_disk(table->md) == disk && smp_load_acquire(&table->started) &&
		    (!pool || READ_ONCE(table->pool->users.guests)))
			pool = table->pool;
	if (pool && !kref_get_unless_zero(&pool->ref))
		pool = NULL;
	mutex_unlock(&registry_lock);
	return pool;
}

/*
 * The members go on changing after the image of memory has been made, and may be
 * started before it is restored.  The index in it would then name wrong data.
 */
static int refuse_hibernation(struct notifier_block *notifier, unsigned long event,
			      void *unused)
{
	bool any;

	mutex_lock(&registry_lock);
	any = !list_empty(&tables);
	mutex_unlock(&registry_lock);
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
