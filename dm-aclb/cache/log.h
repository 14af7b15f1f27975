/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The page log's memory: ledgers, their segments and cells, and the hash table that finds a
 * block's cells.  To read or change those, use cells.h.
 */
#ifndef ACLB_CACHE_LOG_H
#define ACLB_CACHE_LOG_H

#include <linux/idr.h>
#include <linux/workqueue.h>

#include "cache/index.h"

/* Those that a slot has too have the same bits. */
enum aclb_cell_flag {
	/* The durable record may be claimed. */
	ACLB_CELL_CLAIMED	= ACLB_SLOT_CLAIMED,
	ACLB_CELL_CHANGED	= ACLB_SLOT_CHANGED,
	ACLB_CELL_COMMITTING	= ACLB_SLOT_COMMITTING,
	ACLB_CELL_FAILED	= ACLB_SLOT_FAILED,
	/* Its data is being written, and it belongs to the writer. */
	ACLB_CELL_PENDING	= BIT(3),
	/* Its claim is durable.  Unless it is pending, so is its data. */
	ACLB_CELL_RECORDED	= BIT(4),
	/* Its next record, or the one that is being written, is not claimed. */
	ACLB_CELL_RELEASING	= BIT(6),
	/* It is claimed, but has no valid sector, and is counted as such. */
	ACLB_CELL_DEAD		= BIT(7),
};

/* Guarded by the lock of its block.  The masks have a bit for each of its sectors. */
struct aclb_cell {
	sector_t address;
	u64 generation : ACLB_GENERATION_BITS;
	u64 nr : 13;		/* in its ledger */
	u64 last : 3;		/* its sectors, less one */
	u32 next;		/* a link: its ledger's number, and @nr */
	u32 checksum;
	u8 valid;
	u8 dirty;		/* if it is not valid too, a newer cell has it */
	u8 flags;
	bool was_read;		/* since eviction last looked; under no lock */
} __packed __aligned(4);

/* Under the lock of its member's slots. */
struct aclb_log_segment {
	u64 used;		/* a bit for each cell */
	aclb_slot_t slot;
	u8 claimed;		/* how many cells */
	bool spent;		/* some of its holes have not been discarded */
	u16 lane;
	u32 before;		/* links, in its lane's ring while it has holes */
	u32 after;
};

struct aclb_ledger {
	/* Fixed. */
	u32 number;		/* in the pool */
	u32 place;		/* among its member's */
	aclb_slot_t slot;
	u8 member;		/* its id */

	/* Under the lock of its member's slots. */
	struct list_head unplaced_link;		/* while it is open, and not all are @placed */
	DECLARE_BITMAP(placed, ACLB_LEDGER_SEGMENTS);	/* those that have a slot */
	struct aclb_log_segment segments[ACLB_LEDGER_SEGMENTS];

	struct aclb_cell cells[];
};

#define ACLB_SHELF_LEDGERS	512U
#define ACLB_NR_SHELVES		1023U

/* The caller serialises making and freeing ledgers. */
struct aclb_page_log {
	unsigned int link_shift;	/* a ledger has 2 to this power of cells */
	bool allowed;			/* by the superblocks; written under pool->lock */
	unsigned long given_up;		/* members that they say have failed; likewise */
	unsigned long wanting;		/* members that are to get a ledger; atomic */
	struct workqueue_struct *wq;
	struct work_struct *lender;	/* is queued there for those */

	bool lone_overrules;		/* a record may do so, until the first commit */
	u32 nr_ledgers;
	u32 sized_for;			/* the ledgers that @buckets was made for */
	u32 *buckets;			/* of all the shards */
	struct ida numbers;
	struct aclb_ledger **shelves[ACLB_NR_SHELVES];	/* by number */
};

struct aclb_cache;

/* These may block. */
void aclb_log_init(struct aclb_cache *cache);

/* Free all ledgers.  Nothing may be using the index, and the members' slots must be reset. */
void aclb_log_reset(struct aclb_cache *cache);

/* Memory for a ledger, which no member has yet.  NULL if there is none. */
struct aclb_ledger *aclb_ledger_create(struct aclb_cache *cache, gfp_t gfp);
void aclb_ledger_destroy(struct aclb_cache *cache, struct aclb_ledger *ledger);

/* Give the member @ledger, in @slot, which is in the queue ACLB_LENT.  It is not open yet. */
void aclb_ledger_attach(struct aclb_member *member, struct aclb_ledger *ledger, aclb_slot_t slot);

/* Take a closed ledger from its member.  Its slot stays in that queue. */
void aclb_ledger_detach(struct aclb_member *member, struct aclb_ledger *ledger);

/* The RAM that page_ram_mib leaves, which is negative if it has been lowered.  Any context. */
s64 aclb_log_ram_left(const struct aclb_cache *cache);

/* Whether that is enough for another ledger. */
bool aclb_log_can_grow(const struct aclb_cache *cache);

static inline struct aclb_ledger *aclb_cell_ledger(const struct aclb_cell *cell)
{
	return container_of(cell - cell->nr, struct aclb_ledger, cells[0]);
}

static inline unsigned int aclb_cell_member(const struct aclb_cell *cell)
{
	return aclb_cell_ledger(cell)->member;
}

static inline struct aclb_cell *aclb_log_cell(const struct aclb_page_log *log, u32 link)
{
	u32 number = link >> log->link_shift;

	return &log->shelves[number / ACLB_SHELF_LEDGERS][number % ACLB_SHELF_LEDGERS]
		       ->cells[link - (number << log->link_shift)];
}

/* The rest need the shard lock of the block.  It has no chain until there is a ledger. */

static inline u32 *aclb_cell_chain(const struct aclb_shard *shard, aclb_block_t block)
{
	return &shard->cell_buckets[aclb_bucket_of(block, shard->nr_cell_buckets)];
}

/* Whether @cell is one of the block's.  Needs the lock of its member's slots too. */
bool aclb_log_has(const struct aclb_cache *cache, aclb_block_t block, const struct aclb_cell *cell);

/* Put @cell into its block's chain, before the cell that @link leads to. */
void aclb_log_link(struct aclb_cache *cache, struct aclb_cell *cell, u32 *link);
void aclb_log_unlink(struct aclb_cache *cache, struct aclb_cell *cell);

#endif /* ACLB_CACHE_LOG_H */
