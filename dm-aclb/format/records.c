// SPDX-License-Identifier: GPL-2.0-only
/* Encoding, decoding and checking the sectors of a slot table. */

#include "records.h"

/* A record is a head word, then the valid bits, then the dirty bits. */
#define HEAD_USED	BIT_ULL(63)
#define HEAD_UNSYNCED	BIT_ULL(62)
#define HEAD_ANCHORED	BIT_ULL(61)
#define HEAD_BLOCK	(HEAD_ANCHORED - 1)

/* The whole head of a slot that is lent as a ledger. */
#define HEAD_LEDGER	(BIT_ULL(58) | 1)

/* In a bitmap of a block of the default size. */
#define USUAL_WORDS	2

struct disk_records {
	__le64 words[ACLB_RECORD_AREA / sizeof(__le64)];
	__le64 generation;
	__le32 settled;		/* a bit for each record */
	__le32 checksum;
};

static_assert(sizeof(struct disk_records) == ACLB_SECTOR_BYTES, "one sector");

static unsigned int bitmap_words(const struct aclb_geometry *geometry)
{
	return geometry->block_sectors / 64;
}

static unsigned int head_word(const struct aclb_geometry *geometry,
			      unsigned int nr)
{
	return nr * (1 + 2 * bitmap_words(geometry));
}

void aclb_record_encode(void *sector, const struct aclb_geometry *geometry,
			unsigned int nr, const struct aclb_record *record)
{
	struct disk_records *disk = sector;
	__le64 *word = &disk->words[head_word(geometry, nr)];
	unsigned int words = bitmap_words(geometry), i;

	if (record->ledger) {
		word[0] = cpu_to_le64(HEAD_LEDGER);
		return;
	}
	word[0] = cpu_to_le64(record->block | HEAD_USED |
			      (record->unsynced ? HEAD_UNSYNCED : 0) |
			      (record->anchored ? HEAD_ANCHORED : 0));
	disk->settled |= cpu_to_le32((u32)record->settled << nr);
	for (i = 0; i < words; i++) {
		word[1 + i] = cpu_to_le64(record->valid[i]);
		word[1 + words + i] = cpu_to_le64(record->dirty[i]);
	}
}

void aclb_record_decode(const void *sector, const struct aclb_geometry *geometry,
			unsigned int nr, struct aclb_record *record)
{
	const struct disk_records *disk = sector;
	const __le64 *word = &disk->words[head_word(geometry, nr)];
	unsigned int words = bitmap_words(geometry), i;
	u64 head = le64_to_cpu(word[0]);

	record->ledger = head == HEAD_LEDGER;
	record->block = record->ledger ? 0 : head & HEAD_BLOCK;
	record->used = head & HEAD_USED;
	record->unsynced = head & HEAD_UNSYNCED;
	record->anchored = head & HEAD_ANCHORED;
	record->settled = le32_to_cpu(disk->settled) >> nr & 1;
	for (i = 0; i < words; i++) {
		record->valid[i] = le64_to_cpu(word[1 + i]);
		record->dirty[i] = le64_to_cpu(word[1 + words + i]);
	}
}

static __le32 checksum(const struct disk_records *disk, const u8 *member_uuid,
		       u32 position)
{
	__le32 where = cpu_to_le32(position);
	u32 crc = aclb_crc32c(U32_MAX, member_uuid, ACLB_UUID_BYTES);

	crc = aclb_crc32c(crc, &where, sizeof(where));
	crc = aclb_crc32c(crc, disk, offsetof(struct disk_records, checksum));
	return cpu_to_le32(~crc);
}

void aclb_records_seal(void *sector, const u8 *member_uuid, u32 position,
		       u64 generation)
{
	struct disk_records *disk = sector;

	disk->generation = cpu_to_le64(generation);
	disk->checksum = checksum(disk, member_uuid, position);
}

