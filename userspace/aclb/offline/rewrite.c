// SPDX-License-Identifier: GPL-2.0-only
/* The writes of "aclb recover", which puts them in order. */

#include <errno.h>

#include "lib/util/progress.h"
#include "rewrite.h"

#define RUN_SECTORS	8192U
#define MAX_GAPS_NAMED	20

/* As in the module, the worse copy of a superblock goes first, so one is always whole. */
static bool write_copies(struct offline_ssd *ssd, const struct aclb_super *state, u64 events)
{
	const struct aclb_super *own = &ssd->supers.best;
	struct aclb_super super = *state;
	u32 bytes;

	super.first.in_use = super.flags & ACLB_SUPER_IN_USE;
	memcpy(super.member_uuid, own->member_uuid, ACLB_UUID_BYTES);
	super.events = events;
	super.serial = own->serial;
	super.slots = own->slots;
	super.wear_bytes = own->wear_bytes;
	super.settings_bytes = own->settings_bytes;
	bytes = aclb_super_encode(ssd->raw, &super);

	for (int i = 1; i <= ACLB_SUPER_COPIES; i++) {
		u64 copy = (ssd->supers.copies.best + i) % ACLB_SUPER_COPIES;

		if (!device_write(&ssd->device, copy * ACLB_SUPER_SPACING, ssd->raw, bytes) ||
		    !device_flush(&ssd->device))
			return complain("cannot write to %s: %s; an image of it will do instead",
					ssd->device.path, strerror(errno));
	}
	return true;
}

bool rewrite_superblocks(struct offline_pool *pool, struct aclb_super *state)
{
	const struct aclb_super *newest = pool->roster.newest;
	bool done = true;

	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		state->events = max(state->events, pool->infos[i].super.events);
	/* A cut may have left an absent member one ahead. */
	state->events += 2;

	/* Each keeps its own settings, so the one with the newest stays in the lead. */
	for (unsigned int i = 0; i < pool->nr_ssds && done; i++)
		if (&pool->infos[i].super == newest)
			done = write_copies(&pool->ssds[i], state, state->events + 1);
	for (unsigned int i = 0; i < pool->nr_ssds && done; i++)
		if (&pool->infos[i].super != newest && pool->ssds[i].in_service)
			done = write_copies(&pool->ssds[i], state, state->events);
	return done;
}

bool empty_slot_table(const struct offline_ssd *ssd)
{
	u8 *data __autofree = device_buffer(CHUNK_PAGES * ACLB_PAGE_BYTES);
	const u8 *uuid = ssd->supers.best.member_uuid;
	u32 record_pages = ssd->slot_table.geometry.record_pages;
	bool done = true;

	/* A stale member's size has not been checked, and a file would grow. */
	if (aclb_page_sector(record_pages) > ssd->device.sectors)
		record_pages = (ssd->device.sectors - ACLB_RECORDS_START) / ACLB_PAGE_SECTORS;

	for (u32 page = 0; page < record_pages && done; page += CHUNK_PAGES) {
		u32 pages = min(record_pages - page, CHUNK_PAGES);

		aclb_records_format(data, uuid, page, pages);
		done = device_write(&ssd->device, aclb_page_sector(page), data,
				    pages * ACLB_PAGE_BYTES);
	}
	if (!done || !device_flush(&ssd->device))
		done = complain("cannot empty the slot table of %s: %s", ssd->device.path,
				strerror(errno));
	return done;
}

/* The origin is the slow device, so it gets ascending writes, as long as can be. */
struct copier {
	const struct offline_pool *pool;
	const struct device *origin;
	struct progress progress;
	u8 *block_data;

	/* Neighbouring sectors that have been read and not yet written. */
	u8 *run;
	u64 run_start;
	unsigned int run_sectors;

	u64 unreadable;
	u64 gap_end;
	unsigned int gaps;
};

static bool write_run(struct copier *copier)
{
	unsigned int sectors = copier->run_sectors;
	int error;

	copier->run_sectors = 0;
	if (!sectors || device_write(copier->origin, copier->run_start, copier->run,
				     sectors * ACLB_SECTOR_BYTES))
		return true;
	error = errno;
	progress_end(&copier->progress);
	return complain("cannot write %s at sector %llu: %s", copier->origin->path,
			copier->run_start, strerror(error));
}

