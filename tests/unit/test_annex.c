// SPDX-License-Identifier: GPL-2.0-only
/*
 * The annex, the settled bits, the map of intents and the witness.  Pinned values follow
 * Documentation/format.rst, with another CRC-32C.
 */

#include "format/annex.h"
#include "format/intents.h"
#include "format/records.h"
#include "format/witness.h"
#include "harness.h"

static const u8 uuid[ACLB_UUID_BYTES] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16 };
static const u8 other_uuid[ACLB_UUID_BYTES] = { 1 };
static u8 page[ACLB_PAGE_BYTES] __attribute__((aligned(8)));

static struct aclb_geometry geometry_of(u32 block_sectors, u32 slots)
{
	struct aclb_geometry geometry;

	aclb_geometry_init(&geometry, block_sectors, ACLB_SECTOR_BYTES, slots);
	return geometry;
}

static u32 word_at(size_t offset)
{
	return le32_to_cpu(*(__le32 *)(page + offset));
}

static void flip(u32 bit)
{
	page[bit / 8] ^= BIT(bit % 8);
}

/* 11 pages of records leave a gap of 5.  The other 121 pages take 8 slots. */
static void the_annex_is_pinned(void)
{
	struct aclb_geometry geometry = geometry_of(128, 1000);

	EXPECT_EQ(aclb_intents_sector(&geometry), 2048 + 11 * 8);
	EXPECT_EQ(aclb_annex_first_slot(&geometry), 992);
	EXPECT_EQ(aclb_sheet_sector(&geometry, 31), 2048 + 15 * 8);
	EXPECT_EQ(aclb_sheet_sector(&geometry, 32), aclb_slot_sector(&geometry, 992));
	EXPECT_EQ(aclb_sheet_place(&geometry, 31), 7 * 128);
}

static void each_slot_has_its_own_checksums(void)
{
	for (int round = 0; round < 400; round++) {
		struct aclb_geometry geometry = geometry_of(64 << round % 4, test_between(2, 3000));
		u64 tail = aclb_slot_sector(&geometry, aclb_annex_first_slot(&geometry));
		u64 end = (aclb_intents_sector(&geometry) + ACLB_PAGE_SECTORS) * ACLB_SECTOR_BYTES;

		EXPECT(aclb_intents_sector(&geometry) >= aclb_page_sector(geometry.record_pages));
		for (u32 slot = 0; slot < geometry.slots; slot++) {
			u64 sheet = aclb_sheet_sector(&geometry, slot);
			u64 start = sheet * ACLB_SECTOR_BYTES +
				    aclb_sheet_place(&geometry, slot) * sizeof(__le32);

			EXPECT(start >= end);
			EXPECT(sheet < geometry.data_start || sheet >= tail);
			end = start + geometry.block_sectors * sizeof(__le32);
		}
		EXPECT(end <= aclb_slot_sector(&geometry, geometry.slots) * ACLB_SECTOR_BYTES);
	}
}

static void a_checksum_is_tied_to_its_address(void)
{
	const u64 address = 0x00c0000123456789;

	for (unsigned int i = 0; i < ACLB_SECTOR_BYTES; i++)
		page[i] = i;
	EXPECT_EQ(le32_to_cpu(aclb_sector_sum(address, page)), 0x964529f9);
	for (unsigned int bit = 0; bit < 64; bit++)
		EXPECT(aclb_sector_sum(address ^ BIT_ULL(bit), page) !=
		       aclb_sector_sum(address, page));
}

static void each_record_has_its_settled_bit(void)
{
	for (int round = 0; round < 100; round++) {
		struct aclb_geometry geometry = geometry_of(64 << round % 4, 100);
		u32 mask = test_random() & (BIT(geometry.sector_records) - 1);
		struct aclb_record record = { .valid = { 1 } };
		struct aclb_records_summary summary;

		memset(page, 0, ACLB_SECTOR_BYTES);
		for (unsigned int nr = 0; nr < geometry.sector_records; nr++) {
			record.settled = mask & BIT(nr);
			aclb_record_encode(page, &geometry, nr, &record);
		}
		aclb_records_seal(page, uuid, 0, 1);
		EXPECT_EQ(word_at(504), mask);
		EXPECT(aclb_records_summarise(page, &geometry, uuid, 0, &summary));
		EXPECT_EQ(summary.settled, mask);
		for (unsigned int nr = 0; nr < geometry.sector_records; nr++) {
			aclb_record_decode(page, &geometry, nr, &record);
			EXPECT_EQ(record.settled, mask >> nr & 1);
		}
		flip(504 * 8);
		EXPECT(!aclb_records_summarise(page, &geometry, uuid, 0, &summary));
	}
}

