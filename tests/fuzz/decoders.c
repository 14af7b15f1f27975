// SPDX-License-Identifier: GPL-2.0-only
/*
 * A libFuzzer target for everything in dm-aclb/format/ that reads a disk.
 *
 * An input is two bytes and a list of edits to a sound pool.
 * The checksums are then made right again, unless the first byte says not to, and
 * whatever the decoders accept must keep the promises that their callers rely on.
 */

#include <stdalign.h>

#include "format/annex.h"
#include "format/findings.h"
#include "format/identity.h"
#include "format/intents.h"
#include "format/roster.h"
#include "format/witness.h"

#define SEATS		4
#define SLOTS		100
#define WITNESSED	77

/* From Documentation/format.rst. */
#define SETTINGS_BYTES_AT	84
#define BODY_CHECKSUM_AT	88
#define NR_VOLUMES_AT		92
#define CHECKSUM_AT		508
#define GENERATION_AT		496

/* The first byte of an input; the second has two bits for each seat's content. */
#define KEEP_CHECKSUMS	0x80
#define SEAT_COUNT	0x03

struct edit {
	u8 disks;	/* a mask, and one of the bits below, or none for the superblock */
	u8 offset[2];
	u8 value;
};

#define EDIT_TABLE	BIT(SEATS)
#define EDIT_LEDGER	BIT(SEATS + 1)
#define EDIT_INTENTS	BIT(SEATS + 2)
#define EDIT_WITNESS	BIT(SEATS + 3)

struct disk {
	alignas(8) u8 super[ACLB_SUPER_MAX_BYTES];
	u8 table[ACLB_SECTOR_BYTES];
	u8 ledger[ACLB_SECTOR_BYTES];	/* stands for the last sector of every ledger */
	u8 intents[ACLB_PAGE_BYTES];
	u8 witness[ACLB_PAGE_BYTES];
};

static const struct aclb_intent_map intents = { { 0x5, [ACLB_MAP_WORDS - 1] = 0x80 } };
static struct disk disks[SEATS];
static struct aclb_member_info infos[SEATS];

static u64 last_sector(const struct aclb_geometry *geometry, u32 slot)
{
	return aclb_slot_sector(geometry, slot + 1) - 1;
}

static void make_ledger(struct disk *disk, const struct aclb_geometry *geometry, const u8 *uuid)
{
	const struct aclb_record record = { .ledger = true };
	const struct aclb_cell_record cell = {
		.address = 1016, .generation = 9, .slot = 2, .sectors = 8, .dirty = 0xff,
		.claimed = true,
	};

	aclb_record_encode(disk->table, geometry, 1, &record);
	memset(disk->ledger, 0, sizeof(disk->ledger));
	aclb_cell_encode(disk->ledger, 0, &cell);
	aclb_ledger_seal(disk->ledger, uuid, last_sector(geometry, 1));
}

static void make_disk(struct disk *disk, unsigned int serial, unsigned int nr_members)
{
	struct aclb_record record = { .block = 7, .valid = { 0xffff }, .dirty = { 0xff00 } };
	struct aclb_super super = {
		.member_uuid = { serial + 1 },
		.events = 5,
		.format = ACLB_FORMAT,
		.serial = serial,
		.block_sectors = 128,
		.sector_bytes = ACLB_SECTOR_BYTES,
		.slots = SLOTS,
		.flags = ACLB_SUPER_IN_USE,
		.next_serial = nr_members,
		.witnessed = WITNESSED,
		.first.sectors = 32768,
		.first.in_use = true,
		.first.origin = { .device_sectors = 32768, .nr_samples = 2, .witnesses = 3 },
		.nr_members = nr_members,
		.nr_volumes = 1,
	};
	const struct aclb_volume_info volume = {
		.sectors = 32768, .origin = super.first.origin, .name = "a", .number = 1,
		.sector_bytes = ACLB_SECTOR_BYTES,
	};
	struct aclb_geometry geometry;

	for (unsigned int i = 0; i < nr_members; i++)
		super.members[i] = (struct aclb_list_entry){ { i + 1 }, ACLB_ACTIVE, 1, 0 };
	aclb_volume_encode(disk->super + aclb_super_entry_offset(0), &volume);
	aclb_super_encode(disk->super, &super);

	aclb_geometry_init(&geometry, super.block_sectors, super.sector_bytes, SLOTS);
	memset(disk->table, 0, sizeof(disk->table));
	aclb_record_encode(disk->table, &geometry, 0, &record);
	make_ledger(disk, &geometry, super.member_uuid);
	aclb_records_seal(disk->table, super.member_uuid, 0, 1);
	aclb_intents_encode(disk->intents, &intents, super.member_uuid);
	aclb_witness_encode(disk->witness, super.pool_uuid, WITNESSED);
}

