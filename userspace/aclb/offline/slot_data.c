// SPDX-License-Identifier: GPL-2.0-only
/* A sector of the volume is judged as a whole, so that none is pieced together from two writes. */

#include "format/annex.h"
#include "slot_data.h"

#define BLOCK_BYTES	((size_t)ACLB_MAX_BLOCK_SECTORS * ACLB_SECTOR_BYTES)

/* One claim on the block that is being read. */
struct copy {
	const struct claim *claim;
	const struct offline_ssd *ssd;
	const __le32 *sums;	/* NULL if it has none, or they cannot be read */
	unsigned int grain;
	u64 *damaged;
};

void slot_reader_init(struct slot_reader *reader, const struct offline_pool *pool, bool every_copy)
{
	*reader = (struct slot_reader){
		.pool = pool,
		.every_copy = every_copy,
		.scratch = device_buffer(BLOCK_BYTES),
		.sheet = device_buffer(ACLB_PAGE_BYTES),
		.data = allocate(BLOCK_BYTES),
	};
}

void slot_reader_free(struct slot_reader *reader)
{
	free(reader->scratch);
	free(reader->sheet);
	free(reader->data);
}

static bool fetch(struct slot_reader *reader, const struct copy *copy, size_t first, size_t count)
{
	u64 start = aclb_slot_sector(&copy->ssd->slot_table.geometry, copy->claim->slot_nr);

	return device_read(&copy->ssd->device, start + first,
			   reader->scratch + first * ACLB_SECTOR_BYTES, count * ACLB_SECTOR_BYTES);
}

static const __le32 *fetch_sums(struct slot_reader *reader, const struct copy *copy)
{
	const struct aclb_geometry *geometry = &copy->ssd->slot_table.geometry;
	u32 slot = copy->claim->slot_nr;

	if (!copy->ssd->slot_table.has_annex ||
	    !device_read(&copy->ssd->device, aclb_sheet_sector(geometry, slot), reader->sheet,
			 ACLB_PAGE_BYTES))
		return NULL;
	return reader->sheet + aclb_sheet_place(geometry, slot);
}

static bool matches(const struct slot_reader *reader, const struct copy *copy, size_t first)
{
	u64 address = copy->claim->block * copy->ssd->slot_table.geometry.block_sectors;

	for (size_t i = first; i < first + copy->grain; i++)
		if (aclb_sector_sum(address + i, reader->scratch + i * ACLB_SECTOR_BYTES) !=
		    copy->sums[i])
			return false;
	return true;
}

static void mark(u64 *bitmap, const struct copy *copy, size_t first)
{
	for (size_t i = first; i < first + copy->grain; i++)
		add_bit(bitmap, i);
}

/* The copies come by generation, so an earlier one gives way only to the first that matches. */
static void weigh(struct slot_reader *reader, const struct copy *copy, size_t first)
{
	size_t offset = first * ACLB_SECTOR_BYTES, bytes = (size_t)copy->grain * ACLB_SECTOR_BYTES;
	bool matching = copy->sums && matches(reader, copy, first);
	bool second = has_bit(reader->found, first);

	if (!matching && copy->sums && copy->claim->settled) {
		mark(copy->damaged, copy, first);
		return;
	}
	if (second && memcmp(reader->data + offset, reader->scratch + offset, bytes) != 0)
		mark(reader->differing, copy, first);
	if (!second || (matching && !has_bit(reader->matching, first)))
		memcpy(reader->data + offset, reader->scratch + offset, bytes);
	mark(reader->found, copy, first);
	if (matching)
		mark(reader->matching, copy, first);
}

static void read_copy(struct slot_reader *reader, struct copy *copy, const u64 *in_slots)
{
	const u64 *enough = copy->ssd->slot_table.has_annex ? reader->matching : reader->found;
	size_t first = ACLB_MAX_BLOCK_SECTORS, end = 0;
	u64 wanted[ACLB_RECORD_WORDS] = {};
	bool whole;

	for (size_t word = 0; word < reader->pool->claims.words; word++) {
		wanted[word] = copy->claim->dirty[word] & in_slots[word] &
			       ~(reader->every_copy ? 0 : enough[word]);
		if (!wanted[word])
			continue;
		first = min(first, word * 64 + __ffs64(wanted[word]));
		end = word * 64 + fls64(wanted[word]);
	}
	if (!end)
		return;
	first -= first % copy->grain;

	copy->sums = fetch_sums(reader, copy);
	whole = fetch(reader, copy, first, DIV_ROUND_UP(end - first, copy->grain) * copy->grain);
	for (; first < end; first += copy->grain) {
		if (!has_bit(wanted, first))
			continue;
		if (whole || fetch(reader, copy, first, copy->grain))
			weigh(reader, copy, first);
		else
			mark(copy->damaged, copy, first);
	}
}

void slot_reader_read(struct slot_reader *reader, const struct dirty_block *block)
{
	const struct offline_pool *pool = reader->pool;

	memset(reader->found, 0, sizeof(reader->found));
	memset(reader->matching, 0, sizeof(reader->matching));
	memset(reader->differing, 0, sizeof(reader->differing));
	memset(reader->damaged, 0, block->slots.count * sizeof(*reader->damaged));
	for (unsigned int i = 0; i < block->slots.count; i++) {
		struct copy copy = {
			.claim = block->slots.claims[i],
			.ssd = &pool->ssds[block->slots.claims[i]->ssd],
			.grain = pool->numbered[block->volume]->info.sector_bytes /
				 ACLB_SECTOR_BYTES,
			.damaged = reader->damaged[i],
		};

		read_copy(reader, &copy, block->in_slots);
	}
}
