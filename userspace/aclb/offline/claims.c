// SPDX-License-Identifier: GPL-2.0-only
/* One array, sorted by block, does here what the index does in the module. */

#include "claims.h"
#include "format/annex.h"

static size_t claim_bytes(const struct claims *claims)
{
	return sizeof(struct claim) + claims->words * sizeof(u64);
}

static struct claim *claim_at(const struct claims *claims, size_t index)
{
	return (struct claim *)((u8 *)claims->all + index * claim_bytes(claims));
}

static struct claim *append(struct claims *claims)
{
	if (claims->count == claims->room) {
		claims->room += claims->room / 4 + 1024;
		claims->all = reallocarray(claims->all, claims->room, claim_bytes(claims));
		if (!claims->all)
			die("out of memory after %zu dirty blocks", claims->count);
	}
	return claim_at(claims, claims->count++);
}

u64 *slot_bitmap(const struct aclb_geometry *geometry)
{
	return allocate((geometry->slots / 64 + 1) * sizeof(u64));
}

void slot_table_note_held(struct slot_table *slot_table, u32 slot)
{
	if (slot >= aclb_annex_first_slot(&slot_table->geometry))
		slot_table->has_annex = false;
}

void page_log_add_ledger(struct page_log *log, u32 slot)
{
	/* The room doubles at each power of two. */
	if (!(log->nr_ledgers & (log->nr_ledgers - 1))) {
		log->ledgers = reallocarray(log->ledgers, 2 * (size_t)log->nr_ledgers ?: 1,
					    sizeof(*log->ledgers));
		if (!log->ledgers)
			die("out of memory after %u ledgers", log->nr_ledgers);
	}
	log->ledgers[log->nr_ledgers++] = (struct ledger){ .slot = slot };
}

static void take_sector(struct claims *claims, unsigned int ssd, const void *sector,
			u32 position, u64 generation, struct slot_table *slot_table)
{
	const struct aclb_geometry *geometry = &slot_table->geometry;
	struct aclb_record record;
	struct claim *claim;

	for (unsigned int nr = 0; nr < geometry->sector_records; nr++) {
		u32 slot = position * geometry->sector_records + nr;
		unsigned int valid = 0;

		aclb_record_decode(sector, geometry, nr, &record);
		if (record.ledger) {
			page_log_add_ledger(&slot_table->log, slot);
			slot_table_note_held(slot_table, slot);
		}
		for (unsigned int i = 0; i < claims->words; i++)
			valid += hweight64(record.valid[i]);
		slot_table->valid_sectors += valid;
		if (valid)
			aclb_volume_set_add(&slot_table->cached,
					    aclb_address_volume(record.block * claims->words * 64));
		if (!aclb_findings_note(&slot_table->findings, geometry, &record))
			continue;
		slot_table_note_held(slot_table, slot);
		claim = append(claims);
		claim->block = record.block;
		claim->generation = generation;
		claim->slot_nr = slot;
		claim->ssd = ssd;
		claim->settled = record.settled;
		claim->unsynced = record.unsynced;
		memcpy(claim->dirty, record.dirty, claims->words * sizeof(u64));
	}
}

void metadata_read(const struct device *device, u64 sector, u32 pages, u8 *data)
{
	if (device_read(device, sector, data, pages * ACLB_PAGE_BYTES))
		return;
	for (; pages--; sector += ACLB_PAGE_SECTORS, data += ACLB_PAGE_BYTES)
		if (!device_read(device, sector, data, ACLB_PAGE_BYTES))
			memset(data, 0xff, ACLB_PAGE_BYTES);
}

void claims_read(struct claims *claims, unsigned int ssd, const struct device *device,
		 const u8 *member_uuid, struct slot_table *slot_table)
{
	u8 *data __autofree = device_buffer(CHUNK_PAGES * ACLB_PAGE_BYTES);

	for (u32 page = 0; page < slot_table->geometry.record_pages; page += CHUNK_PAGES) {
		u32 pages = min(slot_table->geometry.record_pages - page, CHUNK_PAGES);

		metadata_read(device, aclb_page_sector(page), pages, data);
		for (u32 i = 0; i < pages * ACLB_PAGE_SECTORS; i++) {
			const u8 *sector = data + i * ACLB_SECTOR_BYTES;
			u32 position = page * ACLB_PAGE_SECTORS + i;
			u64 generation;

			if (aclb_records_verify(sector, &slot_table->geometry, member_uuid,
						position, &generation))
				take_sector(claims, ssd, sector, position, generation, slot_table);
			else
				slot_table->findings.damaged_sectors++;
		}
	}
}

static int by_block_and_slot(const void *left, const void *right)
{
	const struct claim *a = left, *b = right;

	return ORDER(a->block, b->block) ?: ORDER(a->ssd, b->ssd) ?: ORDER(a->slot_nr, b->slot_nr);
}

u64 claims_sort(struct claims *claims)
{
	u64 contradicted = 0;
	size_t kept = 1;

	if (!claims->count)
		return 0;
	qsort(claims->all, claims->count, claim_bytes(claims), by_block_and_slot);

	/* Of two claims on one member, the module keeps the one that it meets first. */
	for (size_t i = 1; i < claims->count; i++) {
		const struct claim *claim = claim_at(claims, i), *last = claim_at(claims, kept - 1);

		if (claim->block == last->block && claim->ssd == last->ssd)
			contradicted |= BIT_ULL(claim->ssd);
		else
			memmove(claim_at(claims, kept++), claim, claim_bytes(claims));
	}
	claims->count = kept;
	return contradicted;
}

void claims_mark_slots(const struct claims *claims, unsigned int ssd, u64 *slots)
{
	for (size_t i = 0; i < claims->count; i++)
		if (claim_at(claims, i)->ssd == ssd)
			add_bit(slots, claim_at(claims, i)->slot_nr);
}

static void insert_by_generation(struct block_claims *block, const struct claim *claim)
{
	unsigned int index = block->count++;

	for (; index && block->claims[index - 1]->generation < claim->generation; index--)
		block->claims[index] = block->claims[index - 1];
	block->claims[index] = claim;
}

u64 claims_block_at(const struct claims *claims, size_t cursor)
{
	return cursor < claims->count ? claim_at(claims, cursor)->block : NO_BLOCK;
}

bool claims_next(const struct claims *claims, size_t *cursor, struct block_claims *block)
{
	u64 number = claims_block_at(claims, *cursor);

	if (number == NO_BLOCK)
		return false;
	block->volume = aclb_address_volume(number * claims->words * 64);
	block->count = 0;
	while (claims_block_at(claims, *cursor) == number)
		insert_by_generation(block, claim_at(claims, (*cursor)++));
	return true;
}

static int by_block(const void *number, const void *claim)
{
	return ORDER(*(const u64 *)number, ((const struct claim *)claim)->block);
}

bool claims_cover(const struct claims *claims, u64 address)
{
	u64 number = address / 64 / claims->words;

	return claims->count &&
	       bsearch(&number, claims->all, claims->count, claim_bytes(claims), by_block);
}
