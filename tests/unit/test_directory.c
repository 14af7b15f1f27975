// SPDX-License-Identifier: GPL-2.0-only
/* The volumes in a superblock. */

#include "format/findings.h"
#include "harness.h"

static u8 buffer[ACLB_SUPER_MAX_BYTES] __attribute__((aligned(8)));
static struct aclb_volume_info volumes[ACLB_MAX_VOLUMES];

static void random_volume(struct aclb_volume_info *info, u32 number)
{
	struct aclb_fingerprint *origin = &info->origin;

	memset(info, 0, sizeof(*info));
	info->uuid[3] = test_between(0, 255);
	snprintf(info->name, sizeof(info->name), "volume-%u", number);
	info->number = number;
	info->sectors = test_between(1, U32_MAX);
	info->sector_bytes = 1024U << test_between(0, 2);
	info->mode = test_between(0, ACLB_PASSTHROUGH);
	info->in_use = test_between(0, 1);
	origin->device_sectors = test_random();
	origin->device_number = test_between(0, U32_MAX);
	origin->nr_samples = test_between(1, ACLB_ENTRY_SAMPLES);
	origin->witnesses = test_random() >> (64 - origin->nr_samples);
	for (u32 i = 0; i < origin->nr_samples; i++) {
		origin->sector[i] = (u64)test_between(0, U32_MAX) * ACLB_SAMPLE_SECTORS;
		origin->checksum[i] = test_between(0, U32_MAX);
	}
}

/* The volumes are numbered down from the last. */
static void random_pool(struct aclb_super *super, u32 nr_volumes)
{
	*super = (struct aclb_super){
		.format = ACLB_FORMAT, .events = 1, .block_sectors = 128, .sector_bytes = 1024,
		.slots = 10, .next_serial = 1, .nr_members = 1, .nr_volumes = nr_volumes,
	};
	for (u32 i = 0; i < nr_volumes; i++)
		random_volume(&volumes[i], ACLB_MAX_VOLUMES - 1 - i);
}

static u32 encode(const struct aclb_super *super)
{
	for (u32 i = 0; i < super->nr_volumes; i++)
		aclb_volume_encode(buffer + aclb_super_entry_offset(i), &volumes[i]);
	return aclb_super_encode(buffer, super);
}

static void volumes_come_back(void)
{
	static const u32 counts[] = { 0, 1, 7, 330, 331, ACLB_MAX_VOLUMES };
	static struct aclb_super super;
	struct aclb_volume_info info;

	for (size_t round = 0; round < ARRAY_SIZE(counts); round++) {
		u32 bytes, i;

		random_pool(&super, counts[round]);
		super.settings_bytes = round % 2 ? ACLB_SETTINGS_MAX_BYTES : 0;
		bytes = encode(&super);
		EXPECT(bytes <= ACLB_SUPER_MAX_BYTES);
		EXPECT_EQ(ACLB_SUPER_BASE_BYTES + aclb_super_more_bytes(buffer),
			  max(bytes, ACLB_SUPER_BASE_BYTES));
		EXPECT_EQ(aclb_super_decode(buffer, &super), ACLB_SUPER_VALID);
		for (i = 0; aclb_super_volume(buffer, &super, i, &info); i++)
			/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): zeroed */
			EXPECT(!memcmp(&info, &volumes[i], sizeof(info)));
		EXPECT_EQ(i, counts[round]);
	}
}

static void the_first_volume_comes_first(void)
{
	static struct aclb_super super;
	struct aclb_volume_info info;

	random_pool(&super, 1);
	super.first.sectors = 80;
	encode(&super);
	EXPECT_EQ(aclb_super_decode(buffer, &super), ACLB_SUPER_VALID);
	EXPECT(aclb_super_volume(buffer, &super, 0, &info));
	EXPECT(!info.number && info.sectors == 80 && info.sector_bytes == 1024);
	EXPECT(!strcmp(info.name, ACLB_FIRST_NAME));
	EXPECT(aclb_super_volume(buffer, &super, 1, &info) && info.number == volumes[0].number);
	EXPECT(!aclb_super_volume(buffer, &super, 2, &info));
}

static void a_rotted_entry_is_noticed(void)
{
	static struct aclb_super super;

	for (int round = 0; round < 100; round++) {
		random_pool(&super, 3);
		encode(&super);
		buffer[aclb_super_entry_offset(0) + test_between(0, 3 * ACLB_VOLUME_BYTES - 1)] ^=
			BIT(test_between(0, 7));
		EXPECT_EQ(aclb_super_decode(buffer, &super), ACLB_SUPER_DAMAGED);
	}
}

static void absurd_entries_are_refused(void)
{
	static struct aclb_super super;
	struct aclb_volume_info *info = &volumes[1];

	for (int how = 0; how <= 9; how++) {
		const u32 numbers[] = { ACLB_MAX_VOLUMES - 1, ACLB_MAX_VOLUMES, 0 };

		random_pool(&super, 2);
		super.first.sectors = 80;
		if (how < 3)
			info->number = numbers[how];
		if (how == 3 || how == 4)
			info->sector_bytes = how == 3 ? 512 : 1536;
		info->sectors = how == 5 ? 0 : info->sectors;
		info->mode = how == 6 ? ACLB_PASSTHROUGH + 1 : info->mode;
		info->origin.sector[0] |= how == 7;
		info->origin.witnesses |= how == 8 ? BIT(info->origin.nr_samples) : 0;
		if (how == 9)
			memset(info->name, 'x', sizeof(info->name));
		encode(&super);
		EXPECT_EQ(aclb_super_decode(buffer, &super), ACLB_SUPER_ABSURD);
	}
}

static void a_name_is_one_word(void)
{
	static const char *const bad[] = { "", "-", ".", "..", "a b", "a/b", "a#", "a\\", "a\n" };
	static const char *const good[] = { "a", "--", "vg-lv", "a=b", "\"<$x>", "d\xc3\xa9j" };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT(!aclb_volume_name_valid(bad[i]));
	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		EXPECT(aclb_volume_name_valid(good[i]));
}

static void a_claim_needs_its_volume(void)
{
	const struct aclb_list_entry entry = { .dirty_slots = 1 };
	struct aclb_record record = { .used = true, .valid = { 1 }, .dirty = { 1 } };
	static struct aclb_super super;
	struct aclb_findings findings = {};
	struct aclb_geometry geometry;

	random_pool(&super, 1);
	encode(&super);
	aclb_super_decode(buffer, &super);
	aclb_geometry_init(&geometry, 128, 512, 10);

	record.block = aclb_volume_base(volumes[0].number) / 128;
	aclb_findings_note(&findings, &geometry, &record);
	EXPECT(!aclb_findings_hide_data(&findings, &entry, &super));
	EXPECT_EQ(findings.dirty_end, 0);
	record.block--;
	aclb_findings_note(&findings, &geometry, &record);
	EXPECT(aclb_findings_hide_data(&findings, &entry, &super));
}

RUN_TESTS(TEST(volumes_come_back), TEST(the_first_volume_comes_first),
	  TEST(a_rotted_entry_is_noticed), TEST(absurd_entries_are_refused),
	  TEST(a_name_is_one_word), TEST(a_claim_needs_its_volume))
