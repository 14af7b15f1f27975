// SPDX-License-Identifier: GPL-2.0-only
/* From the members' slot tables to the index. */

#include <linux/blkdev.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "cache/cursor.h"
#include "device/sync_io.h"
#include "format/records.h"
#include "metadata/directory.h"
#include "metadata/ledgers.h"
#include "metadata/slot_table.h"

#define SCRATCH_PAGES	(ACLB_SCRATCH_BYTES / ACLB_PAGE_BYTES)

static_assert(ACLB_LEDGER_SCRATCH_BYTES <= ACLB_SUPER_MAX_BYTES, "a table's scratch will do");

struct load {
	struct aclb_pool *pool;
	bool trusted;
	struct mutex lock;	/* guards @error, and the making of ledgers */
	int error;
	u64 *generations[ACLB_MAX_MEMBERS];	/* of each sector of records, by id */
};

struct scan {
	u8 scratch[ACLB_SCRATCH_BYTES];
	u8 ledger_scratch[ACLB_LEDGER_SCRATCH_BYTES];
	struct aclb_member *member;
	struct load *load;
	struct aclb_findings *findings;
	struct work_struct work;
} __aligned(PAGE_SIZE);

int aclb_slot_table_format(struct aclb_member *member, const struct aclb_geometry *geometry,
			   u32 page)
{
	void *scratch = vmalloc(ACLB_SCRATCH_BYTES);
	int r = scratch ? 0 : -ENOMEM;
	u32 pages;

	for (; page < geometry->record_pages && !r; page += pages) {
		pages = min_t(u32, geometry->record_pages - page, SCRATCH_PAGES);
		aclb_records_format(scratch, member->uuid, page, pages);
		r = aclb_sync_write(member, 0, aclb_page_sector(page), scratch,
				    pages * ACLB_PAGE_BYTES);
	}
	vfree(scratch);
	return r ?: aclb_member_flush(member);
}

static u64 generation_of(const struct load *load, const struct aclb_slot *slot)
{
	const struct aclb_member *member = aclb_slot_member(&load->pool->cache, slot);

	return load->generations[member->id][from_slot(aclb_slot_nr(member, slot)) /
					     member->geometry.sector_records];
}

/*
 * Of competing claims the newest prevails, so the copies are kept newest first.
 * The first has just been added, and the rest are in order.
 */
static void order_claims(struct aclb_block *block, const struct load *load)
{
	struct aclb_slot *newcomer = aclb_first_copy(block), *slot, *newer;
	struct aclb_cache *cache = block->cache;

	for (;;) {
		newer = NULL;
		for (slot = aclb_next_copy(block, newcomer); slot;
		     slot = aclb_next_copy(block, slot))
			if (generation_of(load, slot) >= generation_of(load, newcomer))
				newer = slot;
		if (!newer)
			return;
		aclb_index_unlink(&cache->index, newer);
		aclb_index_link(&cache->index, aclb_slot_member(cache, newer), newer);
	}
}

static void adopt(struct aclb_block *block, struct aclb_member *member, aclb_slot_t nr,
		  const unsigned long *valid, const unsigned long *dirty,
		  const struct aclb_record *record, bool hint)
{
	sector_t start = aclb_block_start(block->cache, block->number);
	u16 owner = aclb_stream_tag(aclb_stream_of_address(&block->cache->streams, start));
	const struct aclb_usage usage = { .queue = ACLB_MAIN };
	struct aclb_slot *slot = aclb_block_adopt(block, member, nr, usage, owner);

	aclb_copy_add(block, slot, valid, false);
	aclb_copy_add(block, slot, dirty, true);
	aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, hint);
	aclb_copy_set_flag(block, slot, ACLB_SLOT_UNSYNCED, record->unsynced);
	slot->flags &= ~ACLB_SLOT_CHANGED;
}

/*
 * Hints are written lazily, so several records may name one block.  Those with
 * no data give way to one that has some, and no member keeps two.
 */
static void drop_rivals(struct aclb_block *block, const struct aclb_member *member)
{
	unsigned int sectors = block->cache->block_sectors;
	ACLB_DECLARE_SECTORS(all);
	struct aclb_slot *slot;

	aclb_sectors_range(all, 0, sectors);
	aclb_for_each_copy(slot, block) {
		if (slot->member != member->id && !bitmap_empty(aclb_valid(slot), sectors))
			continue;
		aclb_copy_forget_clean(block, slot, all);
		aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, false);
	}
}

/* Returns true if the index now says what the record does. */
static bool load_record(struct aclb_member *member, aclb_slot_t nr,
			const struct aclb_record *record, const struct load *load,
			struct aclb_findings *findings)
{
	sector_t address = aclb_block_start(&load->pool->cache, to_block(record->block));
	struct aclb_entry *entry = load->pool->directory->entries[aclb_address_volume(address)];
	unsigned int sectors = member->geometry.block_sectors, length;
	ACLB_DECLARE_SECTORS(recorded);
	ACLB_DECLARE_SECTORS(valid);
	ACLB_DECLARE_SECTORS(dirty);
	struct aclb_block block;
	bool claims, hint, wanted;

