/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An origin, as one dm table has a pool cache it.  What lasts longer is in the volume's
 * entry of the directory.
 *
 * Whatever may have to wait for the origin is the volume's own, so that one which hangs
 * holds no lock and no worker that another volume needs.
 */
#ifndef ACLB_CORE_VOLUME_H
#define ACLB_CORE_VOLUME_H

#include "core/directory.h"
#include "transfer/transfer.h"

/* Changed with this_cpu operations only. */
struct aclb_volume_counters {
	struct aclb_outcomes outcomes;
	struct aclb_read_counts reads;
};

/* What its table line asks for. */
struct aclb_volume_options {
	char name[ACLB_VOLUME_NAME_BYTES];
	bool first;
	bool in_place;
	bool accept_origin;
	bool has_mode;
	u32 mode;
	u32 sector_bytes;	/* 0 if not given */
};

struct aclb_volume {
	/* Fixed once it is constructed. */
	struct aclb_pool *pool;		/* referenced */
	sector_t base;			/* the address of its sector 0 */
	sector_t sectors;
	unsigned int sector_bytes;
	struct aclb_volume_counters __percpu *counters;
	struct workqueue_struct *io_wq;
	struct workqueue_struct *sync_wq;
	struct aclb_transfers transfers;
	struct aclb_entry *entry;
	struct aclb_volume_tally *tally;
	struct aclb_cleaner *cleaner;
	struct aclb_eraser *eraser;
	struct aclb_rewarm *rewarm;
	struct aclb_unmarker *unmarker;
	struct dm_target *ti;
	struct mapped_device *md;
	struct aclb_volume_options options;

	/* How it works at present.  Written under pool->lock, read anywhere. */
	enum aclb_mode mode;
	bool remaps_hits;	/* it caches, and does not verify them */
	bool write_back;	/* as the superblocks allow */
	bool cleaning_all;	/* until nothing is dirty */
	bool started;		/* it has been resumed, at some time */
	bool running;		/* also written under pool->config_lock */

	bool inherits_writes;	/* until @inherits_until, in jiffies: see io/write.c */
	unsigned long inherits_until;	/* 0 before the first write */

	bool cleaning_fails;	/* written by the cleaner */
	bool crowded;		/* it has too much of the dirty room; written by the monitor */
	struct aclb_origin origin;

	atomic_t nr_fills ____cacheline_aligned_in_smp;
	atomic_t nr_readaheads;	/* those of them that have no slot */
	spinlock_t readahead_lock;	/* guards the next; inside a block's lock */
	struct list_head readaheads;	/* that have been fetched, oldest first */
	atomic_t borrowers;	/* see aclb_volume_borrow() */
	struct mutex batch_lock;	/* guards the cleaner's batch, and keeps erasing out */
};

static inline u32 aclb_volume_number(const struct aclb_volume *volume)
{
	return aclb_address_volume(volume->base);
}

/* The room that its claims take, in slots. */
static inline u64 aclb_volume_claimed(const struct aclb_volume *volume)
{
	const struct aclb_cache *cache = volume->transfers.cache;

	return (aclb_tally_claimed_room(volume->tally) + cache->block_sectors - 1) >>
	       cache->block_shift;
}

/* The sectors in @block: fewer than a whole block's at the origin's end, and none outside. */
static inline unsigned int aclb_block_length(const struct aclb_volume *volume, aclb_block_t block)
{
	const struct aclb_cache *cache = volume->transfers.cache;
	sector_t start = aclb_block_start(cache, block) - volume->base;

	return min_t(u64, cache->block_sectors, volume->sectors - min(volume->sectors, start));
}

#endif /* ACLB_CORE_VOLUME_H */
