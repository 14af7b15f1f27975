// SPDX-License-Identifier: GPL-2.0-only
/* The entries in memory, and their way to and from the superblocks. */

#include <linux/slab.h>
#include <linux/uuid.h>
#include <linux/wait_bit.h>

#include "metadata/directory.h"
#include "metadata/intents.h"

struct aclb_entry *aclb_directory_find(struct aclb_pool *pool, const char *name)
{
	struct aclb_entry *entry;

	lockdep_assert_held(&pool->config_lock);
	aclb_for_each_entry(entry, pool->directory)
		if (!strcmp(entry->info.name, name) && (entry->listed || !entry->leaving))
			return entry;
	return NULL;
}

static struct aclb_entry *add(struct aclb_directory *directory, u32 number)
{
	struct aclb_entry *entry = kzalloc(sizeof(*entry), GFP_NOIO);

	if (!entry)
		return NULL;
	entry->info.number = number;
	spin_lock_init(&entry->marks.lock);
	aclb_intents_mark_all(entry);
	/* Pairs with aclb_entry_from(). */
	smp_store_release(&directory->entries[number], entry);
	WRITE_ONCE(directory->count, directory->count + 1);
	WRITE_ONCE(directory->end, max(directory->end, number + 1));
	return entry;
}

struct aclb_entry *aclb_directory_add(struct aclb_pool *pool, const char *name,
				      struct aclb_refusal *refusal)
{
	struct aclb_directory *directory = pool->directory;
	bool first = !strcmp(name, ACLB_FIRST_NAME);
	struct aclb_entry *entry;
	u32 number = 0;

	lockdep_assert_held(&pool->config_lock);
	while (number < ACLB_MAX_VOLUMES && directory->entries[number])
		number++;
	if (first && number)
		return ERR_PTR(aclb_refuse(refusal, -EINVAL, ACLB_NO_FIRST_VOLUME));
	if (number == ACLB_MAX_VOLUMES)
		return ERR_PTR(aclb_refuse(refusal, -ENOSPC, "a pool can have at most %u volumes",
					   ACLB_MAX_VOLUMES));
	entry = add(directory, number);
	if (!entry)
		return ERR_PTR(aclb_refuse(refusal, -ENOMEM, "no memory for the volume"));
	entry->first = first;
	strscpy(entry->info.name, name, sizeof(entry->info.name));
	generate_random_uuid(entry->info.uuid);
	return entry;
}

void aclb_directory_remove(struct aclb_pool *pool, struct aclb_entry *entry)
{
	struct aclb_directory *directory = pool->directory;

	lockdep_assert_held(&pool->lock);
	lockdep_assert_held(&pool->config_lock);
	aclb_streams_forget_volume(&pool->cache.streams, entry->info.number);
	directory->entries[entry->info.number] = NULL;
	WRITE_ONCE(directory->count, directory->count - 1);
	kfree(entry);
}

int aclb_directory_load(struct aclb_pool *pool, const void *buffer, const struct aclb_super *super)
{
	struct aclb_volume_info *info = &pool->table->super.first;
	struct aclb_directory *directory = pool->directory;
	struct aclb_entry *entry;
	u32 i;

	for (i = 0; i < directory->end; i++)
		if (directory->entries[i] && !directory->entries[i]->tables)
			aclb_directory_remove(pool, directory->entries[i]);

	for (i = 0; aclb_super_volume(buffer, super, i, info); i++) {
		entry = directory->entries[info->number] ?: add(directory, info->number);
		if (!entry)
			return -ENOMEM;
		entry->info = *info;
		entry->first = !strcmp(info->name, ACLB_FIRST_NAME);
		entry->listed = true;
		entry->unsampled = false;
		entry->paused_by = 0;
		aclb_intents_mark_all(entry);
	}
	return 0;
}

