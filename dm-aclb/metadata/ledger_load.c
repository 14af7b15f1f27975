// SPDX-License-Identifier: GPL-2.0-only
/* From the members' ledgers to the index, by the rules in Documentation/format.rst. */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "base/parallel.h"
#include "cache/cells.h"
#include "cache/segments.h"
#include "device/sync_io.h"
#include "metadata/directory.h"
#include "metadata/intents.h"
#include "metadata/ledgers.h"

struct reader {
	struct aclb_member *member;
	struct aclb_findings *findings;

	/* Not for a constructor. */
	struct aclb_pool *pool;
	struct aclb_ledger *ledger;
	bool trusted;
	bool for_survivors;	/* it takes only the clean cells that outlast a crash */
	u64 newest;	/* generation */
};

/* What cannot be read cannot be told from what was torn, so it counts as damage. */
static bool data_matches(struct reader *reader, u32 nr, const struct aclb_cell_record *record)
{
	struct aclb_member *member = reader->member;
	size_t bytes = to_bytes(record->sectors);

	if (!aclb_sync_read(member, !reader->findings->damaged_sectors,
			    aclb_cell_sector(&member->geometry, record->slot, nr),
			    member->test_page, bytes))
		return aclb_crc32c(ACLB_CELL_SEED, member->test_page, bytes) == record->checksum;
	reader->findings->damaged_sectors++;
	return false;
}

/* Newest first, and mirrors side by side, whichever of them is read first. */
static bool goes_before(const struct aclb_cell *cell, const struct aclb_cell *other)
{
	if (cell->generation != other->generation)
		return cell->generation > other->generation;
	if (cell->address != other->address)
		return cell->address > other->address;
	return aclb_cell_member(cell) > aclb_cell_member(other);
}

static u32 *place_in_chain(struct aclb_block *block, const struct aclb_cell *cell)
{
	u32 *link = aclb_cell_chain(block->shard, block->number);

	while (*link != ACLB_NO_LINK) {
		struct aclb_cell *other = aclb_log_cell(&block->cache->log, *link);

		if (aclb_block_of(block->cache, other->address) == block->number &&
		    goes_before(cell, other))
			break;
		link = &other->next;
	}
	return link;
}

static bool adopt(struct reader *reader, struct aclb_cell *cell,
		  const struct aclb_cell_record *record)
{
	struct aclb_cache *cache = &reader->pool->cache;
	struct aclb_block block;
	bool adopted;

	/* After a crash, the slot's own record may name a block that it had before. */
	aclb_slot_vacate(cache, aclb_slot_at(reader->member, to_slot(record->slot)));
	aclb_block_lock(&block, cache, aclb_block_of(cache, record->address));
	adopted = aclb_segments_adopt(cache, cell, to_slot(record->slot), record->address);
	if (adopted) {
		cell->address = record->address;
		cell->generation = record->generation;
		cell->last = record->sectors - 1;
		cell->checksum = record->checksum;
		cell->valid = record->valid;
		cell->dirty = record->dirty;
		cell->flags = record->claimed ? ACLB_CELL_PENDING | ACLB_CELL_RECORDED : 0;
		aclb_log_link(cache, cell, place_in_chain(&block, cell));
		if (record->claimed)
			aclb_cell_claim(&block, cell);
	}
	aclb_block_unlock(&block);
	return adopted;
}

/* A stale record of a clean cell must not get in the way of a claim, so these come last. */
static void load_survivor(struct reader *reader, u32 nr, const struct aclb_cell_record *record)
{
	struct aclb_cache *cache = &reader->pool->cache;
	const struct aclb_entry *entry =
		reader->pool->directory->entries[aclb_address_volume(record->address)];
	sector_t sector = aclb_address_sector(record->address);
	struct aclb_block block;
	bool claimed;

	if (record->claimed || !record->valid ||
	    aclb_entry_length_at(entry, sector, record->sectors) != record->sectors ||
	    aclb_entry_is_marked(entry, sector) ||
	    record->slot >= aclb_annex_first_slot(&reader->member->geometry))
		return;
	aclb_block_lock(&block, cache, aclb_block_of(cache, record->address));
	claimed = aclb_block_holders(&block, ACLB_SLOT_CLAIMED);
	aclb_block_unlock(&block);
	if (!claimed)
		adopt(reader, &reader->ledger->cells[nr], record);
}

