// SPDX-License-Identifier: GPL-2.0-only
/* Where no checksum can say which of two mirrors is right, they can still be compared. */

#include "ledgers.h"
#include "lib/util/progress.h"
#include "slot_data.h"
#include "verify.h"

/* A check that takes less than this shows no progress. */
#define QUIET_SECONDS	2

static void tally_add(struct sector_tally *tally, u64 address)
{
	bool continues = tally->sectors && address == tally->end;

	tally->sectors++;
	tally->end = address + 1;
	tally->nr_runs += !continues;
	if (tally->nr_runs > NAMED_RUNS)
		return;
	if (!continues)
		tally->runs[tally->nr_runs - 1].first = address;
	tally->runs[tally->nr_runs - 1].last = address;
}

static void tally_block(struct sector_tally *tally, const struct dirty_block *block,
			const u64 *bitmap)
{
	u64 address = aclb_volume_base(block->volume) + block->sector;

	for (u64 word = 0; word < ACLB_RECORD_WORDS; word++)
		for (u64 left = bitmap[word]; left; left &= left - 1)
			tally_add(tally, address + word * 64 + __ffs64(left));
}

/* @lost gets those of their dirty sectors that none of them has intact. */
static void verify_cells(struct offline_pool *pool, struct cell_run mirrors, u8 *scratch, u64 *lost)
{
	u8 twice, dirty = mirrors_dirty(mirrors, &twice), intact = 0;

	if (!dirty)
		return;
	for_each_cell(cell, mirrors) {
		if (cell_read(pool, cell, scratch))
			intact |= BIT(cell->sectors) - 1;
		else
			pool->ssds[cell->ssd].slot_table.log.rotten_cells += cell->dirty != 0;
	}
	for (u64 left = dirty & ~intact; left; left &= left - 1)
		add_bit(lost, cell_offset(&pool->cells, mirrors.first) + __ffs64(left));
}

/* A cut may fall between the writes to two mirrors, and the next start takes a while to mend it. */
static bool may_differ(const struct offline_pool *pool, const struct dirty_block *block)
{
	bool unsynced = (pool->roster.newest->flags & ACLB_SUPER_IN_USE) ||
			pool->numbered[block->volume]->info.in_use;

	for (unsigned int i = 0; i < block->slots.count; i++)
		unsynced |= block->slots.claims[i]->unsynced;
	return unsynced;
}

static void verify_block(struct offline_pool *pool, struct slot_reader *reader,
			 const struct dirty_block *block)
{
	struct offline_volume *volume = pool->numbered[block->volume];
	struct cell_run rest = block->cells, mirrors;
	u64 lost[ACLB_RECORD_WORDS];

	slot_reader_read(reader, block);
	for (unsigned int word = 0; word < ACLB_RECORD_WORDS; word++)
		lost[word] = block->in_slots[word] & ~reader->found[word];
	while (cells_next_mirrors(&rest, &mirrors))
		verify_cells(pool, mirrors, reader->scratch, lost);

	tally_block(&volume->lost, block, lost);
	if (!may_differ(pool, block))
		tally_block(&volume->differing, block, reader->differing);
	for (unsigned int i = 0; i < block->slots.count; i++)
		tally_block(&pool->ssds[block->slots.claims[i]->ssd].damaged, block,
			    reader->damaged[i]);
}

void verify_dirty(struct offline_pool *pool)
{
	struct slot_reader reader __cleanup(slot_reader_free) = {};
	struct progress progress = { .what = "Verifying" };
	double quiet_until = now() + QUIET_SECONDS;
	u64 left = pool->dirty_sectors;
	struct dirty_cursor cursor = {};
	struct dirty_block block;

	slot_reader_init(&reader, pool, true);
	while (dirty_next(pool, &cursor, &block)) {
		/* Such a claim has been counted as damage. */
		if (!pool->numbered[block.volume])
			continue;
		if (now() > quiet_until)
			progress_update(&progress, left * ACLB_SECTOR_BYTES);
		verify_block(pool, &reader, &block);
		left -= block.dirty_sectors;
	}
	progress_end(&progress);
}