void aclb_directory_save(struct aclb_pool *pool, void *buffer, struct aclb_super *super)
{
	struct aclb_entry *entry;

	lockdep_assert_held(&pool->lock);
	memset(&super->first, 0, sizeof(super->first));
	super->nr_volumes = 0;
	aclb_for_each_entry(entry, pool->directory) {
		if (entry->listed && entry->first)
			super->first = entry->info;
		else if (entry->listed)
			aclb_volume_encode(buffer + aclb_super_entry_offset(super->nr_volumes++),
					   &entry->info);
	}
}

void aclb_directory_destroy(struct aclb_directory *directory)
{
	u32 i;

	for (i = 0; i < directory->end; i++)
		kfree(directory->entries[i]);
}

static int number_of(struct aclb_streams *streams, const char *name)
{
	struct aclb_pool *pool = container_of(streams, struct aclb_pool, cache.streams);
	struct aclb_entry *entry = aclb_directory_find(pool, name);

	return entry ? entry->info.number : -1;
}

void aclb_directory_configure_streams(struct aclb_pool *pool)
{
	struct aclb_cache *cache = &pool->cache;

	lockdep_assert_held(&pool->config_lock);
	aclb_streams_configure(&cache->streams, cache->block_shift, cache->index.nr_slots,
			       number_of);
}

struct aclb_volume_info *aclb_entry_copy_info(struct aclb_pool *pool, struct aclb_entry *entry)
{
	struct aclb_volume_info *info = kmalloc(sizeof(*info), GFP_KERNEL);

	mutex_lock(&pool->config_lock);
	if (info)
		*info = entry->info;
	mutex_unlock(&pool->config_lock);
	return info;
}

bool aclb_entry_is_dirty(struct aclb_pool *pool, const struct aclb_entry *entry)
{
	struct aclb_dirty_counts counts = {};

	aclb_tally_read(&pool->cache.index.tallies[entry->info.number], &counts);
	return counts.dirty_sectors || counts.stranded_sectors;
}

bool aclb_pool_sweep(struct aclb_pool *pool, sector_t first, sector_t end,
		     enum aclb_sweep_action action)
{
	bool dirty;

	mutex_lock(&pool->batch_lock);
	dirty = aclb_cache_sweep(&pool->cache, first, end, action);
	mutex_unlock(&pool->batch_lock);
	return dirty;
}

bool aclb_entry_sweep(struct aclb_pool *pool, const struct aclb_entry *entry, sector_t sector,
		      enum aclb_sweep_action action)
{
	sector_t end = round_up(entry->info.sectors, pool->cache.block_sectors);
	sector_t base = aclb_volume_base(entry->info.number);
	bool dirty;

	if (sector >= end)
		return false;
	/* A block that is being moved may have no slot for the moment. */
	mutex_lock(&pool->batch_lock);
	dirty = aclb_tally_copies(&pool->cache.index.tallies[entry->info.number]).all &&
		aclb_cache_sweep(&pool->cache, base + sector, base + end, action);
	mutex_unlock(&pool->batch_lock);
	return dirty;
}

bool aclb_entry_unpin(struct aclb_pool *pool, const struct aclb_entry *entry, sector_t sector)
{
	if (!aclb_tally_copies(&pool->cache.index.tallies[entry->info.number]).anchors)
		return false;
	aclb_entry_sweep(pool, entry, round_up(sector, pool->cache.block_sectors),
			 ACLB_SWEEP_RELEASE);
	return true;
}

struct aclb_volume *aclb_volume_borrow(struct aclb_pool *pool, u32 number)
{
	struct aclb_volume *volume = NULL;
	struct aclb_entry *entry;

	mutex_lock(&pool->config_lock);
	entry = pool->directory->entries[number];
	if (entry && entry->volume && entry->volume->running) {
		volume = entry->volume;
		atomic_inc(&volume->borrowers);
	}
	mutex_unlock(&pool->config_lock);
	return volume;
}

void aclb_volume_give_back(struct aclb_volume *volume)
{
	if (atomic_dec_and_test(&volume->borrowers))
		wake_up_var(&volume->borrowers);
}
