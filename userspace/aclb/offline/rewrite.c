// SPDX-License-Identifier: GPL-2.0-only
/* What "aclb recover" writes to the members.  It puts these writes in order. */

#include <errno.h>

#include "drop_cells.h"
#include "rewrite.h"

/*
 * @buffer has the directory.  As in the module, the worse copy of a superblock goes
 * first, so one is always whole.
 */
static bool write_copies(const struct offline_ssd *ssd, u8 *buffer,
			 const struct aclb_super *state, u64 events)
{
	const struct aclb_super *own = &ssd->supers.best;
	struct aclb_super super = *state;
	u32 bytes;

	memcpy(super.member_uuid, own->member_uuid, ACLB_UUID_BYTES);
	super.events = events;
	super.serial = own->serial;
	super.slots = own->slots;
	super.wear_bytes = own->wear_bytes;
	super.settings_bytes = own->settings_bytes;
	memcpy(buffer + aclb_super_settings_offset(&super),
	       (const u8 *)ssd->raw + aclb_super_settings_offset(own), own->settings_bytes);
	bytes = aclb_super_encode(buffer, &super);

	for (int i = 1; i <= ACLB_SUPER_COPIES; i++) {
		u64 copy = (ssd->supers.copies.best + i) % ACLB_SUPER_COPIES;

		if (!device_write(&ssd->device, copy * ACLB_SUPER_SPACING, buffer, bytes) ||
		    !device_flush(&ssd->device))
			return complain("cannot write to %s: %s; an image of it will do instead",
					ssd->device.path, strerror(errno));
	}
	return true;
}

static void replace_volume(u8 *buffer, struct aclb_super *state,
			   const struct aclb_volume_info *changed)
{
	if (state->first.sectors && !changed->number)
		state->first = *changed;
	for (u32 i = 0; i < state->nr_volumes; i++) {
		u8 *entry = buffer + aclb_super_entry_offset(i);

		if (aclb_volume_check(entry, state->sector_bytes) == (int)changed->number)
			aclb_volume_encode(entry, changed);
	}
}

bool rewrite_superblocks(const struct offline_pool *pool, struct aclb_super *state,
			 const struct aclb_volume_info *changed)
{
	u8 *buffer __autofree = device_buffer(ACLB_SUPER_MAX_BYTES);
	bool done;

	memcpy(buffer, pool->newest->raw, aclb_super_settings_offset(state));
	replace_volume(buffer, state, changed);
	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		state->events = max(state->events, pool->infos[i].super.events);
	/* A cut may have left an absent member one ahead. */
	state->events += 2;

	/* Each keeps its own settings, so the one with the newest stays in the lead. */
	done = write_copies(pool->newest, buffer, state, state->events + 1);
	for (unsigned int i = 0; i < pool->nr_ssds && done; i++)
		if (&pool->ssds[i] != pool->newest && pool->ssds[i].in_service)
			done = write_copies(&pool->ssds[i], buffer, state, state->events);
	return done;
}

/* One pass over one member's slot table. */
struct sweep {
	const struct offline_ssd *ssd;
	struct aclb_volume_set others;	/* the volumes whose records stay */
	u64 *spared;			/* the slots whose claims or ledgers must outlast it */
	struct page_log *unread;	/* gets a stale member's ledgers, which all stay */
};

static bool is_spared(const struct sweep *sweep, u64 slot)
{
	return slot < sweep->ssd->slot_table.geometry.slots && has_bit(sweep->spared, slot);
}

/*
 * @to begins as zeroes.  The sector keeps its generation, and so its claims their rank.
 * False if claims were read from it before, and now cannot be.
 */
static bool sweep_sector(const struct sweep *sweep, u32 position, const void *from, void *to)
{
	const struct aclb_geometry *geometry = &sweep->ssd->slot_table.geometry;
	const u8 *uuid = sweep->ssd->supers.best.member_uuid;
	u64 generation = 0;
	bool sound = aclb_records_verify(from, geometry, uuid, position, &generation);

	for (unsigned int nr = 0; nr < geometry->sector_records; nr++) {
		u64 slot = (u64)position * geometry->sector_records + nr;
		bool spared = is_spared(sweep, slot);
		struct aclb_record record = {};
		u32 volume;

		if (sound)
			aclb_record_decode(from, geometry, nr, &record);
		else if (spared)
			return false;
		volume = aclb_address_volume(record.block * geometry->block_sectors);
		if (record.ledger && sweep->unread) {
			page_log_add_ledger(sweep->unread, slot);
			spared = true;
		}
		if (record.ledger ? spared :
		    record.used && (spared || aclb_volume_set_has(&sweep->others, volume)))
			aclb_record_encode(to, geometry, nr, &record);
	}
	aclb_records_seal(to, uuid, position, generation);
	return true;
}