static void apply(const struct edit *edit)
{
	unsigned int offset = edit->offset[0] | edit->offset[1] << 8;

	for (unsigned int i = 0; i < SEATS; i++) {
		if (!(edit->disks & BIT(i)))
			continue;
		if (edit->disks & EDIT_TABLE)
			disks[i].table[offset % ACLB_SECTOR_BYTES] = edit->value;
		else if (edit->disks & EDIT_LEDGER)
			disks[i].ledger[offset % ACLB_SECTOR_BYTES] = edit->value;
		else if (edit->disks & EDIT_INTENTS)
			disks[i].intents[offset % ACLB_PAGE_BYTES] = edit->value;
		else if (edit->disks & EDIT_WITNESS)
			disks[i].witness[offset % ACLB_PAGE_BYTES] = edit->value;
		else
			disks[i].super[offset % aclb_super_entry_offset(2)] = edit->value;
	}
}

static void store_checksum(u8 *place, const u8 *data, size_t bytes)
{
	*(__le32 *)place = cpu_to_le32(~aclb_crc32c(U32_MAX, data, bytes));
}

static void fix_superblock(u8 *super)
{
	u32 settings_bytes = le32_to_cpu(*(__le32 *)(super + SETTINGS_BYTES_AT));
	u32 nr_volumes = le32_to_cpu(*(__le32 *)(super + NR_VOLUMES_AT));

	if (settings_bytes <= ACLB_SETTINGS_MAX_BYTES && nr_volumes <= ACLB_MAX_VOLUMES)
		store_checksum(super + BODY_CHECKSUM_AT, super + ACLB_SECTOR_BYTES,
			       aclb_super_entry_offset(nr_volumes) - ACLB_SECTOR_BYTES +
			       settings_bytes);
	store_checksum(super + CHECKSUM_AT, super, CHECKSUM_AT);
}

/* aclb recover writes back what it has read. */
static void try_encoding(const u8 *buffer, const struct aclb_super *super)
{
	static struct disk scratch;
	struct aclb_volume_info volume;
	struct aclb_super again;

	for (u32 i = 0; i < super->nr_volumes; i++) {
		aclb_volume_decode(buffer + aclb_super_entry_offset(i), &volume);
		aclb_volume_encode(scratch.super + aclb_super_entry_offset(i), &volume);
	}
	assert(aclb_super_encode(scratch.super, super) <= ACLB_SUPER_MAX_BYTES);
	assert(aclb_super_decode(scratch.super, &again) == ACLB_SUPER_VALID);
	assert(again.witnessed == super->witnessed);
	assert(again.events == super->events && again.nr_members == super->nr_members);
}

/* Its data is read by whole sectors of the pool, and put in a buffer of one block. */
static void try_cell(const struct aclb_cell_record *cell, u32 nr,
		     const struct aclb_geometry *geometry)
{
	u64 start = aclb_cell_sector(geometry, cell->slot, nr);

	assert(cell->sectors <= ACLB_CELL_SECTORS && !(cell->sectors % geometry->grain));
	assert(!(cell->address % geometry->grain));
	assert(cell->address % geometry->block_sectors + cell->sectors <= geometry->block_sectors);
	assert(start >= geometry->data_start &&
	       start + cell->sectors <= aclb_slot_sector(geometry, geometry->slots));
	assert(!((cell->valid | cell->dirty) >> cell->sectors) && !(cell->valid & cell->dirty));
	assert(cell->generation < BIT_ULL(ACLB_GENERATION_BITS));
}

