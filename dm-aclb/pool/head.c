// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool takes a new table only while it has no guests, for then it stops in between.  With
 * guests it runs on, and a new table must name the members that it has.
 */

#include "background/monitor.h"
#include "metadata/directory.h"
#include "metadata/superblock.h"
#include "metadata/witness.h"
#include "pool/assemble.h"
#include "pool/bind.h"
#include "pool/head.h"
#include "pool/lifecycle.h"
#include "pool/origin_check.h"
#include "pool/registry.h"
#include "pool/run.h"
#include "pool/table.h"
#include "pool/volume.h"

static bool stands_for(const struct aclb_member *named, const struct aclb_member *member)
{
	if (!named->dev)
		return !aclb_member_works(member);
	return member->dev && member->dev->bdev == named->dev->bdev;
}

static int check_joining(struct aclb_pool *pool, const struct aclb_table *table,
			 struct aclb_refusal *refusal)
{
	bool same = table->nr_members == pool->table->nr_members;
	struct aclb_entry *first = aclb_directory_find(pool, ACLB_FIRST_NAME);
	struct aclb_member *member;

	aclb_for_each_listed(member, table)
		same = same && stands_for(member, pool->table->members[member->position]);
	if (!same)
		return aclb_refuse(refusal, -EBUSY,
				   "volumes are using the pool, so the table must name the members that it has, in their order; the messages add and remove change them");
	if (table->first && !(first && first->listed))
		return aclb_refuse(refusal, -EINVAL, ACLB_NO_FIRST_VOLUME);
	return 0;
}

static int assign_options(struct aclb_config *config, const struct aclb_table *table,
			  struct aclb_refusal *refusal)
{
	unsigned int i;
	int r = 0;

	if (table->first)
		config->sectors = table->first->sectors;
	for (i = 0; i < table->nr_options && !r; i += 2)
		r = aclb_config_assign_option(config, table->options[i], table->options[i + 1],
					      refusal);
	return r;
}

/* The options are tried on a copy of the settings. */
static int prepare_to_join(struct aclb_table *table, struct aclb_pool *pool,
			   struct aclb_refusal *refusal)
{
	int r;

	mutex_lock(&pool->config_lock);
	table->config = *pool->config;
	r = check_joining(pool, table, refusal) ?: assign_options(&table->config, table, refusal);
	mutex_unlock(&pool->config_lock);
	return r ?: aclb_assemble_check_witness(table, table->witness, pool->table->uuid, refusal);
}

/*
 * Some kernels take the dm disk's open_mutex for this, and whoever holds that may be waiting
 * for a resume.  So it is left till then only by a device's first table, which comes
 * before the disk.
 */
static void link_members(struct aclb_table *table)
{
	struct aclb_member *member;

	aclb_for_each_listed(member, table)
		aclb_member_link(member, table->md);
}

static int find_pool(struct aclb_head *head, struct aclb_refusal *refusal)
{
	struct aclb_pool *live = aclb_registry_get_live_pool(dm_disk(head->md));
	int r;

	head->joins = live && READ_ONCE(live->users.guests);
	if (head->joins) {
		head->pool = live;
		return prepare_to_join(head->table, live, refusal);
	}
	link_members(head->table);
	r = aclb_table_construct(head->table, live, refusal);
	head->pool = head->table->pool;
	if (live)
		aclb_pool_put(live);
	return r;
}

int aclb_head_construct(struct aclb_head *head, struct aclb_refusal *refusal)
{
	int r = aclb_table_claim(head->table, refusal) ?: find_pool(head, refusal);

	if (r || !head->first)
		return r;
	r = aclb_volume_construct(head->first, head->pool, refusal);
	return r || !head->joins ? r : aclb_origin_check_entry(head->first, refusal);
}