static bool extend_run(struct copier *copier, u64 sector, unsigned int count)
{
	if ((sector != copier->run_start + copier->run_sectors ||
	     copier->run_sectors + count > RUN_SECTORS) && !write_run(copier))
		return false;
	if (!copier->run_sectors)
		copier->run_start = sector;
	memcpy(copier->run + copier->run_sectors * ACLB_SECTOR_BYTES, copier->block_data,
	       count * ACLB_SECTOR_BYTES);
	copier->run_sectors += count;
	return true;
}

static void note_gap(struct copier *copier, u64 sector, unsigned int count)
{
	if ((!copier->unreadable || sector != copier->gap_end) && copier->gaps < MAX_GAPS_NAMED) {
		progress_end(&copier->progress);
		complain("no SSD can read the dirty data from sector %llu of the origin", sector);
		copier->gaps++;
	}
	copier->unreadable += count;
	copier->gap_end = sector + count;
}

static bool read_claim(struct copier *copier, const struct claim *claim, unsigned int first,
		       unsigned int count)
{
	const struct offline_ssd *ssd = &copier->pool->ssds[claim->ssd];
	u64 sector = aclb_slot_sector(&ssd->slot_table.geometry, claim->slot_nr) + first;

	return device_read(&ssd->device, sector, copier->block_data, count * ACLB_SECTOR_BYTES);
}

/* After a read error: one sector of the pool at a time, from any copy. */
static bool salvage(struct copier *copier, const struct dirty_block *block, unsigned int first,
		    unsigned int end)
{
	const struct aclb_super *super = copier->pool->roster.newest;
	unsigned int grain = super->sector_bytes / ACLB_SECTOR_BYTES;

	for (; first < end; first += grain) {
		u64 sector = block->number * super->block_sectors + first;
		bool found = false;

		for (unsigned int i = 0; i < block->nr_claims && !found; i++)
			found = has_sector(block->claims[i]->dirty, first) &&
				read_claim(copier, block->claims[i], first, grain);
		if (!found)
			note_gap(copier, sector, grain);
		else if (!extend_run(copier, sector, grain))
			return false;
	}
	return true;
}

/* The claim that prevails for a sector, or NULL if the origin does. */
static const struct claim *source_of(const struct dirty_block *block, unsigned int sector)
{
	for (unsigned int i = 0; i < block->nr_claims && has_sector(block->dirty, sector); i++)
		if (has_sector(block->claims[i]->dirty, sector))
			return block->claims[i];
	return NULL;
}

static bool copy_block(struct copier *copier, const struct dirty_block *block)
{
	unsigned int sectors = copier->pool->roster.newest->block_sectors;
	bool done = true;

	for (unsigned int first = 0, end; first < sectors && done; first = end) {
		const struct claim *source = source_of(block, first);

		end = first + 1;
		while (end < sectors && source_of(block, end) == source)
			end++;
		if (!source)
			continue;
		if (read_claim(copier, source, first, end - first))
			done = extend_run(copier, block->number * sectors + first, end - first);
		else
			done = salvage(copier, block, first, end);
	}
	return done;
}

bool copy_back(const struct offline_pool *pool, const struct device *origin, u64 *unreadable)
{
	struct copier copier = {
		.pool = pool,
		.origin = origin,
		.progress.what = "Recovering",
		.block_data = device_buffer(ACLB_MAX_BLOCK_SECTORS * ACLB_SECTOR_BYTES),
		.run = device_buffer(RUN_SECTORS * ACLB_SECTOR_BYTES),
	};
	u64 left = pool->dirty_sectors;
	struct dirty_block block;
	bool done = true;

	for (size_t cursor = 0; done && claims_next(&pool->claims, &cursor, &block);) {
		progress_update(&copier.progress, left * ACLB_SECTOR_BYTES);
		done = copy_block(&copier, &block);
		left -= block.dirty_sectors;
	}
	done = done && write_run(&copier);
	progress_end(&copier.progress);
	if (done && !device_flush(origin))
		done = complain("cannot flush %s: %s", origin->path, strerror(errno));

	*unreadable = copier.unreadable;
	free(copier.run);
	free(copier.block_data);
	return done;
}
