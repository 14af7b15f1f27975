// SPDX-License-Identifier: GPL-2.0-only
/* From a member's slot table to its slots, which index_load.c then takes in. */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "base/parallel.h"
#include "device/sync_io.h"
#include "metadata/ledgers.h"
#include "metadata/slot_table.h"

#define SCRATCH_PAGES	(ACLB_SCRATCH_BYTES / ACLB_PAGE_BYTES)
#define GFP_MAY_FAIL	(GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* What is asked of the members of a table.  The masks are of their positions. */
struct order {
	struct aclb_table *table;
	u64 keeping;		/* are to keep the records in their slots */
	u64 with_ledgers;	/* are to have those in @findings too */
	struct aclb_findings *findings;
};

struct scan {
	u8 scratch[ACLB_SCRATCH_BYTES];
	u8 ledger_scratch[ACLB_LEDGER_SCRATCH_BYTES];
	struct aclb_records_summary sectors[ACLB_PAGE_SECTORS];
	struct aclb_cache *cache;
	struct aclb_member *member;
	struct aclb_reading *reading;	/* NULL to change nothing */
	bool with_ledgers;
	int error;
	struct aclb_findings findings;
	struct aclb_findings in_ledgers;
};

int aclb_slot_table_format(struct aclb_member *member, const u8 *uuid,
			   const struct aclb_geometry *geometry, u32 page)
{
	void *scratch = vmalloc(ACLB_SCRATCH_BYTES);
	int r = scratch ? 0 : -ENOMEM;
	u32 pages;

	for (; page < geometry->record_pages && !r; page += pages) {
		pages = min_t(u32, geometry->record_pages - page, SCRATCH_PAGES);
		aclb_records_format(scratch, uuid, page, pages);
		r = aclb_sync_write(member, 0, aclb_page_sector(page), scratch,
				    pages * ACLB_PAGE_BYTES);
	}
	vfree(scratch);
	return r ?: aclb_member_flush(member);
}

static void keep_record(struct scan *scan, struct aclb_slot *slot, const struct aclb_record *record)
{
	struct aclb_cache *cache = scan->cache;
	ACLB_DECLARE_SECTORS(valid);
	ACLB_DECLARE_SECTORS(dirty);

	bitmap_from_arr64(valid, record->valid, cache->block_sectors);
	bitmap_from_arr64(dirty, record->dirty, cache->block_sectors);
	if (aclb_shape_of(cache, valid, dirty) == ACLB_MAPPED) {
		struct aclb_sector_map *map = NULL;

		if (!scan->error)
			map = aclb_sector_map_alloc(cache->block_sectors, GFP_MAY_FAIL);
		if (!map) {
			scan->error = -ENOMEM;
			return;
		}
		aclb_slot_attach_map(cache, slot, map);
	}
	aclb_slot_set_sectors(cache, slot, valid, dirty);
	slot->block = to_block(record->block);
	if (record->unsynced && aclb_slot_is_dirty(cache, slot))
		slot->flags = ACLB_SLOT_UNSYNCED;
	if (record->anchored)
		aclb_slot_usage(slot)->queue = ACLB_ANCHORED;
}

static void scan_record(struct scan *scan, aclb_slot_t slot, const void *data, unsigned int nr)
{
	struct aclb_member *member = scan->member;
	struct aclb_record record;

	aclb_record_decode(data, &member->geometry, nr, &record);
	if (record.used)
		aclb_findings_note(&scan->findings, &member->geometry, &record);
	else if (scan->with_ledgers)
		aclb_ledger_inspect(member, slot, scan->ledger_scratch, &scan->in_ledgers);
	if (!scan->reading)
		return;
	if (record.used) {
		keep_record(scan, aclb_slot_at(member, slot), &record);
	} else {
		aclb_slot_at(member, slot)->flags = ACLB_SLOT_LEDGER;
		scan->reading->nr_ledgers++;
	}
}

static void scan_sector(struct scan *scan, u32 sector, const void *data,
			const struct aclb_records_summary *summary)
{
	const struct aclb_geometry *geometry = &scan->member->geometry;
	u32 first = sector * geometry->sector_records;
	u32 used = summary->clean | summary->dirty | summary->others;
	struct aclb_reading *reading = scan->reading;
	struct aclb_slot *slots;
	unsigned int nr;

	aclb_for_each_id(nr, summary->others)
		scan_record(scan, to_slot(first + nr), data, nr);
	aclb_findings_note_whole(&scan->findings, geometry, summary);
	if (!reading)
		return;

	reading->generations[sector] = summary->generation;
	reading->newest = max(reading->newest, summary->generation);
	slots = aclb_slot_at(scan->member, to_slot(first));
	aclb_for_each_id(nr, summary->clean) {
		slots[nr].block = to_block(summary->blocks[nr]);
		slots[nr].shape = ACLB_ALL_CLEAN;
	}
	aclb_for_each_id(nr, summary->dirty) {
		slots[nr].block = to_block(summary->blocks[nr]);
		slots[nr].shape = ACLB_ALL_DIRTY;
	}
	aclb_for_each_id(nr, used & ~summary->settled)
		aclb_slot_usage(&slots[nr])->loose = true;
}