static void try_ledger(u8 *sector, u32 slot, const struct aclb_geometry *geometry, const u8 *uuid,
		       bool fix, struct aclb_findings *findings)
{
	u32 first = aclb_ledger_cells(geometry->block_sectors) - ACLB_SECTOR_CELLS;
	u64 position = last_sector(geometry, slot);
	u8 again[ACLB_SECTOR_BYTES] = {};
	struct aclb_cell_record cell;

	if (fix)
		aclb_ledger_seal(sector, uuid, position);
	if (!aclb_ledger_verify(sector, geometry, uuid, position)) {
		findings->damaged_sectors++;
		return;
	}
	for (unsigned int nr = 0; nr < ACLB_SECTOR_CELLS; nr++) {
		aclb_cell_decode(sector, nr, &cell);
		assert(cell.claimed ? cell.sectors : !cell.dirty);
		if (!cell.sectors)
			continue;
		try_cell(&cell, first + nr, geometry);
		aclb_findings_note_cell(findings, &cell);
		aclb_cell_encode(again, nr, &cell);
	}
	aclb_ledger_seal(again, uuid, position);
	assert(aclb_ledger_verify(again, geometry, uuid, position));
}

/* It lies within the member, and over neither the slot table nor a slot that is left. */
static void try_annex(const struct aclb_geometry *geometry)
{
	u32 first = aclb_annex_first_slot(geometry);
	const u64 places[] = {
		aclb_intents_sector(geometry), aclb_sheet_sector(geometry, 0),
		aclb_sheet_sector(geometry, geometry->slots - 1),
	};

	assert(first <= geometry->slots);
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		assert(places[i] >= aclb_page_sector(geometry->record_pages));
		assert(places[i] < geometry->data_start ||
		       places[i] >= aclb_slot_sector(geometry, first));
		assert(places[i] < aclb_slot_sector(geometry, geometry->slots));
	}
}

/* Damage may add intents but takes none away, and makes a witness vouch for no one new. */
static void try_intents_and_witness(const struct disk *disk, const struct aclb_super *super)
{
	struct aclb_intent_map map;
	u64 number;

	aclb_intents_decode(disk->intents, &map, super->member_uuid);
	for (unsigned int i = 0; i < ACLB_MAP_WORDS; i++)
		assert(map.words[i] == intents.words[i] || map.words[i] == U64_MAX);
	if (!aclb_witness_decode(disk->witness, super->pool_uuid, &number))
		assert(!number);
	assert(!aclb_witness_vouches(number, super) || super->witnessed == WITNESSED);
}

static void try_table(struct disk *disk, const struct aclb_super *super, bool fix,
		      struct aclb_findings *findings)
{
	u8 *sector = disk->table;
	struct aclb_geometry geometry;
	struct aclb_record record;
	u64 generation;

	aclb_geometry_init(&geometry, super->block_sectors, super->sector_bytes, super->slots);
	assert(geometry.data_start >= aclb_page_sector(geometry.record_pages));
	assert(aclb_slots_that_fit(super->block_sectors,
				   aclb_slot_sector(&geometry, super->slots)) == super->slots);
	try_annex(&geometry);
	if (fix)
		aclb_records_seal(sector, super->member_uuid, 0,
				  le64_to_cpu(*(__le64 *)(sector + GENERATION_AT)));
	if (!aclb_records_verify(sector, &geometry, super->member_uuid, 0, &generation)) {
		findings->damaged_sectors++;
		return;
	}

