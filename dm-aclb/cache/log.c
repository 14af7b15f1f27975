// SPDX-License-Identifier: GPL-2.0-only
/* The ledgers' numbers, through which the links of cells go, and the hash chains. */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "cache/cache.h"

#define CELLS_PER_BUCKET	2
#define UNLINKED		(ACLB_NO_LINK - 1)

static_assert(sizeof(struct aclb_cell) + 2 + sizeof(u32) / CELLS_PER_BUCKET == ACLB_CELL_RAM_BYTES,
	      "two bytes are for its share of the rest of a ledger");
static_assert((u64)ACLB_NR_SHELVES * ACLB_SHELF_LEDGERS * ACLB_MAX_BLOCK_SECTORS *
	      ACLB_SECTOR_CELLS < UNLINKED, "every cell has a link");

void aclb_log_init(struct aclb_cache *cache)
{
	cache->log.link_shift = ilog2(aclb_ledger_cells(cache->block_sectors));
	ida_init(&cache->log.numbers);
}

void aclb_log_reset(struct aclb_cache *cache)
{
	struct aclb_page_log *log = &cache->log;
	unsigned int i, j;

	for (i = 0; i < ACLB_NR_SHELVES && log->shelves[i]; i++) {
		for (j = 0; j < ACLB_SHELF_LEDGERS; j++)
			vfree(log->shelves[i][j]);
		kfree(log->shelves[i]);
		log->shelves[i] = NULL;
	}
	for (i = 0; log->buckets && i < ACLB_NR_SHARDS; i++)
		cache->index.shards[i].nr_cell_buckets = 0;
	vfree(log->buckets);
	log->buckets = NULL;
	log->sized_for = 0;
	log->nr_ledgers = 0;
	ida_destroy(&log->numbers);
}

/* Each cell goes last in its new chain, so that a block's stay in their order. */
static void move_chain(struct aclb_cache *cache, struct aclb_shard *shard, u32 link)
{
	while (link != ACLB_NO_LINK) {
		struct aclb_cell *cell = aclb_log_cell(&cache->log, link);
		u32 *end = aclb_cell_chain(shard, aclb_block_of(cache, cell->address));

		while (*end != ACLB_NO_LINK)
			end = &aclb_log_cell(&cache->log, *end)->next;
		*end = link;
		link = cell->next;
		cell->next = ACLB_NO_LINK;
	}
}

static void grow_buckets(struct aclb_cache *cache, u32 ledgers, gfp_t gfp)
{
	struct aclb_page_log *log = &cache->log;
	size_t each = DIV_ROUND_UP(ledgers << log->link_shift, CELLS_PER_BUCKET * ACLB_NR_SHARDS);
	u32 *buckets = __vmalloc(each * ACLB_NR_SHARDS * sizeof(*buckets), gfp), i, j;

	if (!buckets)
		return;
	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		struct aclb_shard *shard = &cache->index.shards[i];
		u32 *old = shard->cell_buckets, nr_old = shard->nr_cell_buckets;

		memset32(buckets + i * each, ACLB_NO_LINK, each);
		spin_lock_irq(&shard->lock);
		shard->cell_buckets = buckets + i * each;
		shard->nr_cell_buckets = each;
		for (j = 0; j < nr_old; j++)
			move_chain(cache, shard, old[j]);
		spin_unlock_irq(&shard->lock);
		cond_resched();
	}
	vfree(log->buckets);
	log->buckets = buckets;
	log->sized_for = ledgers;
}

static struct aclb_ledger **place_of(struct aclb_page_log *log, u32 number, gfp_t gfp)
{
	struct aclb_ledger ***shelf = &log->shelves[number / ACLB_SHELF_LEDGERS];

	if (!*shelf)
		*shelf = kcalloc(ACLB_SHELF_LEDGERS, sizeof(**shelf), gfp);
	return *shelf ? *shelf + number % ACLB_SHELF_LEDGERS : NULL;
}

struct aclb_ledger *aclb_ledger_create(struct aclb_cache *cache, gfp_t gfp)
{
	u32 cells = aclb_ledger_cells(cache->block_sectors), i;
	struct aclb_page_log *log = &cache->log;
	struct aclb_ledger *ledger = NULL, **place;
	int number;

