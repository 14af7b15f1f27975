// SPDX-License-Identifier: GPL-2.0-only
/* The layout, the slot table's sectors and the superblock. */

#include "format/identity.h"
#include "format/records.h"
#include "format/super.h"
#include "harness.h"

static const u8 uuid[ACLB_UUID_BYTES] = { 1, 2, 3, 4 };
static u64 buffer[ACLB_SUPER_MAX_BYTES / sizeof(u64)];

static u32 random_block_sectors(void)
{
	return ACLB_MIN_BLOCK_SECTORS << test_between(0, 3);
}

static void crc_is_castagnoli(void)
{
	EXPECT_EQ(~aclb_crc32c(U32_MAX, "123456789", 9), 0xe3069283);
}

static void geometry_is_as_documented(void)
{
	static const u32 per_sector[] = { 20, 12, 6, 3 };
	struct aclb_geometry geometry;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(per_sector); i++) {
		aclb_geometry_init(&geometry, 64U << i, 512, 1);
		EXPECT_EQ(geometry.sector_records, per_sector[i]);
	}
	aclb_geometry_init(&geometry, 128, 512, aclb_slots_that_fit(128, 2097152));
	EXPECT_EQ(geometry.slots, 16357);
	EXPECT_EQ(geometry.record_pages, 171);
	EXPECT_EQ(geometry.data_start, 3456);
}

static void slots_fill_the_device(void)
{
	struct aclb_geometry geometry;
	unsigned int i;

	for (i = 0; i < 2000; i++) {
		u64 sectors = ACLB_MIN_MEMBER_SECTORS + (test_random() >> test_between(28, 63));
		u32 block_sectors = random_block_sectors();
		u32 slots = aclb_slots_that_fit(block_sectors, sectors);

		aclb_geometry_init(&geometry, block_sectors, 512, slots);
		EXPECT(slots > 0);
		EXPECT(aclb_slot_sector(&geometry, slots) <= sectors);
		EXPECT(aclb_page_sector(geometry.record_pages) <= geometry.data_start);
		EXPECT((u64)geometry.record_pages * aclb_page_records(&geometry) >= slots);
		EXPECT_EQ(geometry.data_start % block_sectors, 0);

		aclb_geometry_init(&geometry, block_sectors, 512, slots + 1);
		EXPECT(aclb_slot_sector(&geometry, slots + 1) > sectors);
	}
	EXPECT_EQ(aclb_slots_that_fit(128, U64_MAX), ACLB_MAX_SLOTS);
}

static struct aclb_record random_record(const struct aclb_geometry *geometry)
{
	struct aclb_record record = { .used = true, .unsynced = test_between(0, 1) };
	unsigned int i;

	record.anchored = test_between(0, 1);
	record.block = test_random() % (ACLB_MAX_ORIGIN_SECTORS / geometry->block_sectors);
	for (i = 0; i < geometry->block_sectors / 64; i++) {
		record.valid[i] = test_random();
		record.dirty[i] = record.valid[i] & test_random();
	}
	return record;
}

static void records_come_back(void)
{
	struct aclb_record written[20], read;
	struct aclb_geometry geometry;
	unsigned int round, nr;
	u64 generation;

	for (round = 0; round < 200; round++) {
		aclb_geometry_init(&geometry, random_block_sectors(), 512, 1000);
		memset(buffer, 0, ACLB_SECTOR_BYTES);
		memset(written, 0, sizeof(written));
		for (nr = 0; nr < geometry.sector_records; nr++) {
			if (!test_between(0, 3))
				continue;
			written[nr] = random_record(&geometry);
			aclb_record_encode(buffer, &geometry, nr, &written[nr]);
		}
		aclb_records_seal(buffer, uuid, 7, round);

		EXPECT(aclb_records_verify(buffer, &geometry, uuid, 7, &generation));
		EXPECT_EQ(generation, round);
		for (nr = 0; nr < geometry.sector_records; nr++) {
			memset(&read, 0, sizeof(read));
			aclb_record_decode(buffer, &geometry, nr, &read);
			EXPECT_EQ(read.block, written[nr].block);
			EXPECT_EQ(read.used, written[nr].used);
			EXPECT_EQ(read.unsynced, written[nr].unsynced);
			EXPECT_EQ(read.anchored, written[nr].anchored);
			EXPECT(!memcmp(read.valid, written[nr].valid, sizeof(read.valid)));
			EXPECT(!memcmp(read.dirty, written[nr].dirty, sizeof(read.dirty)));
		}
	}
}