/* Returns a mask of the page's sectors that can be believed. */
static unsigned long verify_page(struct scan *scan, u32 page, const void *data)
{
	struct aclb_member *member = scan->member;
	unsigned long sound = 0;
	unsigned int i;

	for (i = 0; i < ACLB_PAGE_SECTORS; i++)
		if (aclb_records_summarise(data + to_bytes(i), &member->geometry, member->uuid,
					   page * ACLB_PAGE_SECTORS + i, &scan->sectors[i]))
			sound |= BIT(i);
	return sound;
}

static void scan_page(struct scan *scan, u32 page, void *data)
{
	const unsigned long whole = GENMASK(ACLB_PAGE_SECTORS - 1, 0);
	unsigned long sound = verify_page(scan, page, data);
	unsigned int i;

	/*
	 * A page that was read with it had a bad sector, or the running pool was writing it.
	 * Waiting for each page of a slot table that is damaged anyway would take hours.
	 */
	if (sound != whole && !aclb_sync_read(scan->member, !scan->findings.damaged_sectors,
					      aclb_page_sector(page), data, ACLB_PAGE_BYTES))
		sound = verify_page(scan, page, data);
	scan->findings.damaged_sectors += hweight_long(whole & ~sound);
	if (sound != whole && scan->reading)
		aclb_member_outdate_page(scan->member, page, true);
	aclb_for_each_id(i, sound)
		scan_sector(scan, page * ACLB_PAGE_SECTORS + i, data + to_bytes(i),
			    &scan->sectors[i]);
}

static void scan_pages(struct scan *scan)
{
	struct aclb_member *member = scan->member;
	u32 page, pages, i;

	for (page = 0; page < member->geometry.record_pages && !scan->error; page += pages) {
		pages = min_t(u32, member->geometry.record_pages - page, SCRATCH_PAGES);
		if (aclb_sync_read(member, false, aclb_page_sector(page), scan->scratch,
				   pages * ACLB_PAGE_BYTES))
			memset(scan->scratch, 0xff, pages * ACLB_PAGE_BYTES);
		for (i = 0; i < pages; i++)
			scan_page(scan, page + i, scan->scratch + i * ACLB_PAGE_BYTES);
		cond_resched();
	}
}

static int scan_member(void *context, unsigned int position)
{
	const struct order *order = context;
	struct aclb_member *member = order->table->members[position];
	struct scan *scan = vzalloc(sizeof(*scan));
	int r;

	if (!scan)
		return -ENOMEM;
	scan->cache = &order->table->pool->cache;
	scan->member = member;
	scan->with_ledgers = order->with_ledgers & BIT_ULL(position);
	if (order->keeping & BIT_ULL(position)) {
		scan->reading = kvzalloc(struct_size(scan->reading, generations,
						     (size_t)member->geometry.record_pages *
						     ACLB_PAGE_SECTORS), GFP_KERNEL);
		member->slots->reading = scan->reading;
		scan->error = scan->reading ? 0 : -ENOMEM;
	}
	scan_pages(scan);
	if (scan->reading)
		scan->reading->findings = scan->findings;
	if (order->findings) {
		aclb_findings_add(&scan->findings, &scan->in_ledgers);
		order->findings[position] = scan->findings;
	}
	r = scan->error;
	vfree(scan);
	return r;
}

static u64 to_be_read(const struct aclb_table *table)
{
	struct aclb_member *member;
	u64 positions = 0;

	aclb_for_each_listed(member, table)
		if (aclb_member_has_records(member) && !member->slots->reading)
			positions |= BIT_ULL(member->position);
	return positions;
}

int aclb_slot_tables_inspect(struct aclb_table *table, u64 claiming, bool keep,
			     struct aclb_findings *findings)
{
	struct order order = { table, keep ? to_be_read(table) : 0, claiming, findings };

	return aclb_in_parallel(order.keeping | claiming, scan_member, &order);
}

int aclb_slot_tables_read(struct aclb_table *table)
{
	struct order order = { table, to_be_read(table) };

	return aclb_in_parallel(order.keeping, scan_member, &order);
}
