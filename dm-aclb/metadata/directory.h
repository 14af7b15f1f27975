/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeping a pool's directory.  Except where noted, all of it needs pool->config_lock. */
#ifndef ACLB_METADATA_DIRECTORY_H
#define ACLB_METADATA_DIRECTORY_H

#include "cache/sweep.h"
#include "core/pool.h"

/* NULL if there is none.  One that is transient and leaving has no name any more. */
struct aclb_entry *aclb_directory_find(struct aclb_pool *pool, const char *name);

/* A new entry, which is not listed.  The first volume's name gets number 0. */
struct aclb_entry *aclb_directory_add(struct aclb_pool *pool, const char *name,
				      struct aclb_refusal *refusal);

/* The index must have none of its blocks.  Needs pool->lock too. */
void aclb_directory_remove(struct aclb_pool *pool, struct aclb_entry *entry);

/* Make it what the superblock in @buffer says.  No volume may run.  Needs pool->lock too. */
int aclb_directory_load(struct aclb_pool *pool, const void *buffer, const struct aclb_super *super);

/* Put it into a superblock that is being built in @buffer.  Needs only pool->lock. */
void aclb_directory_save(struct aclb_pool *pool, void *buffer, struct aclb_super *super);

/* For the pool's last user, with no lock. */
void aclb_directory_destroy(struct aclb_directory *directory);

/* Make the named streams follow the settings, the directory and the size of the pool. */
void aclb_directory_configure_streams(struct aclb_pool *pool);

/* These two need no lock.  The copy is for kfree(), and NULL if there is no memory. */
struct aclb_volume_info *aclb_entry_copy_info(struct aclb_pool *pool, struct aclb_entry *entry);
bool aclb_entry_is_dirty(struct aclb_pool *pool, const struct aclb_entry *entry);

/* aclb_cache_sweep() for addresses [@first, @end).  Takes pool->batch_lock, and needs no other. */
bool aclb_pool_sweep(struct aclb_pool *pool, sector_t first, sector_t end,
		     enum aclb_sweep_action action);

/* Likewise for a volume, from @sector to its end. */
bool aclb_entry_sweep(struct aclb_pool *pool, const struct aclb_entry *entry, sector_t sector,
		      enum aclb_sweep_action action);

/* Likewise, release the pins of its whole blocks from @sector on.  False if it has none. */
bool aclb_entry_unpin(struct aclb_pool *pool, const struct aclb_entry *entry, sector_t sector);

/*
 * The volume with @number if it runs, or NULL.  It does not stop until it is given back.
 * These two take the lock themselves.
 */
struct aclb_volume *aclb_volume_borrow(struct aclb_pool *pool, u32 number);
void aclb_volume_give_back(struct aclb_volume *volume);

/* How many of the @most sectors from @sector on the volume has, if there is such a volume. */
static inline unsigned int aclb_entry_length_at(const struct aclb_entry *entry, sector_t sector,
						unsigned int most)
{
	if (!entry || !entry->listed || sector >= entry->info.sectors)
		return 0;
	return min_t(u64, most, entry->info.sectors - sector);
}

#endif /* ACLB_METADATA_DIRECTORY_H */