	/* Without memory for more buckets, the chains are only longer. */
	if (log->nr_ledgers >= 2 * log->sized_for)
		grow_buckets(cache, log->nr_ledgers + 1, gfp);
	number = ida_alloc_max(&log->numbers, ACLB_NR_SHELVES * ACLB_SHELF_LEDGERS - 1, gfp);
	if (number < 0)
		return NULL;
	place = place_of(log, number, gfp);
	if (place && log->buckets)
		ledger = __vmalloc(struct_size(ledger, cells, cells), gfp | __GFP_ZERO);
	if (!ledger) {
		ida_free(&log->numbers, number);
		return NULL;
	}

	ledger->number = number;
	INIT_LIST_HEAD(&ledger->unplaced_link);
	for (i = 0; i < cells; i++)
		ledger->cells[i] = (struct aclb_cell){ .nr = i, .next = UNLINKED };
	*place = ledger;
	WRITE_ONCE(log->nr_ledgers, log->nr_ledgers + 1);
	return ledger;
}

void aclb_ledger_destroy(struct aclb_cache *cache, struct aclb_ledger *ledger)
{
	struct aclb_page_log *log = &cache->log;

	*place_of(log, ledger->number, 0) = NULL;
	ida_free(&log->numbers, ledger->number);
	WRITE_ONCE(log->nr_ledgers, log->nr_ledgers - 1);
	vfree(ledger);
}

void aclb_ledger_attach(struct aclb_member *member, struct aclb_ledger *ledger, aclb_slot_t slot)
{
	struct aclb_member_log *log = &member->slots->log;

	ledger->slot = slot;
	ledger->member = member->id;
	ledger->place = log->first_vacant;
	spin_lock_irq(&member->slots->lock);
	log->ledgers[ledger->place] = ledger;
	while (log->ledgers[log->first_vacant])
		log->first_vacant++;
	WRITE_ONCE(log->end, max(log->end, ledger->place + 1));
	WRITE_ONCE(aclb_slot_at(member, slot)->flags, ACLB_SLOT_LEDGER);
	spin_unlock_irq(&member->slots->lock);
}

void aclb_ledger_detach(struct aclb_member *member, struct aclb_ledger *ledger)
{
	struct aclb_member_log *log = &member->slots->log;

	spin_lock_irq(&member->slots->lock);
	log->ledgers[ledger->place] = NULL;
	log->first_vacant = min(log->first_vacant, ledger->place);
	WRITE_ONCE(aclb_slot_at(member, ledger->slot)->flags, 0);
	spin_unlock_irq(&member->slots->lock);
}

s64 aclb_log_ram_left(const struct aclb_cache *cache)
{
	u64 cells = (u64)READ_ONCE(cache->log.nr_ledgers) << cache->log.link_shift;

	return aclb_paging_budget(READ_ONCE(cache->config->values.page_ram_mib),
				  (u64)READ_ONCE(cache->index.nr_slots) << cache->block_shift) -
	       cells * ACLB_CELL_RAM_BYTES;
}

bool aclb_log_can_grow(const struct aclb_cache *cache)
{
	return aclb_log_ram_left(cache) >= ACLB_CELL_RAM_BYTES << cache->log.link_shift;
}

bool aclb_log_has(const struct aclb_cache *cache, aclb_block_t block, const struct aclb_cell *cell)
{
	/* Pairs with aclb_log_link(). */
	return smp_load_acquire(&cell->next) != UNLINKED &&
	       aclb_block_of(cache, cell->address) == block;
}

void aclb_log_link(struct aclb_cache *cache, struct aclb_cell *cell, u32 *link)
{
	/* Pairs with aclb_log_has(). */
	smp_store_release(&cell->next, *link);
	*link = aclb_cell_ledger(cell)->number << cache->log.link_shift | cell->nr;
	atomic_long_inc(&aclb_block_tally(cache, aclb_block_of(cache, cell->address))->used_cells);
}

void aclb_log_unlink(struct aclb_cache *cache, struct aclb_cell *cell)
{
	aclb_block_t block = aclb_block_of(cache, cell->address);
	struct aclb_shard *shard = aclb_shard_of(&cache->index, block);
	u32 *link = aclb_cell_chain(shard, block);

	lockdep_assert_held(&shard->lock);
	while (aclb_log_cell(&cache->log, *link) != cell)
		link = &aclb_log_cell(&cache->log, *link)->next;
	*link = cell->next;
	WRITE_ONCE(cell->next, UNLINKED);
	atomic_long_dec(&aclb_block_tally(cache, block)->used_cells);
}
