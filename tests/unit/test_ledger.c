// SPDX-License-Identifier: GPL-2.0-only
/* The sectors of a ledger, and a ledger's record in the slot table. */

#include "format/findings.h"
#include "harness.h"

#define POSITION	0x100000881ULL
#define SLOTS		0x05000000U
#define RECORD_BYTES	28

static const u8 uuid[ACLB_UUID_BYTES] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16 };
static u8 sector[ACLB_SECTOR_BYTES] __attribute__((aligned(8)));

static const struct aclb_cell_record example = {
	.address = 0x0807060504030208, .generation = 0x161514131211, .checksum = 0x24232221,
	.slot = 0x04333231, .sectors = 8, .valid = 0x03, .dirty = 0xf0, .claimed = true,
};

static struct aclb_geometry geometry_of(u32 block_sectors, u32 sector_bytes)
{
	struct aclb_geometry geometry;

	aclb_geometry_init(&geometry, block_sectors, sector_bytes, SLOTS);
	return geometry;
}

/* It leaves the sealed sector in @sector. */
static bool accepts(const struct aclb_cell_record *record, u32 sector_bytes)
{
	struct aclb_geometry geometry = geometry_of(128, sector_bytes);

	memset(sector, 0, sizeof(sector));
	aclb_cell_encode(sector, ACLB_SECTOR_CELLS - 1, record);
	aclb_ledger_seal(sector, uuid, POSITION);
	return aclb_ledger_verify(sector, &geometry, uuid, POSITION);
}

/* The bytes are from Documentation/format.rst, and the seal from another CRC-32C. */
static void the_layout_is_pinned(void)
{
	static const u8 record[RECORD_BYTES] = {
		0x08, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08,
		0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x00, 0x00,
		0x21, 0x22, 0x23, 0x24, 0x31, 0x32, 0x33, 0x04,
		0x08, 0x03, 0xf0, 0x01,
	};
	static const u8 seal[] = { 0xac, 0x4b, 0xfe, 0x84 };
	struct aclb_cell_record settled = example;
	u8 wanted[ACLB_SECTOR_BYTES] = {};

	memcpy(&wanted[420], record, sizeof(record));
	memcpy(&wanted[508], seal, sizeof(seal));
	EXPECT(accepts(&example, 512));
	EXPECT(!memcmp(sector, wanted, sizeof(wanted)));

	settled.settled = true;
	aclb_cell_encode(sector, 0, &settled);
	EXPECT_EQ(sector[27], 3);
	EXPECT_EQ(aclb_crc32c(ACLB_CELL_SEED, "123456789", 9), 0x1cf96d7c);
}

static void records_come_back(void)
{
	struct aclb_geometry geometry = geometry_of(512, 512);
	struct aclb_cell_record records[ACLB_SECTOR_CELLS], got;

	for (unsigned int round = 0; round < 200; round++) {
		memset(sector, 0, sizeof(sector));
		for (unsigned int nr = 0; nr < ACLB_SECTOR_CELLS; nr++) {
			struct aclb_cell_record *record = &records[nr];

			record->sectors = test_between(1, ACLB_CELL_SECTORS);
			record->address = test_random() << 9 |
					  test_between(0, 512 - record->sectors);
			record->generation = test_random() >> (64 - ACLB_GENERATION_BITS);
			record->checksum = test_random();
			record->slot = test_between(0, SLOTS - 1);
			record->claimed = test_between(0, 1);
			record->settled = test_between(0, 1);
			record->dirty = record->claimed * test_between(0, BIT(record->sectors) - 1);
			record->valid = test_between(0, BIT(record->sectors) - 1) & ~record->dirty;
			aclb_cell_encode(sector, nr, record);
		}
		aclb_ledger_seal(sector, uuid, POSITION);
		EXPECT(aclb_ledger_verify(sector, &geometry, uuid, POSITION));
		for (unsigned int nr = 0; nr < ACLB_SECTOR_CELLS; nr++) {
			const struct aclb_cell_record *put = &records[nr];

			aclb_cell_decode(sector, nr, &got);
			EXPECT(got.address == put->address && got.generation == put->generation);
			EXPECT(got.checksum == put->checksum && got.slot == put->slot);
			EXPECT(got.sectors == put->sectors && got.valid == put->valid);
			EXPECT(got.dirty == put->dirty && got.claimed == put->claimed);
			EXPECT(got.settled == put->settled);
		}
	}
}

static void a_rotted_or_misplaced_sector_is_noticed(void)
{
	struct aclb_geometry geometry = geometry_of(128, 512);
	const u8 other[ACLB_UUID_BYTES] = { 1 };

	EXPECT(accepts(&example, 512));
	EXPECT(!aclb_ledger_verify(sector, &geometry, other, POSITION));
	EXPECT(!aclb_ledger_verify(sector, &geometry, uuid, POSITION + 1));
	EXPECT(!aclb_ledger_verify(sector, &geometry, uuid, (u32)POSITION));
	for (unsigned int bit = 0; bit < 8 * ACLB_SECTOR_BYTES; bit++) {
		sector[bit / 8] ^= BIT(bit % 8);
		EXPECT(!aclb_ledger_verify(sector, &geometry, uuid, POSITION));
		sector[bit / 8] ^= BIT(bit % 8);
	}
	memset(sector, 0, sizeof(sector));
	EXPECT(!aclb_ledger_verify(sector, &geometry, uuid, POSITION));
}