static bool sweep_table(const struct sweep *sweep)
{
	u8 *from __autofree = device_buffer(CHUNK_PAGES * ACLB_PAGE_BYTES);
	u8 *to __autofree = device_buffer(CHUNK_PAGES * ACLB_PAGE_BYTES);
	u32 record_pages = sweep->ssd->slot_table.geometry.record_pages;
	const struct device *device = &sweep->ssd->device;
	bool done = true;

	/* A stale member's size has not been checked, and a file would grow. */
	if (aclb_page_sector(record_pages) > device->sectors)
		record_pages = (device->sectors - ACLB_RECORDS_START) / ACLB_PAGE_SECTORS;

	for (u32 page = 0; page < record_pages && done; page += CHUNK_PAGES) {
		u32 pages = min(record_pages - page, CHUNK_PAGES), bytes = pages * ACLB_PAGE_BYTES;

		metadata_read(device, aclb_page_sector(page), pages, from);
		memset(to, 0, bytes);
		for (u32 at = 0; at < bytes; at += ACLB_SECTOR_BYTES)
			if (!sweep_sector(sweep, page * ACLB_PAGE_SECTORS + at / ACLB_SECTOR_BYTES,
					  from + at, to + at))
				return complain("the slot table of %s can no longer be read",
						device->path);
		done = !memcmp(from, to, bytes) ||
		       device_write(device, aclb_page_sector(page), to, bytes);
	}
	if (!done || !device_flush(device))
		return complain("cannot write the slot table of %s: %s", device->path,
				strerror(errno));
	return true;
}

static struct aclb_volume_set other_volumes(const struct offline_pool *pool, u32 volume)
{
	struct aclb_volume_set others = pool->roster.newest->volumes;

	others.words[volume / 64] &= ~BIT_ULL(volume % 64);
	return others;
}

/* Of each of the volume's blocks, the @kept claims that rank highest stay. */
static bool drop_from(const struct offline_pool *pool, unsigned int ssd, u32 volume,
		      unsigned int kept)
{
	const struct slot_table *table = &pool->ssds[ssd].slot_table;
	u64 *spared __autofree = slot_bitmap(&table->geometry);
	struct sweep sweep = { &pool->ssds[ssd], other_volumes(pool, volume), spared, NULL };
	struct block_claims block;

	for (size_t cursor = 0; claims_next(&pool->claims, &cursor, &block);) {
		unsigned int count = aclb_volume_set_has(&sweep.others, block.volume) ?
				     block.count : block.volume == volume ? kept : 0;

		for (unsigned int i = 0; i < min(count, block.count); i++)
			if (block.claims[i]->ssd == ssd)
				add_bit(spared, block.claims[i]->slot_nr);
	}
	for (u32 i = 0; i < table->log.nr_ledgers; i++)
		add_bit(spared, table->log.ledgers[i].slot);
	return sweep_table(&sweep);
}

/* Mirrors may differ, so a claim goes only when all that it prevails over have gone. */
static bool drop_slots(const struct offline_pool *pool, u32 volume)
{
	struct block_claims block;
	unsigned int ranks = 1;

	for (size_t cursor = 0; claims_next(&pool->claims, &cursor, &block);)
		if (block.volume == volume)
			ranks = max(ranks, block.count);
	while (ranks--)
		for (unsigned int i = 0; i < pool->nr_ssds; i++)
			if (pool->ssds[i].in_service && !drop_from(pool, i, volume, ranks))
				return false;
	return true;
}

static bool sweep_cells(const struct offline_pool *pool, u32 volume, enum cell_fate fate)
{
	struct aclb_volume_set others = other_volumes(pool, volume);

	for (const struct offline_ssd *ssd = pool->ssds; ssd < pool->ssds + pool->nr_ssds; ssd++)
		if (ssd->in_service && !sweep_ledgers(ssd, &ssd->slot_table.log, &others, fate))
			return false;
	return true;
}

static bool drop_from_stale(const struct offline_pool *pool, const struct offline_ssd *ssd,
			    u32 volume)
{
	u64 *spared __autofree = slot_bitmap(&ssd->slot_table.geometry);
	struct page_log log = {};
	struct sweep sweep = { ssd, other_volumes(pool, volume), spared, &log };
	bool done = sweep_table(&sweep) && sweep_ledgers(ssd, &log, &sweep.others, CELLS_FREED);

	free(log.ledgers);
	return done;
}

/*
 * A dirty cell prevails over a slot, so the slots go first.  A cell that is claimed overrules
 * older ones even with nothing dirty, so cells can be emptied in any order.  Once all are
 * empty, none has anything to hide, and they can be freed in any order.
 */
bool drop_records(const struct offline_pool *pool, u32 volume)
{
	if (!drop_slots(pool, volume) || !sweep_cells(pool, volume, CELLS_EMPTIED) ||
	    !sweep_cells(pool, volume, CELLS_FREED))
		return false;

	/* It may well be broken, and matters only if it is started alone. */
	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		if (pool->ssds[i].stale && !drop_from_stale(pool, &pool->ssds[i], volume))
			complain("never start the pool from %s", pool->ssds[i].device.path);
	return true;
}
