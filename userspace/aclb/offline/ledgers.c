// SPDX-License-Identifier: GPL-2.0-only
/* This believes the records that the module's metadata/ledger_load.c does. */

#include "ledgers.h"

#define UNPLACED	U32_MAX

struct reader {
	struct offline_pool *pool;
	unsigned int ssd;
	struct slot_table *slot_table;
	u64 *taken;				/* slots that cannot be another segment */
	u32 segments[ACLB_LEDGER_SEGMENTS];	/* the slot of each group in this ledger */
	u8 *cell_data;
};

static bool fetch(const struct offline_pool *pool, const struct cell_claim *cell, u8 *data)
{
	return device_read(&pool->ssds[cell->ssd].device, cell->position, data,
			   cell->sectors * ACLB_SECTOR_BYTES);
}

static bool matches(const struct cell_claim *cell, const u8 *data)
{
	return aclb_crc32c(ACLB_CELL_SEED, data, cell->sectors * ACLB_SECTOR_BYTES) ==
	       cell->checksum;
}

bool cell_read(const struct offline_pool *pool, const struct cell_claim *cell, u8 *data)
{
	return fetch(pool, cell, data) && matches(cell, data);
}

/* What cannot be read cannot be told from what was torn, so it counts as damage. */
static bool was_written(struct reader *reader, const struct cell_claim *cell)
{
	if (fetch(reader->pool, cell, reader->cell_data))
		return matches(cell, reader->cell_data);
	reader->slot_table->log.unreadable_cells++;
	reader->slot_table->findings.damaged_sectors++;
	return false;
}

/* A group has the slot that its first record names, if nothing else has. */
static bool place(struct reader *reader, u32 nr, u32 slot)
{
	u32 cells_each = aclb_segment_cells(reader->slot_table->geometry.block_sectors);
	u32 *segment = &reader->segments[nr / cells_each];

	if (*segment == UNPLACED && !has_bit(reader->taken, slot)) {
		add_bit(reader->taken, slot);
		*segment = slot;
	}
	return *segment == slot;
}

/* A mask of the record's sectors that its volume has. */
static u8 sectors_inside(const struct offline_volume *volume, const struct aclb_cell_record *record)
{
	u64 sector = aclb_address_sector(record->address);

	if (!volume || sector >= volume->info.sectors)
		return 0;
	return BIT(min_t(u64, record->sectors, volume->info.sectors - sector)) - 1;
}

static bool trusts_clean(const struct offline_pool *pool, const struct offline_volume *volume)
{
	return !(pool->roster.newest->flags & ACLB_SUPER_IN_USE) && !pool->roster.gone &&
	       !volume->info.in_use;
}

static void take_record(struct reader *reader, u32 nr, const struct aclb_cell_record *record)
{
	struct slot_table *slot_table = reader->slot_table;
	u32 number = aclb_address_volume(record->address);
	const struct offline_volume *volume = reader->pool->numbered[number];
	u8 inside = sectors_inside(volume, record);
	const struct cell_claim cell = {
		.address = record->address,
		.generation = record->generation,
		.position = aclb_cell_sector(&slot_table->geometry, record->slot, nr),
		.checksum = record->checksum,
		.ssd = reader->ssd,
		.sectors = record->sectors,
		.dirty = record->dirty,
	};

	if (record->dirty && !record->settled && !was_written(reader, &cell))
		return;
	aclb_findings_note_cell(&slot_table->findings, record);
	slot_table->log.claimed_cells += record->claimed;
	if (record->claimed)
		slot_table_note_held(slot_table, record->slot);
	slot_table->valid_sectors += hweight64(record->valid);
	if (record->valid || record->dirty)
		aclb_volume_set_add(&slot_table->cached, number);

	if (!record->claimed && !((record->valid & inside) && trusts_clean(reader->pool, volume)))
		return;
	if (!inside || (record->dirty & ~inside) || !place(reader, nr, record->slot))
		slot_table->log.contradictory |= record->dirty != 0;
	else if (record->claimed)
		cells_add(&reader->pool->cells, &cell);
}

static void read_ledger(struct reader *reader, struct ledger *ledger, u8 *data)
{
	const struct offline_ssd *ssd = &reader->pool->ssds[reader->ssd];
	const struct aclb_geometry *geometry = &reader->slot_table->geometry;
	u64 start = aclb_slot_sector(geometry, ledger->slot);
	struct aclb_cell_record record;

	memset(reader->segments, 0xff, sizeof(reader->segments));
	metadata_read(&ssd->device, start, geometry->block_sectors / ACLB_PAGE_SECTORS, data);
	for (u32 i = 0; i < geometry->block_sectors; i++, data += ACLB_SECTOR_BYTES) {
		if (!aclb_ledger_verify(data, geometry, ssd->supers.best.member_uuid, start + i)) {
			reader->slot_table->log.damaged_sectors++;
			reader->slot_table->findings.damaged_sectors++;
			continue;
		}
		add_bit(ledger->sound, i);
		for (u32 nr = 0; nr < ACLB_SECTOR_CELLS; nr++) {
			aclb_cell_decode(data, nr, &record);
			if (record.sectors)
				take_record(reader, i * ACLB_SECTOR_CELLS + nr, &record);
		}
	}
}

void ledgers_read(struct offline_pool *pool, unsigned int ssd)
{
	struct slot_table *slot_table = &pool->ssds[ssd].slot_table;
	u8 *data __autofree = device_buffer(ACLB_MAX_BLOCK_SECTORS * ACLB_SECTOR_BYTES);
	u8 *cell_data __autofree = device_buffer(ACLB_CELL_BYTES);
	u64 *taken __autofree = slot_bitmap(&slot_table->geometry);
	struct reader reader = { pool, ssd, slot_table, taken, .cell_data = cell_data };
	u32 most = DIV_ROUND_UP(slot_table->geometry.slots, ACLB_LEDGER_SEGMENTS);
	struct page_log *log = &slot_table->log;

	if (log->nr_ledgers > most) {
		log->nr_ledgers = most;
		log->contradictory = true;
	}
	claims_mark_slots(&pool->claims, ssd, taken);
	for (u32 i = 0; i < log->nr_ledgers; i++)
		add_bit(taken, log->ledgers[i].slot);
	for (u32 i = 0; i < log->nr_ledgers; i++)
		read_ledger(&reader, &log->ledgers[i], data);
}
