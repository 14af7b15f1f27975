// SPDX-License-Identifier: GPL-2.0-only
/* What "aclb recover" writes to the origin. */

#include <errno.h>

#include "dirty.h"
#include "lib/util/progress.h"
#include "rewrite.h"

#define RUN_SECTORS	8192U
#define MAX_GAPS_NAMED	20

/* The origin is the slow device, so it gets ascending writes, as long as can be. */
struct copier {
	const struct offline_pool *pool;
	const struct offline_volume *volume;
	const struct device *origin;
	struct progress progress;
	u8 *block_data;
	u8 *paged_data;		/* what the block's cells have, each sector in its place */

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

static bool extend_run(struct copier *copier, u64 sector, const u8 *data, unsigned int count)
{
	if ((sector != copier->run_start + copier->run_sectors ||
	     copier->run_sectors + count > RUN_SECTORS) && !write_run(copier))
		return false;
	if (!copier->run_sectors)
		copier->run_start = sector;
	memcpy(copier->run + copier->run_sectors * ACLB_SECTOR_BYTES, data,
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

/* After a read error: one sector of the volume at a time, from any copy. */
static bool salvage(struct copier *copier, const struct dirty_block *block, unsigned int first,
		    unsigned int end)
{
	unsigned int grain = copier->volume->info.sector_bytes / ACLB_SECTOR_BYTES;

	for (; first < end; first += grain) {
		u64 sector = block->sector + first;
		bool found = false;

		for (unsigned int i = 0; i < block->slots.count && !found; i++)
			found = has_bit(block->slots.claims[i]->dirty, first) &&
				read_claim(copier, block->slots.claims[i], first, grain);
		if (!found)
			note_gap(copier, sector, grain);
		else if (!extend_run(copier, sector, copier->block_data, grain))
			return false;
	}
	return true;
}

/* The slot's claim that prevails for a sector, or NULL if a cell or the origin does. */
static const struct claim *source_of(const struct dirty_block *block, unsigned int sector)
{
	for (unsigned int i = 0; i < block->slots.count && has_bit(block->in_slots, sector); i++)
		if (has_bit(block->slots.claims[i]->dirty, sector))
			return block->slots.claims[i];
	return NULL;
}

/* An older cell or a slot may have the sector too, but not its current data. */
static bool copy_paged(struct copier *copier, const struct dirty_block *block, const u64 *found,
		       unsigned int sector)
{
	if (has_bit(found, sector))
		return extend_run(copier, block->sector + sector,
				  copier->paged_data + sector * ACLB_SECTOR_BYTES, 1);
	note_gap(copier, block->sector + sector, 1);
	return true;
}

static bool copy_block(struct copier *copier, const struct dirty_block *block)
{
	unsigned int sectors = copier->pool->roster.newest->block_sectors;
	u64 found[ACLB_RECORD_WORDS] = {};
	bool done = true;

	dirty_read_cells(copier->pool, block, copier->paged_data, copier->block_data, found);
	for (unsigned int first = 0, end; first < sectors && done; first = end) {
		const struct claim *source = source_of(block, first);

		end = first + 1;
		if (has_bit(block->in_cells, first))
			done = copy_paged(copier, block, found, first);
		if (!source)
			continue;
		while (end < sectors && source_of(block, end) == source)
			end++;
		if (read_claim(copier, source, first, end - first))
			done = extend_run(copier, block->sector + first, copier->block_data,
					  end - first);
		else
			done = salvage(copier, block, first, end);
	}
	return done;
}

bool copy_back(const struct offline_pool *pool, const struct offline_volume *volume,
	       const struct device *origin, u64 *unreadable)
{
	struct copier copier = {
		.pool = pool,
		.volume = volume,
		.origin = origin,
		.progress.what = "Recovering",
		.block_data = device_buffer(ACLB_MAX_BLOCK_SECTORS * ACLB_SECTOR_BYTES),
		.paged_data = allocate(ACLB_MAX_BLOCK_SECTORS * ACLB_SECTOR_BYTES),
		.run = device_buffer(RUN_SECTORS * ACLB_SECTOR_BYTES),
	};
	u64 left = volume->dirty_sectors;
	struct dirty_cursor cursor = {};
	struct dirty_block block;
	bool done = true;

	while (done && dirty_next(pool, &cursor, &block)) {
		if (block.volume != volume->info.number)
			continue;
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
	free(copier.paged_data);
	free(copier.block_data);
	return done;
}