static bool sealed_record_passes(const struct aclb_geometry *geometry,
				 const struct aclb_record *record, u32 position)
{
	u64 generation;

	memset(buffer, 0, ACLB_SECTOR_BYTES);
	aclb_record_encode(buffer, geometry, 0, record);
	aclb_records_seal(buffer, uuid, position, 1);
	return aclb_records_verify(buffer, geometry, uuid, position, &generation);
}

static void flip(unsigned int bit)
{
	((u8 *)buffer)[bit / 8] ^= 1U << (bit % 8);
}

static void a_rotted_or_misplaced_sector_is_noticed(void)
{
	static const u8 other[ACLB_UUID_BYTES] = { 9 };
	struct aclb_geometry geometry;
	struct aclb_record record;
	unsigned int bit;
	u64 generation;

	aclb_geometry_init(&geometry, 128, 512, 1000);
	record = random_record(&geometry);
	EXPECT(sealed_record_passes(&geometry, &record, 3));
	EXPECT(!aclb_records_verify(buffer, &geometry, uuid, 4, &generation));
	EXPECT(!aclb_records_verify(buffer, &geometry, other, 3, &generation));
	for (bit = 0; bit < ACLB_SECTOR_BYTES * 8; bit++) {
		flip(bit);
		EXPECT(!aclb_records_verify(buffer, &geometry, uuid, 3, &generation));
		flip(bit);
	}
	memset(buffer, 0, ACLB_SECTOR_BYTES);
	EXPECT(!aclb_records_verify(buffer, &geometry, uuid, 0, &generation));
}

static void absurd_records_are_refused(void)
{
	struct aclb_record record = { .valid = { 1 }, .dirty = { 1 } };
	struct aclb_geometry geometry;

	aclb_geometry_init(&geometry, 128, 512, 24);
	EXPECT(sealed_record_passes(&geometry, &record, 1));
	EXPECT(!sealed_record_passes(&geometry, &record, 2));	/* no such slot */
	record.dirty[0] = 3;
	EXPECT(!sealed_record_passes(&geometry, &record, 1));
	record.dirty[0] = 1;

	aclb_geometry_init(&geometry, 128, 4096, 24);
	EXPECT(!sealed_record_passes(&geometry, &record, 1));	/* part of a sector */
	record.valid[0] = 0xff00ff;
	record.dirty[0] = 0xff;
	EXPECT(sealed_record_passes(&geometry, &record, 1));
	record.block = U64_MAX / 128;
	EXPECT(sealed_record_passes(&geometry, &record, 1));
	record.block++;
	EXPECT(!sealed_record_passes(&geometry, &record, 1));
}

static void random_super(struct aclb_super *super)
{
	unsigned int i;

	memset(super, 0, sizeof(*super));
	super->pool_uuid[5] = 5;
	super->format = test_between(1, ACLB_FORMAT);
	super->events = test_between(1, U32_MAX);
	super->block_sectors = random_block_sectors();
	super->sector_bytes = 512U << test_between(0, 3);
	super->slots = test_between(1, ACLB_MAX_SLOTS);
	super->flags = test_between(0, 15);
	super->witnessed = test_random();
	super->serial = test_between(0, 99);
	super->next_serial = 100;
	super->wear_bytes = test_random();
	super->first.sectors = test_between(1, U32_MAX);
	super->first.in_use = super->format > 1 ? test_between(0, 1) :
						  super->flags & ACLB_SUPER_IN_USE;
	aclb_volume_set_add(&super->volumes, 0);
	super->name[0] = 'x';
	super->settings_bytes = test_between(0, 5000);

	super->first.origin.device_sectors = test_random();
	super->first.origin.device_number = test_between(0, U32_MAX);
	super->first.origin.nr_samples = test_between(1, ACLB_MAX_SAMPLES);
	super->first.origin.witnesses = test_random() >> (64 - super->first.origin.nr_samples);
	for (i = 0; i < super->first.origin.nr_samples; i++) {
		super->first.origin.sector[i] = (u64)test_between(0, U32_MAX) * ACLB_SAMPLE_SECTORS;
		super->first.origin.checksum[i] = test_between(0, U32_MAX);
	}

	super->nr_members = test_between(2, ACLB_MAX_MEMBERS);
	for (i = 1; i < super->nr_members; i++) {
		super->members[i].uuid[0] = i;
		super->members[i].role = test_between(0, ACLB_NR_ROLES - 1);
		super->members[i].dirty_slots = test_between(0, U32_MAX);
	}
}

