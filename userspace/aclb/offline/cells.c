// SPDX-License-Identifier: GPL-2.0-only
/* One sorted array does here what the page log's chains do in the module. */

#include "cells.h"
#include "lib/device/device.h"

void cells_add(struct cells *cells, const struct cell_claim *cell)
{
	if (cells->count == cells->room) {
		cells->room += cells->room / 4 + 1024;
		cells->all = reallocarray(cells->all, cells->room, sizeof(*cell));
		if (!cells->all)
			die("out of memory after %zu dirty pages", cells->count);
	}
	cells->all[cells->count++] = *cell;
}

u64 cell_block(const struct cells *cells, const struct cell_claim *cell)
{
	return cell->address >> __ffs64(cells->block_sectors);
}

unsigned int cell_offset(const struct cells *cells, const struct cell_claim *cell)
{
	return cell->address & (cells->block_sectors - 1);
}

struct cell_run cells_of_block(const struct cells *cells, size_t index, u64 block)
{
	size_t end = index;

	while (end < cells->count && cell_block(cells, &cells->all[end]) == block)
		end++;
	return end == index ? (struct cell_run){} :
			      (struct cell_run){ &cells->all[index], &cells->all[end] };
}

bool cells_next_mirrors(struct cell_run *rest, struct cell_run *mirrors)
{
	const struct cell_claim *newest = rest->first;

	mirrors->first = rest->first;
	while (rest->first != rest->end && rest->first->generation == newest->generation &&
	       rest->first->address == newest->address)
		rest->first++;
	mirrors->end = rest->first;
	return mirrors->first != mirrors->end;
}

u8 mirrors_dirty(struct cell_run mirrors, u8 *twice)
{
	u8 once = 0;

	*twice = 0;
	for_each_cell(cell, mirrors) {
		*twice |= once & cell->dirty;
		once |= cell->dirty;
	}
	return once;
}

static void reconcile_block(const struct cells *cells, struct cell_run rest, bool drop_lone)
{
	bool decided[ACLB_MAX_BLOCK_SECTORS] = {};
	struct cell_run mirrors;

	while (cells_next_mirrors(&rest, &mirrors)) {
		bool *covered = &decided[cell_offset(cells, mirrors.first)];
		u8 twice, prevailing = mirrors_dirty(mirrors, &twice);

		if (drop_lone)
			prevailing = twice;
		for (unsigned int i = 0; i < mirrors.first->sectors; i++)
			prevailing &= ~(covered[i] << i);
		for_each_cell(cell, mirrors)
			cell->dirty &= prevailing;
		if (!drop_lone || mirrors.end - mirrors.first > 1)
			memset(covered, true, mirrors.first->sectors);
	}
}

/* As the module's chains: newest first, and mirrors side by side. */
static int by_block_and_age(const void *left, const void *right, void *cells)
{
	const struct cell_claim *a = left, *b = right;

	return ORDER(cell_block(cells, a), cell_block(cells, b)) ?:
	       ORDER(b->generation, a->generation) ?: ORDER(b->address, a->address) ?:
	       ORDER(a->ssd, b->ssd);
}

void cells_reconcile(struct cells *cells, bool drop_lone)
{
	struct cell_run run;

	if (!cells->count)
		return;
	qsort_r(cells->all, cells->count, sizeof(*cells->all), by_block_and_age, cells);
	for (size_t i = 0; i < cells->count; i += run.end - run.first) {
		run = cells_of_block(cells, i, cell_block(cells, &cells->all[i]));
		reconcile_block(cells, run, drop_lone);
	}
}

static int by_span(const void *key, const void *element)
{
	const u64 *span = key, address = ((const struct cell_claim *)element)->address;

	return (span[0] > address) - (span[1] < address);
}

bool cells_cover(const struct cells *cells, u64 address)
{
	u64 within = cells->block_sectors - 1, span[] = { address & ~within, address | within };

	return cells->count &&
	       bsearch(span, cells->all, cells->count, sizeof(*cells->all), by_span);
}