static void load_record(struct reader *reader, u32 nr, struct aclb_cell_record *record)
{
	struct aclb_pool *pool = reader->pool;
	struct aclb_entry *entry = pool->directory->entries[aclb_address_volume(record->address)];
	struct aclb_cell *cell = &reader->ledger->cells[nr];
	u32 page = aclb_cell_page(reader->member, cell);
	u8 inside = BIT(aclb_entry_length_at(entry, aclb_address_sector(record->address),
					     record->sectors)) - 1;
	u8 valid = inside && reader->trusted && !entry->info.in_use ? record->valid & inside : 0;

	reader->newest = max(reader->newest, record->generation);
	if (valid != record->valid || (record->dirty && !record->settled))
		aclb_member_outdate_page(reader->member, page, false);
	record->valid = valid;

	if (record->dirty && !record->settled && !data_matches(reader, nr, record)) {
		aclb_member_outdate_page(reader->member, page, true);
		return;
	}
	aclb_findings_note_cell(reader->findings, record);
	if (!record->claimed && !record->valid)
		return;
	if (inside && !(record->dirty & ~inside) && adopt(reader, cell, record))
		return;
	reader->findings->contradictory |= record->dirty;
	aclb_member_outdate_page(reader->member, page, true);
}

static bool verify(const struct aclb_member *member, const void *data, sector_t position)
{
	return aclb_ledger_verify(data, &member->geometry, member->uuid, position);
}

static void read_page(struct reader *reader, sector_t position, u32 nr, void *data)
{
	struct aclb_member *member = reader->member;
	struct aclb_cell_record record;
	bool reread = false;
	unsigned int i, j;

	for (i = 0; i < ACLB_PAGE_SECTORS; i++, nr += ACLB_SECTOR_CELLS) {
		bool sound = verify(member, data + to_bytes(i), position + i);

		/* Another page had a bad sector, or the running pool was writing this one. */
		if (!sound && !reread) {
			reread = true;
			sound = !aclb_sync_read(member, !reader->findings->damaged_sectors,
						position, data, ACLB_PAGE_BYTES) &&
				verify(member, data + to_bytes(i), position + i);
		}
		reader->findings->damaged_sectors += !sound && !reader->for_survivors;
		if (!sound && reader->ledger)
			aclb_member_outdate_page(member,
						 aclb_cell_page(member, &reader->ledger->cells[nr]),
						 true);
		for (j = 0; sound && j < ACLB_SECTOR_CELLS; j++) {
			aclb_cell_decode(data + to_bytes(i), j, &record);
			if (record.sectors && reader->for_survivors)
				load_survivor(reader, nr + j, &record);
			else if (record.sectors && reader->ledger)
				load_record(reader, nr + j, &record);
			else if (record.sectors)
				aclb_findings_note_cell(reader->findings, &record);
		}
	}
}

static void read_ledger(struct reader *reader, aclb_slot_t slot, void *scratch)
{
	const struct aclb_geometry *geometry = &reader->member->geometry;
	u32 step = min_t(u32, geometry->block_sectors, to_sector(ACLB_LEDGER_SCRATCH_BYTES)), i;
	sector_t start = aclb_slot_sector(geometry, from_slot(slot));

	for (i = 0; i < geometry->block_sectors; i += ACLB_PAGE_SECTORS) {
		if (!(i % step) &&
		    aclb_sync_read(reader->member, false, start + i, scratch, to_bytes(step)))
			memset(scratch, 0xff, to_bytes(step));
		read_page(reader, start + i, i * ACLB_SECTOR_CELLS, scratch + to_bytes(i % step));
	}
}

void aclb_ledger_inspect(struct aclb_member *member, aclb_slot_t slot, void *scratch,
			 struct aclb_findings *findings)
{
	struct reader reader = { member, findings };

	read_ledger(&reader, slot, scratch);
}

/* Give the member the ledgers that its slot table names, still empty. */
static int adopt_ledgers(struct reader *reader)
{
	struct aclb_member *member = reader->member;
	u32 left = member->slots->reading->nr_ledgers, nr;
	struct aclb_ledger *ledger;

	for (nr = 0; left; nr++) {
		struct aclb_slot *slot = aclb_slot_at(member, to_slot(nr));

		if (slot->flags != ACLB_SLOT_LEDGER)
			continue;
		left--;
		if (member->slots->log.end == aclb_max_ledgers(&member->geometry)) {
			reader->findings->contradictory = true;
			slot->flags = 0;
			continue;
		}
		ledger = aclb_ledger_create(&reader->pool->cache, GFP_KERNEL);
		if (!ledger)
			return -ENOMEM;
		aclb_member_move_slot(member, to_slot(nr), ACLB_LENT);
		aclb_ledger_attach(member, ledger, to_slot(nr));
		aclb_ledger_open(member, ledger);
		cond_resched();
	}
	return 0;
}

static int read_ledgers(void *context, unsigned int id)
{
	struct reader *reader = (struct reader *)context + id;
	struct aclb_member_log *log = &reader->member->slots->log;
	void *scratch = vmalloc(ACLB_LEDGER_SCRATCH_BYTES);
	u32 i;

	if (!scratch)
		return -ENOMEM;
	for (i = 0; i < log->end; i++) {
		reader->ledger = log->ledgers[i];
		read_ledger(reader, reader->ledger->slot, scratch);
	}
	vfree(scratch);
	return 0;
}