	for (unsigned int nr = 0; nr < geometry.sector_records; nr++) {
		aclb_record_decode(sector, &geometry, nr, &record);
		if (aclb_findings_note(findings, &geometry, &record))
			assert(record.used && nr < super->slots);
		for (unsigned int i = 0; i < super->block_sectors / 64; i++)
			assert(!(record.dirty[i] & ~record.valid[i]));
		if (!record.ledger)
			continue;
		assert(!record.used && nr < super->slots);
		try_ledger(disk->ledger, nr, &geometry, super->member_uuid, fix, findings);
	}
	assert(findings->dirty_end <= ACLB_MAX_ORIGIN_SECTORS);
}

static void try_origin(const struct aclb_super *super, u8 readable)
{
	static const u8 samples[ACLB_MAX_SAMPLES * ACLB_SAMPLE_BYTES];
	struct aclb_candidate candidate = {
		.sectors = 32768,
		.readable = readable & (BIT(min(super->first.origin.nr_samples, 3U)) - 1),
		.samples = samples,
	};
	unsigned int proof;

	aclb_origin_match(&super->first, &candidate, &proof);
	assert(proof <= super->first.origin.nr_samples);
}

static void try_roster(unsigned int count, const struct aclb_findings *findings, u8 readable)
{
	struct aclb_roster roster;
	unsigned int damaged = 0;

	if (aclb_roster_decide(&roster, infos, count)) {
		assert(roster.culprit < count);
		return;
	}
	if (!roster.newest)
		return;

	assert(roster.gone_dirty <= roster.gone && roster.gone <= count);
	for (unsigned int i = 0; i < count; i++) {
		if (&infos[i].super == roster.newest)
			assert(infos[i].entry.role != ACLB_FAILED);
		if (infos[i].joins || infos[i].entry.role == ACLB_FAILED)
			continue;
		assert(infos[i].content == ACLB_FOUND_SUPER);
		assert(infos[i].super.block_sectors == roster.newest->block_sectors);
		damaged += aclb_findings_hide_data(&findings[i], &infos[i].entry, roster.newest);
	}
	if (aclb_roster_loses_data(&roster, damaged))
		assert(aclb_roster_loss_cause(&roster, damaged));
	if (aclb_roster_drops_lone(&roster, damaged))
		assert(!roster.gone_dirty);
	if (aclb_super_may_be_dirty(roster.newest))
		try_origin(roster.newest, readable);
}

/* libFuzzer chooses the symbol, which is not in this project's style. */
int try_input(const u8 *data, size_t bytes) __asm__("LLVMFuzzerTestOneInput");

int try_input(const u8 *data, size_t bytes)
{
	struct aclb_findings findings[SEATS] = {};
	unsigned int count;
	bool fix;

	if (bytes < 2)
		return 0;
	count = (data[0] & SEAT_COUNT) + 1;
	fix = !(data[0] & KEEP_CHECKSUMS);
	for (unsigned int i = 0; i < count; i++)
		make_disk(&disks[i], i, count);
	for (size_t at = 2; at + sizeof(struct edit) <= bytes; at += sizeof(struct edit))
		apply((const struct edit *)(data + at));

	memset(infos, 0, sizeof(infos));
	for (unsigned int i = 0; i < count; i++) {
		struct aclb_member_info *info = &infos[i];

		info->content = ACLB_FOUND_SUPER - (data[1] >> 2 * i & 3);
		if (info->content != ACLB_FOUND_SUPER)
			continue;
		if (fix)
			fix_superblock(disks[i].super);
		if (aclb_super_decode(disks[i].super, &info->super) != ACLB_SUPER_VALID) {
			info->content = ACLB_FOUND_UNREADABLE;
			continue;
		}
		try_encoding(disks[i].super, &info->super);
		try_table(&disks[i], &info->super, fix, &findings[i]);
		try_intents_and_witness(&disks[i], &info->super);
	}
	try_roster(count, findings, data[0] >> 2);
	return 0;
}