static void the_intents_are_pinned(void)
{
	const struct aclb_intent_map map = { { [63] = 0x0807060504030201 } };

	aclb_intents_encode(page, &map, uuid);
	EXPECT_EQ(word_at(512), 0x04030201);
	EXPECT_EQ(word_at(512 + 504), 1);
	EXPECT_EQ(word_at(512 + 508), 0xd4127e51);
	EXPECT_EQ(aclb_intent_place(2, 16), 50);
	EXPECT_EQ(aclb_intent_place(29, 11), 0);
}

/* The sectors in the mask @unsealed must read as all ones, and the others as @map. */
static void expect_intents(const struct aclb_intent_map *map, const u8 *member, u32 unsealed)
{
	struct aclb_intent_map seen;

	aclb_intents_decode(page, &seen, member);
	for (unsigned int i = 0; i < ACLB_MAP_WORDS; i++)
		EXPECT_EQ(seen.words[i], unsealed & BIT(i / 63) ? U64_MAX : map->words[i]);
}

static void damage_only_adds_intents(void)
{
	struct aclb_intent_map map;

	for (unsigned int i = 0; i < ACLB_MAP_WORDS; i++)
		map.words[i] = test_random();
	aclb_intents_encode(page, &map, uuid);
	expect_intents(&map, uuid, 0);
	expect_intents(&map, other_uuid, 0xff);
	for (int round = 0; round < 200; round++) {
		u32 bit = test_between(0, 8 * ACLB_PAGE_BYTES - 1);

		flip(bit);
		expect_intents(&map, uuid, BIT(bit / 8 / ACLB_SECTOR_BYTES));
		flip(bit);
	}
	memcpy(page + ACLB_SECTOR_BYTES, page, ACLB_SECTOR_BYTES);
	expect_intents(&map, uuid, BIT(1));
	memset(page, 0, sizeof(page));
	expect_intents(&map, uuid, 0xff);
}

static void regions_are_the_least_that_cover_a_volume(void)
{
	EXPECT_EQ(aclb_region_shift(0), 9);
	EXPECT_EQ(aclb_region_shift(1), 9);
	for (unsigned int shift = 9; shift + 10 <= ACLB_VOLUME_SHIFT; shift++) {
		EXPECT_EQ(aclb_region_shift((u64)ACLB_REGIONS << shift), shift);
		EXPECT_EQ(aclb_region_shift(((u64)ACLB_REGIONS << shift) + 1), shift + 1);
	}
}

static void the_witness_is_pinned(void)
{
	u64 number;

	aclb_witness_encode(page, uuid, 0x1817161514131211);
	EXPECT(!memcmp(page, "ACLB-WIT", 8) && !memcmp(page + 8, uuid, sizeof(uuid)));
	EXPECT_EQ(word_at(24), 0x14131211);
	EXPECT_EQ(word_at(32), 0x6f8ea2e1);
	EXPECT(aclb_witness_decode(page, uuid, &number));
	EXPECT_EQ(number, 0x1817161514131211);
}

static void a_witness_vouches_only_for_its_own_number(void)
{
	struct aclb_super super = { .witnessed = 7 };
	u64 number;

	EXPECT(aclb_witness_vouches(7, &super));
	EXPECT(!aclb_witness_vouches(6, &super) && !aclb_witness_vouches(8, &super));
	aclb_witness_encode(page, uuid, 7);
	EXPECT(!aclb_witness_decode(page, other_uuid, &number) && !number);
	for (u32 bit = 0; bit < 40 * 8; bit++) {
		flip(bit);
		EXPECT_EQ(aclb_witness_decode(page, uuid, &number), bit >= 24 * 8);
		EXPECT_EQ(number, 0);
		flip(bit);
	}

	super.witnessed = 0;
	memset(page, 0, sizeof(page));
	EXPECT(aclb_witness_decode(page, uuid, &number) && !aclb_witness_vouches(number, &super));
	flip(8 * ACLB_PAGE_BYTES - 1);
	EXPECT(!aclb_witness_decode(page, uuid, &number));
}

RUN_TESTS(TEST(the_annex_is_pinned), TEST(each_slot_has_its_own_checksums),
	  TEST(a_checksum_is_tied_to_its_address), TEST(each_record_has_its_settled_bit),
	  TEST(the_intents_are_pinned), TEST(damage_only_adds_intents),
	  TEST(regions_are_the_least_that_cover_a_volume), TEST(the_witness_is_pinned),
	  TEST(a_witness_vouches_only_for_its_own_number))