static int join(struct aclb_head *head, struct aclb_refusal *refusal)
{
	struct aclb_table *table = head->table;
	struct aclb_pool *pool = head->pool;
	int r;

	if (table->witness && aclb_witness_set(pool, table->witness, refusal))
		aclb_log(DMWARN, pool, "ignoring the witness: %s", refusal->text);
	mutex_lock(&pool->config_lock);
	r = check_joining(pool, table, refusal);
	if (!r) {
		if (assign_options(pool->config, table, refusal))
			aclb_log(DMWARN, pool, "ignoring options: %s", refusal->text);
		aclb_directory_configure_streams(pool);
		pool->supers->outdated = true;
		aclb_monitor_refresh(pool);
		head->table = NULL;
		if (pool->successor == table)
			pool->successor = NULL;
	}
	mutex_unlock(&pool->config_lock);
	return r;
}

static int assemble(struct aclb_head *head, struct aclb_refusal *refusal)
{
	struct aclb_table *table = head->table;
	struct aclb_pool *pool = head->pool;
	bool keep = aclb_bind_keeps_index(pool, table);

	if (pool->table != table && aclb_bind(table, keep))
		return aclb_refuse(refusal, -ENOMEM, "no memory for the members' slots");
	return aclb_assemble_start(pool, keep, refusal);
}

static int take_table(struct aclb_head *head, struct aclb_refusal *refusal)
{
	struct aclb_table *table = head->table, *old;
	struct aclb_pool *pool = head->pool;
	int r;

	if (!head->joins)
		link_members(table);
	mutex_lock(&pool->run_lock);
	/* A guest may have come since the constructor. */
	WRITE_ONCE(head->joins, head->joins || pool->users.guests);
	if (!pool->users.running)
		aclb_pool_cancel_work(pool);
	mutex_lock(&pool->lock);
	old = pool->table;
	r = head->joins ? join(head, refusal) : assemble(head, refusal);
	mutex_unlock(&pool->lock);
	mutex_unlock(&pool->run_lock);

	if (pool->table != old)
		aclb_table_put(old);
	if (!head->table)
		aclb_table_put(table);
	return r;
}

int aclb_head_resume(struct aclb_head *head, struct aclb_refusal *refusal)
{
	int r = head->started || !head->table ? 0 : take_table(head, refusal);

	r = r ?: aclb_resume(head->pool, head->first, !head->started, refusal);
	if (r)
		return r;
	mutex_lock(&head->pool->config_lock);
	head->pool->ti = head->ti;
	head->pool->table->first = NULL;
	mutex_unlock(&head->pool->config_lock);
	WRITE_ONCE(head->started, true);
	head->running = true;
	return 0;
}

void aclb_head_release(struct aclb_head *head)
{
	struct aclb_pool *pool = head->pool;

	if (pool) {
		mutex_lock(&pool->config_lock);
		if (pool->successor == head->table)
			pool->successor = NULL;
		if (pool->ti == head->ti)
			pool->ti = NULL;
		mutex_unlock(&pool->config_lock);
	}
	if (head->first)
		aclb_volume_free(head->first);
	if (head->table)
		aclb_table_put(head->table);
	if (pool)
		aclb_pool_put(pool);
}

struct aclb_pool *aclb_guest_arrive(struct gendisk *disk, const char *path,
				    struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = aclb_registry_get_live_pool(disk);
	int r = -EINVAL;

	if (pool) {
		mutex_lock(&pool->run_lock);
		if (pool->table->started && READ_ONCE(pool->ti))
			r = aclb_superblocks_need_format(pool, "aclb-volume", refusal);
		if (!r)
			WRITE_ONCE(pool->users.guests, pool->users.guests + 1);
		mutex_unlock(&pool->run_lock);
		if (!r)
			return pool;
		aclb_pool_put(pool);
	}
	if (r == -EINVAL)
		r = aclb_refuse(refusal, r, "%.128s is not the device of a running pool", path);
	return ERR_PTR(r);
}

void aclb_guest_leave(struct aclb_pool *pool)
{
	mutex_lock(&pool->run_lock);
	WRITE_ONCE(pool->users.guests, pool->users.guests - 1);
	mutex_unlock(&pool->run_lock);
	aclb_pool_put(pool);
}
