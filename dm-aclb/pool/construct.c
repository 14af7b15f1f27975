// SPDX-License-Identifier: GPL-2.0-only
/* A table shares the pool that has started on its dm device, if it names that one. */

#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "background/cleaner.h"
#include "io/erase.h"
#include "metadata/commit.h"
#include "pool/assemble.h"
#include "pool/bind.h"
#include "pool/lifecycle.h"
#include "pool/registry.h"

struct whole_table {
	struct aclb_table table;
	struct aclb_cleaner cleaner;
	struct aclb_eraser eraser;
};

struct aclb_table *aclb_table_alloc(struct dm_target *ti)
{
	struct whole_table *whole = kvzalloc(sizeof(*whole), GFP_KERNEL);

	if (!whole)
		return NULL;
	whole->table.ti = ti;
	whole->table.md = dm_table_get_md(ti->table);
	whole->table.volume.sectors = ti->len;
	whole->table.volume.cleaner = &whole->cleaner;
	whole->table.volume.eraser = &whole->eraser;
	aclb_origin_init(&whole->table.volume.origin);
	INIT_LIST_HEAD(&whole->table.registry_link);
	return &whole->table;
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
		r = r ?: aclb_member_create(member) ?: aclb_commit_create(table->pool, member);
		if (!r && !inherits_slots(table, member))
			r = aclb_slots_create(member);
	}
	r = r ?: aclb_requests_create(&table->volume.requests, nr_slots,
				      table->pool->cache.block_sectors);
	if (r)
		return r;
	aclb_cleaner_init(table->volume.cleaner, table->pool);
	aclb_eraser_init(table->volume.eraser, table->pool);
	if (new_pool) {
		mutex_lock(&table->pool->lock);
		r = aclb_bind(table, false);
		mutex_unlock(&table->pool->lock);
	} else {
		mutex_lock(&table->pool->config_lock);
		table->pool->successor = table;
		mutex_unlock(&table->pool->config_lock);
	}
	return r;
}

static int allocate(struct aclb_table *table, struct aclb_refusal *refusal)
{
	u32 slot_bytes = aclb_slot_ram_bytes(aclb_config_block_sectors(&table->config));
	u64 available_mib = (u64)si_mem_available() >> (20 - PAGE_SHIFT);
	u64 nr_slots = 0, new_slots = 0, needed_mib;
	struct aclb_member *member;

	aclb_for_each_listed(member, table) {
		nr_slots += member->geometry.slots;
		if (!inherits_slots(table, member))
			new_slots += member->geometry.slots;
	}
	if (nr_slots >= ACLB_MAX_SLOTS)
		return aclb_refuse(refusal, -EINVAL,
				   "the pool is too large: it must have fewer than %u blocks",
				   ACLB_MAX_SLOTS);

	needed_mib = DIV_ROUND_UP(new_slots * slot_bytes, SZ_1M);
	if (needed_mib > available_mib || create_parts(table, nr_slots))
		return aclb_refuse(refusal, -ENOMEM,
				   "not enough memory: the index needs %llu MiB of RAM, and %llu MiB is available",
				   needed_mib, available_mib);
	return 0;
}

int aclb_table_construct(struct aclb_table *table, struct aclb_refusal *refusal)
{
	int r = aclb_drives_find(table->md, table->volume.origin.dev, table->members,
				 table->nr_members, refusal) ?: aclb_registry_add(table, refusal);
	struct aclb_pool *live;
	bool same = false;

	if (r)
		return r;
	table->scratch = vmalloc(ACLB_SCRATCH_BYTES);
	table->volume.sample_reads = kvcalloc(ACLB_MAX_SAMPLES, sizeof(struct aclb_sample_read),
					      GFP_KERNEL);
	if (!table->scratch || !table->volume.sample_reads)
		return aclb_refuse(refusal, -ENOMEM, "no memory to read the members");

	live = aclb_registry_get_live_pool(table);
	r = aclb_assemble_check(table, live, &same, refusal);
	if (same)
		table->pool = live;
	else if (live)
		aclb_pool_put(live);
	return r ?: allocate(table, refusal);
}

void aclb_table_free(struct aclb_table *table)
{
	struct aclb_member *member;
	unsigned int i;

	if (table->pool)
		aclb_unbind(table);
	aclb_registry_remove(table);
	if (table->pool)
		aclb_pool_put(table->pool);

	aclb_for_each_listed(member, table) {
		aclb_commit_destroy(member->commit);
		aclb_slots_destroy(member->slots);
		aclb_member_destroy(member);
		if (member->dev)
			dm_put_device(table->ti, member->dev);
	}
	kvfree(table->members);
	aclb_requests_destroy(&table->volume.requests);
	if (table->volume.origin.dev)
		dm_put_device(table->ti, table->volume.origin.dev);
	for (i = 0; i < table->nr_options; i++)
		kfree(table->options[i]);
	kvfree(table->options);
	kvfree(table->volume.sample_reads);
	vfree(table->scratch);
	kvfree(container_of(table, struct whole_table, table));
}