	bitmap_from_arr64(recorded, record->valid, sectors);
	bitmap_from_arr64(dirty, record->dirty, sectors);
	claims = !bitmap_empty(dirty, sectors);
	length = aclb_entry_length_at(entry, aclb_address_sector(address), sectors);
	if (!length) {
		findings->contradictory |= claims;
		return false;
	}
	bitmap_copy(valid, load->trusted && !entry->info.in_use ? recorded : dirty, sectors);
	bitmap_clear(valid, length, sectors - length);
	hint = bitmap_empty(recorded, sectors) || !bitmap_equal(valid, recorded, sectors);

	aclb_block_lock(&block, &load->pool->cache, to_block(record->block));
	if (bitmap_empty(valid, sectors))
		wanted = hint && !aclb_first_copy(&block);
	else
		wanted = !(aclb_block_members(&block, ACLB_SLOT_CLAIMED) & BIT(member->id));
	/* No member ever has two claims on one block. */
	findings->contradictory |= claims && !wanted;
	if (wanted) {
		drop_rivals(&block, member);
		adopt(&block, member, nr, valid, dirty, record, hint);
		order_claims(&block, load);
	}
	aclb_block_unlock(&block);
	return wanted && bitmap_equal(valid, recorded, sectors);
}

/* Returns a mask of the page's sectors that can be believed. */
static unsigned long verify_page(struct aclb_member *member, u32 page,
				 const void *data, u64 *generations)
{
	unsigned long sound = 0;
	unsigned int i;

	for (i = 0; i < ACLB_PAGE_SECTORS; i++)
		if (aclb_records_verify(data + to_bytes(i), &member->geometry, member->uuid,
					page * ACLB_PAGE_SECTORS + i, &generations[i]))
			sound |= BIT(i);
	return sound;
}

static void meet_ledger(struct scan *scan, aclb_slot_t slot)
{
	struct load *load = scan->load;

	if (!load) {
		aclb_ledger_inspect(scan->member, slot, scan->ledger_scratch, scan->findings);
		return;
	}
	mutex_lock(&load->lock);
	if (!load->error)
		load->error = aclb_ledger_adopt(&load->pool->cache, scan->member, slot,
						scan->findings);
	mutex_unlock(&load->lock);
}

static void note_generation(struct aclb_pool *pool, s64 generation)
{
	s64 newest = atomic64_read(&pool->generation);

	while ((u64)generation > newest &&
	       !atomic64_try_cmpxchg(&pool->generation, &newest, generation))
		;
}

static void scan_page(struct scan *scan, u32 page, void *data)
{
	struct aclb_findings *findings = scan->findings;
	struct aclb_member *member = scan->member;
	const struct load *load = scan->load;
	const unsigned long whole = GENMASK(ACLB_PAGE_SECTORS - 1, 0);
	const struct aclb_geometry *geometry = &member->geometry;
	u64 generations[ACLB_PAGE_SECTORS];
	unsigned long sound = verify_page(member, page, data, generations);
	struct aclb_record record;
	bool current_page = true;
	unsigned int i, nr;

	/*
	 * A page that was read with it had a bad sector, or the running pool was writing it.
	 * Waiting for each page of a slot table that is damaged anyway would take hours.
	 */
	if (sound != whole && !aclb_sync_read(member, !findings->damaged_sectors,
					      aclb_page_sector(page), data, ACLB_PAGE_BYTES))
		sound = verify_page(member, page, data, generations);
	findings->damaged_sectors += hweight_long(whole & ~sound);

	for_each_set_bit(i, &sound, ACLB_PAGE_SECTORS) {
		u32 sector = page * ACLB_PAGE_SECTORS + i;

		if (load) {
			load->generations[member->id][sector] = generations[i];
			note_generation(load->pool, generations[i]);
		}
		if (aclb_records_are_free(data + to_bytes(i)))
			continue;
		for (nr = 0; nr < geometry->sector_records; nr++) {
			aclb_slot_t slot = to_slot(sector * geometry->sector_records + nr);

			aclb_record_decode(data + to_bytes(i), geometry, nr, &record);
			if (record.ledger)
				meet_ledger(scan, slot);
			if (!record.used)
				continue;
			aclb_findings_note(findings, geometry, &record);
			if (load)
				current_page &= load_record(member, slot, &record, load, findings);
		}
	}
	if (!load)
		return;

	/* Loading marked the page as changed; only some really are. */
	clear_bit(page, member->slots->urgent_pages);
	assign_bit(page, member->slots->outdated_pages, !current_page);
	if (sound != whole || (findings->contradictory && !current_page))
		aclb_member_outdate(member, to_slot(page * aclb_page_records(geometry)), true);
}

