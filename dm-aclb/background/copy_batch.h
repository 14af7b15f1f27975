/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A set of blocks that background work locks, reads into memory and writes
 * elsewhere.  The pool has one for moving blocks, and each volume some for cleaning them.
 * Each keeps enough buffers to go on when memory is short.  Everything here needs the
 * batch_lock of the batch's owner, and may block.
 */
#ifndef ACLB_BACKGROUND_COPY_BATCH_H
#define ACLB_BACKGROUND_COPY_BATCH_H

#include "cache/range_lock.h"
#include "core/pool.h"
#include "metadata/intents.h"
#include "policy/cleaning.h"
#include "transfer/retrieval.h"

struct aclb_batch_item {
	struct aclb_copy_batch *batch;
	aclb_block_t block;
	bool locked;
	bool to_clean;
	ACLB_DECLARE_SECTORS(wanted);
	ACLB_DECLARE_SECTORS(loaded);	/* the sectors that are in @buffer */
	ACLB_DECLARE_SECTORS(dirty);	/* those of them that are dirty */
	struct aclb_buffer *buffer;
	struct aclb_range_lock range;
	struct aclb_transfer transfer;
	struct aclb_retrieval retrieval;
	unsigned long blamed;		/* members whose dirty data is damaged */
	struct aclb_intent intent;	/* while it is cleaned */

	unsigned int spot;		/* for scrubber.c */

	/* For relocate.c.  The sets of members start empty. */
	unsigned long sources;		/* whose clean data is to be loaded too */
	unsigned long arriving;		/* the one that is to have a copy */
	unsigned long leaving;		/* and then the one that is to lose its own */
	bool arrived;
	bool syncing;
	unsigned int nr_targets;
	struct aclb_slot *targets[2];	/* are to have the data; pinned */
	unsigned long missing[2][BITS_TO_LONGS(ACLB_MAX_BLOCK_SECTORS)];	/* from each */

	/* For relocate_cells.c. */
	unsigned long cell_members;	/* that have pending cells for it */
	u64 generation;			/* of those */
	ACLB_DECLARE_SECTORS(appended);	/* their sectors */
};

struct aclb_copy_batch {
	struct aclb_pool *pool;
	struct aclb_volume *volume;	/* NULL for the pool's */
	unsigned int count;
	bool impatient;			/* it is not to wait for a busy block */
	int ticket;			/* of the origin, from before its writes */
	bool shortened;			/* by blocks that were busy */
	bool unreadable;		/* some dirty data could not be loaded */
	bool unwritable;		/* the origin failed some */
	struct completion granted;	/* the range lock that it is waiting for */
	struct aclb_batch_item items[ACLB_BATCH_BLOCKS];
};

#define aclb_for_each_item(item, batch) \
	for (item = (batch)->items; item < (batch)->items + (batch)->count; item++)

/* These two need no lock.  NULL if there is no memory. */
struct aclb_copy_batch *aclb_batch_create(struct aclb_pool *pool, struct aclb_volume *volume,
					  gfp_t gfp);
void aclb_batch_destroy(struct aclb_copy_batch *batch);

/*
 * Make room for @blocks in a volume's batch, which is empty.  Returns for how many there
 * is, which is at least one.
 */
unsigned int aclb_batch_reserve(struct aclb_copy_batch *batch, unsigned int blocks);

/* Give that memory back. */
void aclb_batch_trim(struct aclb_copy_batch *batch);

/* NULL if the block is not in the batch. */
struct aclb_batch_item *aclb_batch_find(struct aclb_copy_batch *batch, aclb_block_t block);

/* There must be room.  NULL if the block is in the batch already. */
struct aclb_batch_item *aclb_batch_add(struct aclb_copy_batch *batch, aclb_block_t block,
				       bool to_clean);

/* Lock the blocks, or drop from the batch those that are busy.  Each gets a retrieval. */
void aclb_batch_lock(struct aclb_copy_batch *batch);

/* That, and then read what is intact of their dirty sectors and of the copies on @members. */
void aclb_batch_load(struct aclb_copy_batch *batch, unsigned long members);

/* Start writing the items of a volume's batch to the origin. */
void aclb_batch_start_cleaning(struct aclb_copy_batch *batch);

/*
 * Wait for that, and mark them clean.  Returns how many were.  If room is @needed, their
 * pages do not wait for the rest of their segments to be evicted.
 */
unsigned int aclb_batch_end_cleaning(struct aclb_copy_batch *batch, bool needed);

void aclb_batch_release_item(struct aclb_batch_item *item);

/* Release what is left, and empty the batch.  Its three flags stay to be read. */
void aclb_batch_release(struct aclb_copy_batch *batch);

/*
 * relocate.c: load the batch, and give each block the copies that it should have, none
 * on the members that are being @emptied.  An item that names a member to arrive on is
 * left as it is if that cannot be.  Any other is marked to be cleaned instead.
 */
void aclb_relocate(struct aclb_copy_batch *batch, unsigned long emptied);

/*
 * relocate_cells.c: the steps of that for the sectors which are in cells.  The first takes
 * those out of @item->loaded and @item->dirty, and returns the members that get dirty data.
 */
unsigned long aclb_relocate_start_cells(struct aclb_batch_item *item, unsigned long emptied);
void aclb_relocate_add_cells(struct aclb_batch_item *item, struct aclb_block *block);

#endif /* ACLB_BACKGROUND_COPY_BATCH_H */