void aclb_records_format(void *data, const u8 *member_uuid, u32 first_page, u32 pages)
{
	struct disk_records *disk = data;
	u32 i;

	memset(data, 0, (size_t)pages * ACLB_PAGE_BYTES);
	for (i = 0; i < pages * ACLB_PAGE_SECTORS; i++)
		aclb_records_seal(&disk[i], member_uuid, first_page * ACLB_PAGE_SECTORS + i, 0);
}

static bool record_sane(const struct aclb_record *record, const struct aclb_geometry *geometry)
{
	u64 valid = 0, stray = 0;
	unsigned int i;

	for (i = 0; i < bitmap_words(geometry); i++) {
		valid |= record->valid[i];
		stray |= record->dirty[i] & ~record->valid[i];
		if (geometry->grain > 1)
			stray |= aclb_fragments(record->valid[i], geometry->grain) |
				 aclb_fragments(record->dirty[i], geometry->grain);
	}
	if (stray)
		return false;
	if (!record->used)
		return !valid && !record->block && !record->unsynced && !record->anchored;
	return record->block <= div_u64(U64_MAX, geometry->block_sectors);
}

/* Inline, so that the loops over a constant number of @words are unrolled. */
static __always_inline void classify(const __le64 *word, unsigned int words,
				     struct aclb_records_summary *summary)
{
	const u64 too_far = U64_MAX / (words * 64) + 1;
	u32 clean = 0, dirty = 0, others = 0;
	unsigned int nr, i;

	for (nr = 0; nr < ACLB_RECORD_AREA / aclb_record_bytes(words * 64); nr++) {
		u64 head = le64_to_cpu(*word++), block = head ^ HEAD_USED;
		u64 all_valid = U64_MAX, all_dirty = U64_MAX, any_valid = 0, any_dirty = 0;

		for (i = 0; i < words; i++, word++) {
			all_valid &= le64_to_cpu(word[0]);
			any_valid |= le64_to_cpu(word[0]);
			all_dirty &= le64_to_cpu(word[words]);
			any_dirty |= le64_to_cpu(word[words]);
		}
		word += words;
		summary->blocks[nr] = block;
		if (block >= too_far || all_valid != U64_MAX)
			others |= (u32)!!(head | any_valid | any_dirty) << nr;
		else if (!any_dirty)
			clean |= 1U << nr;
		else if (all_dirty == U64_MAX)
			dirty |= 1U << nr;
		else
			others |= 1U << nr;
	}
	summary->clean = clean;
	summary->dirty = dirty;
	summary->others = others;
}

bool aclb_records_summarise(const void *sector, const struct aclb_geometry *geometry,
			    const u8 *member_uuid, u32 position,
			    struct aclb_records_summary *summary)
{
	u64 first_slot = (u64)position * geometry->sector_records, others;
	const struct disk_records *disk = sector;
	struct aclb_record record;

	if (disk->checksum != checksum(disk, member_uuid, position))
		return false;
	summary->generation = le64_to_cpu(disk->generation);
	summary->settled = le32_to_cpu(disk->settled);
	if (bitmap_words(geometry) == USUAL_WORDS)
		classify(disk->words, USUAL_WORDS, summary);
	else
		classify(disk->words, bitmap_words(geometry), summary);

	for (others = summary->others; others; others &= others - 1) {
		aclb_record_decode(sector, geometry, __ffs64(others), &record);
		if (!record_sane(&record, geometry))
			return false;
	}
	return !(summary->clean | summary->dirty | summary->others) ||
	       first_slot + fls64(summary->clean | summary->dirty | summary->others) <=
	       geometry->slots;
}

bool aclb_records_verify(const void *sector, const struct aclb_geometry *geometry,
			 const u8 *member_uuid, u32 position, u64 *generation)
{
	struct aclb_records_summary summary;

	if (!aclb_records_summarise(sector, geometry, member_uuid, position, &summary))
		return false;
	*generation = summary.generation;
	return true;
}