static void superblocks_come_back(void)
{
	static struct aclb_super written, read;
	unsigned int round;

	for (round = 0; round < 200; round++) {
		u32 bytes;

		random_super(&written);
		bytes = aclb_super_encode(buffer, &written);
		EXPECT_EQ(bytes % ACLB_PAGE_BYTES, 0);
		EXPECT(bytes >= ACLB_PAGE_BYTES + written.settings_bytes);
		EXPECT_EQ(aclb_super_decode(buffer, &read), ACLB_SUPER_VALID);
		/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both were zeroed */
		EXPECT(!memcmp(&read, &written, sizeof(read)));
	}
}

static void a_newborn_is_one_sector(void)
{
	static struct aclb_super super;
	unsigned int i;

	random_super(&super);
	super.events = 0;
	memset(buffer, 0xff, sizeof(buffer));
	EXPECT_EQ(aclb_super_encode(buffer, &super), ACLB_PAGE_BYTES);
	for (i = ACLB_SECTOR_BYTES; i < ACLB_PAGE_BYTES; i++)
		EXPECT_EQ(((u8 *)buffer)[i], 0);
	EXPECT_EQ(aclb_super_decode(buffer, &super), ACLB_SUPER_VALID);
	EXPECT_EQ(super.nr_members, 0);
}

static void a_rotted_superblock_is_noticed(void)
{
	static struct aclb_super super, read;
	unsigned int round;

	random_super(&super);
	aclb_super_encode(buffer, &super);
	for (round = 0; round < 1000; round++) {
		u32 bit = test_between(0, (ACLB_PAGE_BYTES + super.settings_bytes) * 8 - 1);

		flip(bit);
		EXPECT_EQ(aclb_super_decode(buffer, &read),
			  bit < 64 ? ACLB_SUPER_FOREIGN : ACLB_SUPER_DAMAGED);
		flip(bit);
	}
}

static void spoil(struct aclb_super *super, unsigned int how)
{
	u32 *const fields[] = {
		&super->block_sectors, &super->block_sectors, &super->sector_bytes,
		&super->sector_bytes, &super->slots, &super->slots, &super->flags,
		&super->serial, &super->next_serial, &super->nr_members,
	};
	static const u32 values[] = { 96, 1024, 256, 8192, 0, U32_MAX, 16, 100, U32_MAX, 0 };

	if (how < ARRAY_SIZE(fields))
		*fields[how] = values[how];
	super->events |= how == 10 ? BIT_ULL(63) : 0;
	super->first.origin.sector[0] |= how == 11 ? 1 : how == 12 ? BIT_ULL(60) : 0;
	if (how == 13)
		super->members[0].role = ACLB_FAILED;
	if (how == 14)
		super->members[1].role = ACLB_NR_ROLES;
	if (how == 15)
		super->members[1].uuid[0] = 0;
	if (how == 16)
		super->first.sectors = ACLB_MAX_ORIGIN_SECTORS + 1;
	if (how == 17)
		memset(super->name, 'x', sizeof(super->name));
}

static void absurd_superblocks_are_refused(void)
{
	static struct aclb_super super;
	unsigned int how;

	for (how = 0; how <= 17; how++) {
		random_super(&super);
		spoil(&super, how);
		aclb_super_encode(buffer, &super);
		EXPECT_EQ(aclb_super_decode(buffer, &super), ACLB_SUPER_ABSURD);
	}
}

/* Set a byte of the header, and make its checksum right again. */
static enum aclb_super_verdict with_header_byte(struct aclb_super *super, size_t offset, u8 byte)
{
	__le32 checksum;

