// SPDX-License-Identifier: GPL-2.0-only
/* A table shares the pool that has started on its dm device, if it names that one. */

#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "metadata/commit.h"
#include "pool/assemble.h"
#include "pool/bind.h"
#include "pool/lifecycle.h"
#include "pool/registry.h"
#include "pool/table.h"

struct aclb_table *aclb_table_alloc(struct mapped_device *md)
{
	struct aclb_table *table = kvzalloc(sizeof(*table), GFP_KERNEL);

	if (!table)
		return NULL;
	table->md = md;
	kref_init(&table->ref);
	INIT_LIST_HEAD(&table->registry_link);
	return table;
}

int aclb_table_add_member(struct aclb_table *table, const char *path, struct aclb_refusal *refusal)
{
	struct aclb_member *member = aclb_member_create();
	struct aclb_blockdev *dev;

	if (!member)
		return aclb_refuse(refusal, -ENOMEM, "no memory for the table");
	member->position = table->nr_members++;
	member->params = &table->config.members[member->position].values;
	table->members[member->position] = member;
	dev = strcmp(path, "-") ? aclb_blockdev_open(path, refusal) : NULL;
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	member->dev = dev;
	return 0;
}

static int check_apart(const struct aclb_table *table, const struct aclb_member *member,
		       struct aclb_refusal *refusal)
{
	unsigned int i;

	if (table->first && aclb_bdevs_overlap(member->dev->bdev, table->first->origin.dev->bdev))
		return aclb_member_refuse(member, refusal, "is the origin, or overlaps it");
	for (i = 0; i < member->position; i++)
		if (table->members[i]->dev &&
		    aclb_bdevs_overlap(member->dev->bdev, table->members[i]->dev->bdev))
			return aclb_member_refuse(member, refusal,
						  "is repeated: it is member %u, or overlaps it",
						  i);
	return 0;
}

int aclb_table_claim(struct aclb_table *table, struct aclb_refusal *refusal)
{
	u8 drives[ACLB_MAX_MEMBERS];
	struct aclb_member *member;
	int r = aclb_drives_find(table->members, table->nr_members, drives,
				 aclb_registry_is_own_disk, table->md, refusal);

	aclb_for_each_listed(member, table) {
		if (!r && member->dev)
			r = check_apart(table, member, refusal) ?:
			    aclb_registry_claim_member(table->md, member, true, refusal);
		if (r)
			return r;
		member->drive = drives[member->position];
	}
	return 0;
}

/* Whether it will be given the slots of a member of the running pool. */
static bool inherits_slots(struct aclb_table *table, const struct aclb_member *member)
{
	bool inherits;

	if (!table->pool)
		return false;
	mutex_lock(&table->pool->config_lock);
	inherits = aclb_bind_predecessor(table->pool, member);
	mutex_unlock(&table->pool->config_lock);
	return inherits;
}

static int create_parts(struct aclb_table *table, u32 nr_slots)
{
	bool new_pool = !table->pool;
	struct aclb_member *member;
	int r = new_pool ? aclb_pool_create(table, nr_slots) : 0;

	aclb_for_each_listed(member, table) {
		r = r ?: aclb_commit_create(table->pool, member);
		if (r || inherits_slots(table, member))
			continue;
		member->slots = aclb_slots_create(&member->geometry);
		r = member->slots ? 0 : -ENOMEM;
	}
	r = r ?: aclb_requests_create(&table->requests, nr_slots, table->pool->cache.block_sectors);
	if (r || !new_pool)
		return r;
	mutex_lock(&table->pool->lock);
	r = aclb_bind(table, false);
	mutex_unlock(&table->pool->lock);
	return r;
}

static u64 needed_mib(u64 slots)
{
	return DIV_ROUND_UP(slots * ACLB_SLOT_RAM_BYTES, SZ_1M);
}

static u64 available_mib(void)
{
	return (u64)si_mem_available() >> (20 - PAGE_SHIFT);
}

int aclb_refuse_slots(u64 new_slots, struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -ENOMEM,
			   "not enough memory: the index needs %llu MiB of RAM, and %llu MiB is available",
			   needed_mib(new_slots), available_mib());
}

int aclb_check_slots(u64 nr_slots, u64 new_slots, struct aclb_refusal *refusal)
{
	if (nr_slots >= ACLB_MAX_SLOTS)
		return aclb_refuse(refusal, -EINVAL,
				   "the pool is too large: it must have fewer than %u blocks",
				   ACLB_MAX_SLOTS);
	if (needed_mib(new_slots) > available_mib())
		return aclb_refuse_slots(new_slots, refusal);
	return 0;
}

static int allocate(struct aclb_table *table, struct aclb_pool *shared,
		    struct aclb_refusal *refusal)
{
	u64 nr_slots = 0, new_slots = 0;
	struct aclb_member *member;
	int r;

	if (shared) {
		kref_get(&shared->ref);
		table->pool = shared;
	}
	aclb_for_each_listed(member, table) {
		nr_slots += member->geometry.slots;
		if (!inherits_slots(table, member))
			new_slots += member->geometry.slots;
	}
	r = aclb_check_slots(nr_slots, new_slots, refusal);
	if (!r && create_parts(table, nr_slots))
		r = aclb_refuse_slots(new_slots, refusal);
	return r;
}

int aclb_table_construct(struct aclb_table *table, struct aclb_pool *live,
			 struct aclb_refusal *refusal)
{
	int r;

	table->scratch = vmalloc(ACLB_SUPER_MAX_BYTES);
	if (!table->scratch)
		return aclb_refuse(refusal, -ENOMEM, "no memory to read the members");
	r = aclb_assemble_check(table, live, allocate, refusal);
	if (r || table->pool != live)
		return r;
	mutex_lock(&live->config_lock);
	live->successor = table;
	mutex_unlock(&live->config_lock);
	return 0;
}

static void release_table(struct kref *ref)
{
	struct aclb_table *table = container_of(ref, struct aclb_table, ref);
	unsigned int i;

	aclb_registry_release_uuid(table);
	for (i = 0; i < ACLB_MAX_MEMBERS && table->members[i]; i++) {
		aclb_registry_release(table->members[i]);
		aclb_commit_destroy(table->members[i]->commit);
		aclb_slots_destroy(table->members[i]->slots);
		aclb_member_destroy(table->members[i]);
	}
	aclb_requests_destroy(&table->requests);
	for (i = 0; i < table->nr_options; i++)
		kfree(table->options[i]);
	kvfree(table->options);
	kfree(table->witness);
	vfree(table->scratch);
	kvfree(table);
}

void aclb_table_put(struct aclb_table *table)
{
	kref_put(&table->ref, release_table);
}
