// SPDX-License-Identifier: GPL-2.0-only
/* The memory of a member's slots, and which of their records are behind. */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "cache/sector_map.h"

/* With a ghost, the buckets and the clock, that makes ACLB_SLOT_RAM_BYTES. */
static_assert(sizeof(struct aclb_slot) == 24);

static void make_all_free(struct aclb_slots *slots)
{
	u32 first, i;

	for (first = 0; first < slots->count; first += SZ_64K) {
		u32 end = min_t(u32, first + SZ_64K, slots->count);

		for (i = first; i < end; i++)
			slots->array[i] = (struct aclb_slot){ .block = ACLB_NO_BLOCK };
		cond_resched();
	}
	aclb_clock_init(&slots->clock, slots->clock_memory, slots->count);
}

static void free_maps(struct aclb_slots *slots)
{
	u32 i;

	for (i = 0; i < slots->count; i++) {
		if (slots->array[i].shape == ACLB_MAPPED)
			aclb_sector_map_free(slots->block_sectors, slots->array[i].map);
		if (!(i % SZ_64K))
			cond_resched();
	}
}

struct aclb_slots *aclb_slots_create(const struct aclb_geometry *geometry)
{
	size_t longs = BITS_TO_LONGS(aclb_ledger_first_page(geometry, aclb_max_ledgers(geometry)));
	struct aclb_slots *slots = kvzalloc(sizeof(*slots), GFP_KERNEL);

	if (!slots)
		return NULL;
	spin_lock_init(&slots->lock);
	INIT_LIST_HEAD(&slots->log.with_unplaced);
	slots->count = geometry->slots;
	if (!slots->count)
		return slots;

	slots->block_sectors = geometry->block_sectors;
	slots->array = __vmalloc(slots->count * sizeof(*slots->array),
				 GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
	slots->clock_memory = kvmalloc(aclb_clock_bytes(slots->count), GFP_KERNEL);
	slots->urgent_pages = kvcalloc(longs, sizeof(long), GFP_KERNEL);
	slots->outdated_pages = kvcalloc(longs, sizeof(long), GFP_KERNEL);
	slots->log.ledgers = kvcalloc(aclb_max_ledgers(geometry) + 1, sizeof(*slots->log.ledgers),
				      GFP_KERNEL);
	if (!slots->array || !slots->clock_memory || !slots->urgent_pages ||
	    !slots->outdated_pages || !slots->log.ledgers || aclb_annex_create(&slots->annex)) {
		aclb_slots_destroy(slots);
		return NULL;
	}
	make_all_free(slots);
	return slots;
}

void aclb_slots_destroy(struct aclb_slots *slots)
{
	if (!slots)
		return;
	if (slots->reading || aclb_clock_used(&slots->clock))
		free_maps(slots);
	aclb_annex_destroy(&slots->annex);
	kvfree(slots->reading);
	kvfree(slots->log.ledgers);
	kvfree(slots->outdated_pages);
	kvfree(slots->urgent_pages);
	kvfree(slots->clock_memory);
	vfree(slots->array);
	kvfree(slots);
}

void aclb_slots_reset(struct aclb_slots *slots)
{
	u32 i;

	if (slots->reading || aclb_clock_used(&slots->clock))
		free_maps(slots);
	/* A slot that has been freed keeps its flags, and loading takes those as they are. */
	if (slots->count)
		make_all_free(slots);
	kvfree(slots->reading);
	slots->reading = NULL;
	slots->commit_state = 0;
	aclb_annex_reset(&slots->annex);

	for (i = 0; i < slots->log.end; i++)
		slots->log.ledgers[i] = NULL;
	memset_startat(&slots->log, 0, end);
	INIT_LIST_HEAD(&slots->log.with_unplaced);
}

void aclb_slots_exchange(struct aclb_slots *slots, struct aclb_slots *other)
{
	spin_lock_irq(&slots->lock);
	swap(slots->array, other->array);
	swap(slots->count, other->count);
	swap(slots->block_sectors, other->block_sectors);
	swap(slots->annex, other->annex);
	swap(slots->clock, other->clock);
	swap(slots->clock_memory, other->clock_memory);
	swap(slots->log.ledgers, other->log.ledgers);
	swap(slots->log.end, other->log.end);
	swap(slots->urgent_pages, other->urgent_pages);
	swap(slots->outdated_pages, other->outdated_pages);
	spin_unlock_irq(&slots->lock);
}

void aclb_member_outdate_page(struct aclb_member *member, u32 page, bool claim)
{
	struct aclb_slots *slots = member->slots;

	/* A commit that clears the page's bit must see the change to the slot. */
	smp_mb();
	if (!claim) {
		aclb_set_shared_bit(page, slots->outdated_pages);
		return;
	}
	/* And one that clears the member's bit must see the page's. */
	if (!test_bit(page, slots->urgent_pages) && !test_and_set_bit(page, slots->urgent_pages))
		atomic_inc(&slots->backlog);
	aclb_set_shared_bit(ACLB_COMMIT_CLAIMS, &slots->commit_state);
}

void aclb_member_move_slot(struct aclb_member *member, aclb_slot_t nr, enum aclb_queue queue)
{
	spin_lock_irq(&member->slots->lock);
	aclb_clock_move(&member->slots->clock, from_slot(nr), queue);
	spin_unlock_irq(&member->slots->lock);
}

struct aclb_slot *aclb_member_next_claimed(struct aclb_member *member, u32 *hand)
{
	struct aclb_slots *slots = member->slots;
	struct aclb_clock *clock = &slots->clock;
	struct aclb_slot *slot = NULL;

	spin_lock_irq(&slots->lock);
	if (clock->count[ACLB_CLAIMED]) {
		if (hand)
			swap(*hand, clock->hand[ACLB_CLAIMED]);
		slot = aclb_slot_at(member, to_slot(aclb_clock_next(clock, ACLB_CLAIMED)));
		if (hand)
			swap(*hand, clock->hand[ACLB_CLAIMED]);
	}
	spin_unlock_irq(&slots->lock);
	return slot;
}