static void scan_fn(struct work_struct *work)
{
	struct scan *scan = container_of(work, struct scan, work);
	struct aclb_member *member = scan->member;
	unsigned int noio = memalloc_noio_save();
	u32 page, pages, i;

	for (page = 0; page < member->geometry.record_pages; page += pages) {
		pages = min_t(u32, member->geometry.record_pages - page, SCRATCH_PAGES);
		if (aclb_sync_read(member, false, aclb_page_sector(page), scan->scratch,
				   pages * ACLB_PAGE_BYTES))
			memset(scan->scratch, 0xff, pages * ACLB_PAGE_BYTES);
		for (i = 0; i < pages; i++)
			scan_page(scan, page + i, scan->scratch + i * ACLB_PAGE_BYTES);
		cond_resched();
	}
	memalloc_noio_restore(noio);
}

/* The members at @positions, all at once.  @load is NULL to change nothing. */
static int scan_all(struct aclb_table *table, u64 positions, struct load *load,
		    struct aclb_findings *findings)
{
	struct workqueue_struct *wq = NULL;
	struct scan *scans, *scan;
	unsigned int i;

	if (!positions)
		return 0;
	scans = vmalloc_array(hweight64(positions), sizeof(*scans));
	if (scans)
		wq = alloc_workqueue("aclb-load", WQ_MEM_RECLAIM | WQ_UNBOUND, 0);
	if (!wq) {
		vfree(scans);
		return -ENOMEM;
	}
	scan = scans;
	aclb_for_each_id(i, positions) {
		findings[i] = (struct aclb_findings){};
		scan->member = table->members[i];
		scan->load = load;
		scan->findings = &findings[i];
		INIT_WORK(&scan->work, scan_fn);
		queue_work(wq, &scan++->work);
	}
	destroy_workqueue(wq);
	vfree(scans);
	return 0;
}

int aclb_slot_tables_inspect(struct aclb_table *table, u64 positions,
			     struct aclb_findings *findings)
{
	return scan_all(table, positions, NULL, findings);
}

int aclb_slot_tables_load(struct aclb_pool *pool, bool trusted, struct aclb_findings *findings)
{
	struct load load = { .pool = pool, .trusted = trusted };
	struct aclb_member *member;
	u64 positions = 0;
	int r;

	lockdep_assert_held(&pool->lock);
	mutex_init(&load.lock);
	aclb_for_each_listed(member, pool->table) {
		if (!aclb_member_has_records(member))
			continue;
		positions |= BIT_ULL(member->position);
		load.generations[member->id] = kvmalloc_array(member->geometry.record_pages,
							      ACLB_PAGE_SECTORS * sizeof(u64),
							      GFP_KERNEL);
		if (!load.generations[member->id])
			load.error = -ENOMEM;
	}
	r = load.error ?: scan_all(pool->table, positions, &load, findings) ?: load.error;
	aclb_for_each_listed(member, pool->table) {
		kvfree(load.generations[member->id]);
		if (!r)
			aclb_ledgers_load(pool, member, trusted, pool->table->scratch,
					  &findings[member->position]);
	}
	return r;
}

/* Two claims count as two even on one drive: the pool may have run with them so. */
static void reconcile_block(struct aclb_block *block, bool mirrored)
{
	unsigned int sectors = block->cache->block_sectors;
	ACLB_DECLARE_SECTORS(shared) = {};
	ACLB_DECLARE_SECTORS(lone) = {};
	ACLB_DECLARE_SECTORS(again);
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		const unsigned long *dirty = aclb_dirty(block->cache, slot);

		bitmap_and(again, lone, dirty, sectors);
		bitmap_or(shared, shared, again, sectors);
		bitmap_or(lone, lone, dirty, sectors);
	}
	bitmap_andnot(lone, lone, shared, sectors);

	aclb_for_each_copy(slot, block) {
		/*
		 * Such a claim was being made, and so was not acknowledged, or
		 * was being dropped, because the origin has the data.
		 */
		if (mirrored)
			aclb_copy_remove(block, slot, lone);
		if (bitmap_intersects(aclb_valid(slot), shared, sectors))
			aclb_copy_set_flag(block, slot, ACLB_SLOT_UNSYNCED, true);
	}
}

void aclb_slot_tables_reconcile(struct aclb_pool *pool, bool mirrored)
{
	struct aclb_cursor cursor = {};
	struct aclb_block block;

	while (aclb_cursor_next(&pool->cache, &cursor)) {
		if (cursor.block == ACLB_NO_BLOCK || !(cursor.flags & ACLB_SLOT_CLAIMED))
			continue;
		aclb_block_lock(&block, &pool->cache, cursor.block);
		reconcile_block(&block, mirrored);
		aclb_block_unlock(&block);
	}
}