	random_super(super);
	aclb_super_encode(buffer, super);
	((u8 *)buffer)[offset] = byte;
	checksum = cpu_to_le32(~aclb_crc32c(U32_MAX, buffer, 508));
	memcpy((u8 *)buffer + 508, &checksum, sizeof(checksum));
	return aclb_super_decode(buffer, super);
}

static void only_compatible_features_are_ignored(void)
{
	static struct aclb_super super;

	EXPECT_EQ(with_header_byte(&super, 16, 4), ACLB_SUPER_VALID);
	EXPECT_EQ(with_header_byte(&super, 24, 0x1f), ACLB_SUPER_TOO_NEW);
	EXPECT_EQ(super.unknown_features, 0x10);
	EXPECT_EQ(with_header_byte(&super, 8, ACLB_FORMAT + 1), ACLB_SUPER_TOO_NEW);
	EXPECT_EQ(with_header_byte(&super, 87, 1), ACLB_SUPER_ABSURD);	/* settings */
}

static void formatted_pages_are_sound_and_free(void)
{
	struct aclb_geometry geometry;
	struct aclb_record record;
	u64 generation;

	aclb_geometry_init(&geometry, 128, 512, 1000);
	memset(buffer, 0xff, sizeof(buffer));
	aclb_records_format(buffer, uuid, 3, 2);
	for (u32 i = 0; i < 2 * ACLB_PAGE_SECTORS; i++) {
		const u8 *sector = (u8 *)buffer + i * ACLB_SECTOR_BYTES;

		EXPECT(aclb_records_verify(sector, &geometry, uuid, 3 * ACLB_PAGE_SECTORS + i,
					   &generation));
		aclb_record_decode(sector, &geometry, 0, &record);
		EXPECT(!record.used && !generation);
	}
}

static void witnesses_last_and_are_not_zeroes(void)
{
	static const u8 samples[4][ACLB_SAMPLE_BYTES] = { { 1 }, { 0 }, { 2 }, { 3 } };
	const struct aclb_candidate origin = { 1000, 7, 0xe, samples };
	/* The first is unreadable, so the others move up. */
	static const struct { u64 lasting, witnesses; } cases[] = {
		{ U64_MAX, 0x6 }, { 0x7, 0x2 }, { 0x3, 0x1 }, { 0x1, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct aclb_fingerprint print = { .nr_samples = 4, .sector = { 0, 8, 16, 24 } };

		aclb_fingerprint_fill(&print, &origin, cases[i].lasting);
		EXPECT_EQ(print.witnesses, cases[i].witnesses);
		EXPECT(print.nr_samples == 3 && print.sector[2] == 24);
		EXPECT_EQ(print.checksum[2], aclb_sample_checksum(samples, 3));
		EXPECT(print.device_sectors == 1000 && print.device_number == 7);
	}
}

static void only_an_unreadable_origin_cannot_be_accepted(void)
{
	EXPECT(!aclb_origin_refused(ACLB_ORIGIN_SAME, true, false));
	EXPECT(!aclb_origin_refused(ACLB_ORIGIN_WRITTEN, false, false));
	EXPECT(aclb_origin_refused(ACLB_ORIGIN_WRITTEN, true, false));
	EXPECT(!aclb_origin_refused(ACLB_ORIGIN_WRITTEN, true, true));
	EXPECT(aclb_origin_refused(ACLB_ORIGIN_WRONG, false, false));
	EXPECT(!aclb_origin_refused(ACLB_ORIGIN_WRONG, true, true));
	EXPECT(aclb_origin_refused(ACLB_ORIGIN_UNREADABLE, false, true));
}

RUN_TESTS(TEST(crc_is_castagnoli), TEST(geometry_is_as_documented),
	  TEST(slots_fill_the_device), TEST(records_come_back),
	  TEST(a_rotted_or_misplaced_sector_is_noticed), TEST(absurd_records_are_refused),
	  TEST(superblocks_come_back), TEST(a_newborn_is_one_sector),
	  TEST(a_rotted_superblock_is_noticed), TEST(absurd_superblocks_are_refused),
	  TEST(only_compatible_features_are_ignored), TEST(formatted_pages_are_sound_and_free),
	  TEST(witnesses_last_and_are_not_zeroes),
	  TEST(only_an_unreadable_origin_cannot_be_accepted))
