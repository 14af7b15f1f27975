// SPDX-License-Identifier: GPL-2.0-only
/* What "aclb recover" writes to the origin. */

#include <errno.h>

#include "lib/util/progress.h"
#include "rewrite.h"
#include "slot_data.h"

#define RUN_SECTORS	8192U
#define MAX_GAPS_NAMED	20

/* The origin is the slow device, so it gets ascending writes, as long as can be. */
struct copier {
	const struct device *origin;
	struct progress progress;
	struct slot_reader reader;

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

static bool extend_run(struct copier *copier, u64 sector, const u8 *data)
{
	if ((sector != copier->run_start + copier->run_sectors ||
	     copier->run_sectors == RUN_SECTORS) && !write_run(copier))
		return false;
	if (!copier->run_sectors)
		copier->run_start = sector;
	memcpy(copier->run + copier->run_sectors++ * ACLB_SECTOR_BYTES, data, ACLB_SECTOR_BYTES);
	return true;
}

static void note_gap(struct copier *copier, u64 sector)
{
	if ((!copier->unreadable || sector != copier->gap_end) && copier->gaps < MAX_GAPS_NAMED) {
		progress_end(&copier->progress);
		complain("no SSD can read the dirty data from sector %llu of the origin", sector);
		copier->gaps++;
	}
	copier->unreadable++;
	copier->gap_end = sector + 1;
}

/* If a cell's sector is lost, an older cell or a slot may have it too, but not its current data. */
static bool copy_block(struct copier *copier, const struct dirty_block *block)
{
	struct slot_reader *reader = &copier->reader;

	slot_reader_read(reader, block);
	dirty_read_cells(reader->pool, block, reader->data, reader->scratch, reader->found);
	for (size_t i = 0; i < reader->pool->roster.newest->block_sectors; i++) {
		if (!has_bit(block->in_slots, i) && !has_bit(block->in_cells, i))
			continue;
		if (!has_bit(reader->found, i))
			note_gap(copier, block->sector + i);
		else if (!extend_run(copier, block->sector + i,
				     reader->data + i * ACLB_SECTOR_BYTES))
			return false;
	}
	return true;
}

bool copy_back(const struct offline_pool *pool, const struct offline_volume *volume,
	       const struct device *origin, u64 *unreadable)
{
	struct copier copier = {
		.origin = origin,
		.progress.what = "Recovering",
		.run = device_buffer(RUN_SECTORS * ACLB_SECTOR_BYTES),
	};
	u64 left = volume->dirty_sectors;
	struct dirty_cursor cursor = {};
	struct dirty_block block;
	bool done = true;

	slot_reader_init(&copier.reader, pool, false);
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
	slot_reader_free(&copier.reader);
	return done;
}