static bool has_warm_volume(struct aclb_pool *pool)
{
	struct aclb_entry *entry;

	aclb_for_each_entry(entry, pool->directory)
		if (!aclb_entry_is_cold(entry))
			return true;
	return false;
}

int aclb_ledgers_load(struct aclb_pool *pool, unsigned long members, bool trusted,
		      struct aclb_findings *findings)
{
	struct reader *readers = kcalloc(ACLB_MAX_MEMBERS, sizeof(*readers), GFP_KERNEL);
	struct aclb_cache *cache = &pool->cache;
	int r = readers ? 0 : -ENOMEM;
	struct aclb_member *member;
	u64 newest = 0;
	u32 i;

	aclb_for_each_member(member, &cache->members, r ? 0 : members) {
		readers[member->id] = (struct reader){
			member, &findings[member->position], pool, .trusted = trusted,
		};
		r = adopt_ledgers(&readers[member->id]);
	}
	r = r ?: aclb_in_parallel(members, read_ledgers, readers);
	for (i = 0; !r && i < ACLB_MAX_MEMBERS; i++) {
		newest = max(newest, readers[i].newest);
		readers[i].for_survivors = true;
	}
	if (!r && has_warm_volume(pool))
		r = aclb_in_parallel(members, read_ledgers, readers);
	for (i = 0; i < ACLB_NR_SHARDS; i++)
		cache->index.shards[i].generation = max(cache->index.shards[i].generation, newest);
	kfree(readers);
	return r;
}

static void drop_dirty(struct aclb_block *block, struct aclb_cell *cell, u8 mask)
{
	if (!(cell->dirty & mask))
		return;
	cell->dirty &= ~mask;
	aclb_cell_outdate(block->cache, cell, true);
}

/* A claim with no mirror was being made, and so was not acknowledged; or was being dropped. */
static void drop_lone(struct aclb_block *block)
{
	struct aclb_cell *cell, *next;

	aclb_for_each_cell(cell, block) {
		next = aclb_find_cell(block, cell->next);
		if (aclb_cells_mirror(cell, next) &&
		    (cell->flags & next->flags & ACLB_CELL_CLAIMED)) {
			drop_dirty(block, cell, ~next->dirty);
			drop_dirty(block, next, ~cell->dirty);
			cell = next;
		} else if (cell->flags & ACLB_CELL_CLAIMED) {
			aclb_cell_abandon(block, cell);
		}
	}
}

static void reconcile_block(struct aclb_block *block, bool mirrored)
{
	ACLB_DECLARE_SECTORS(decided) = {};
	ACLB_DECLARE_SECTORS(dirty) = {};
	struct aclb_cell *cell;
	struct aclb_slot *slot;

	aclb_block_touch(block);
	if (mirrored)
		drop_lone(block);
	aclb_for_each_cell(cell, block) {
		u8 overruled = aclb_cell_mask(block, cell, decided), cleaned;

		if (!(cell->flags & ACLB_CELL_PENDING))
			continue;
		cell->flags &= ~ACLB_CELL_PENDING;
		cleaned = cell->dirty & overruled & ~aclb_cell_mask(block, cell, dirty);
		block->cache->log.lone_overrules |= cleaned && !mirrored;
		drop_dirty(block, cell, cleaned);
		cell->valid |= cell->dirty & ~overruled;
		aclb_cell_add_to(block, cell, cell->dirty & ~overruled, dirty);
		if (!aclb_cells_mirror(cell, aclb_find_cell(block, cell->next)) ||
		    !(aclb_find_cell(block, cell->next)->flags & ACLB_CELL_PENDING))
			aclb_cell_add_to(block, cell, aclb_cell_all(cell), decided);
	}
	aclb_cells_forget_clean(block, ~0UL, dirty);
	aclb_for_each_copy(slot, block)
		aclb_copy_remove(block, slot, dirty);
}

static void reconcile_ledger(struct aclb_cache *cache, struct aclb_ledger *ledger, bool mirrored)
{
	struct aclb_block block;
	u32 i;

	for (i = 0; i < aclb_ledger_cells(cache->block_sectors); i++) {
		if (!(ledger->cells[i].flags & ACLB_CELL_PENDING))
			continue;
		aclb_block_lock_mapped(&block, cache,
				       aclb_block_of(cache, ledger->cells[i].address));
		reconcile_block(&block, mirrored);
		aclb_block_unlock(&block);
	}
	cond_resched();
}

void aclb_ledgers_reconcile(struct aclb_pool *pool, bool mirrored)
{
	struct aclb_member *member;
	u32 i;

	aclb_for_each_listed(member, pool->table)
		for (i = 0; i < member->slots->log.end; i++)
			reconcile_ledger(&pool->cache, member->slots->log.ledgers[i], mirrored);
}