static void absurd_records_are_refused(void)
{
	static const struct aclb_cell_record absurd[] = {
		{ .valid = 1 },
		{ .dirty = 1 },
		{ .claimed = true },
		{ .sectors = 9 },
		{ .sectors = 8, .address = 121 },
		{ .sectors = 3, .valid = 8 },
		{ .sectors = 3, .dirty = 8, .claimed = true },
		{ .sectors = 3, .valid = 3, .dirty = 6, .claimed = true },
		{ .sectors = 3, .dirty = 1 },
		{ .sectors = 3, .slot = SLOTS },
		{ .sectors = 3, .generation = BIT_ULL(ACLB_GENERATION_BITS) },
	}, fragments[] = {
		{ .sectors = 8, .address = 4 },
		{ .sectors = 4 },
		{ .sectors = 8, .valid = 0x0f },
		{ .sectors = 8, .dirty = 0xf0, .claimed = true },
	}, last = { .sectors = 8, .address = 120, .slot = SLOTS - 1, .valid = 0xff };

	for (size_t i = 0; i < ARRAY_SIZE(absurd); i++)
		EXPECT(!accepts(&absurd[i], 512));
	for (size_t i = 0; i < ARRAY_SIZE(fragments); i++)
		EXPECT(accepts(&fragments[i], 2048) && !accepts(&fragments[i], 4096));
	EXPECT(accepts(&last, 4096));
}

static void each_group_is_one_segment(void)
{
	for (u32 sectors = 64; sectors <= ACLB_MAX_BLOCK_SECTORS; sectors *= 2) {
		struct aclb_geometry geometry = geometry_of(sectors, 512);
		u32 each = aclb_segment_cells(sectors);

		EXPECT_EQ(aclb_ledger_cells(sectors), 128 * each);
		for (u32 nr = 0; nr < aclb_ledger_cells(sectors); nr++)
			EXPECT_EQ(aclb_cell_sector(&geometry, SLOTS - 1, nr),
				  aclb_slot_sector(&geometry, SLOTS - 1) + nr % each * 8ULL);
	}
}

static bool table_accepts(const struct aclb_geometry *geometry)
{
	u64 generation;

	aclb_records_seal(sector, uuid, 0, 1);
	return aclb_records_verify(sector, geometry, uuid, 0, &generation);
}

static void a_ledger_has_one_record(void)
{
	static const u8 wanted[40] = { 0x01, [7] = 0x04 };
	struct aclb_geometry geometry = geometry_of(128, 512);
	struct aclb_record record = { .ledger = true };

	memset(sector, 0, sizeof(sector));
	aclb_record_encode(sector, &geometry, 1, &record);
	EXPECT(!memcmp(&sector[40], wanted, sizeof(wanted)));
	EXPECT(table_accepts(&geometry));
	aclb_record_decode(sector, &geometry, 1, &record);
	EXPECT(record.ledger && !record.used && !record.block);

	/* With any other bit it is nothing, but for the one that makes it a block's. */
	for (unsigned int bit = 0; bit < 8 * sizeof(wanted); bit++) {
		sector[40 + bit / 8] ^= BIT(bit % 8);
		aclb_record_decode(sector, &geometry, 1, &record);
		EXPECT(!table_accepts(&geometry) || (bit == 63 && !record.ledger));
		sector[40 + bit / 8] ^= BIT(bit % 8);
	}
	geometry.slots = 1;
	EXPECT(!table_accepts(&geometry));
}

static void claimed_cells_are_counted(void)
{
	struct aclb_cell_record record = { .address = 100, .sectors = 8, .valid = 0xff };
	struct aclb_findings findings = {};

	aclb_findings_note_cell(&findings, &record);
	EXPECT_EQ(findings.dirty_slots, 0);
	record.claimed = true;
	aclb_findings_note_cell(&findings, &record);
	EXPECT(findings.dirty_slots == 1 && !aclb_volume_set_has(&findings.claimants, 0));
	record.valid = 0;
	record.dirty = 0x14;
	aclb_findings_note_cell(&findings, &record);
	EXPECT(findings.dirty_slots == 2 && aclb_volume_set_has(&findings.claimants, 0));
	record.address += aclb_volume_base(3) + 128;
	aclb_findings_note_cell(&findings, &record);
	EXPECT(aclb_volume_set_has(&findings.claimants, 3));
	EXPECT_EQ(findings.dirty_end, 105);
}

RUN_TESTS(TEST(the_layout_is_pinned), TEST(records_come_back),
	  TEST(a_rotted_or_misplaced_sector_is_noticed), TEST(absurd_records_are_refused),
	  TEST(each_group_is_one_segment), TEST(a_ledger_has_one_record),
	  TEST(claimed_cells_are_counted))
