// SPDX-License-Identifier: GPL-2.0-only
/* Each stream fills a block of its own.  The victim is the full block with fewest valid pages. */

#include "flash.h"

/* One for the next write, and one to collect into. */
#define RESERVE	2

/* Blocks that are open or in reserve are not part of the spare space. */
static u32 count_blocks(const struct flash_spec *spec)
{
	u64 cells = div_u64((u64)spec->pages * (100 + spec->spare_percent), 100);

	return (u32)(cells / FLASH_BLOCK_CELLS) + 1 + spec->streams + RESERVE;
}

size_t flash_memory_bytes(const struct flash_spec *spec)
{
	return spec->pages * sizeof(u32) +
	       count_blocks(spec) * ((FLASH_BLOCK_CELLS + 1) * sizeof(u32) +
				     sizeof(struct flash_block));
}

void flash_init(struct flash *flash, const struct flash_spec *spec, void *memory)
{
	u32 i;

	*flash = (struct flash){ .spec = *spec, .collecting = FLASH_NONE };
	flash->nr_blocks = count_blocks(spec);
	memset(memory, 0xff, flash_memory_bytes(spec));
	memset(flash->open, 0xff, sizeof(flash->open));
	flash->cell_of = memory;
	flash->page_in = flash->cell_of + spec->pages;
	flash->erased = flash->page_in + (size_t)flash->nr_blocks * FLASH_BLOCK_CELLS;
	flash->blocks = (struct flash_block *)(flash->erased + flash->nr_blocks);
	for (i = 0; i < flash->nr_blocks; i++) {
		flash->blocks[i] = (struct flash_block){};
		flash->erased[flash->nr_erased++] = i;
	}
}

void flash_discard(struct flash *flash, u32 page)
{
	u32 cell = flash->cell_of[page];

	if (cell == FLASH_NONE)
		return;
	flash->cell_of[page] = FLASH_NONE;
	flash->page_in[cell] = FLASH_NONE;
	flash->blocks[cell / FLASH_BLOCK_CELLS].valid--;
}

u32 flash_write(struct flash *flash, u32 page, u32 stream)
{
	u32 *open = &flash->open[stream];
	struct flash_block *block;
	u32 cell;

	flash_discard(flash, page);
	if (*open == FLASH_NONE)
		*open = flash->erased[--flash->nr_erased];
	block = &flash->blocks[*open];
	cell = *open * FLASH_BLOCK_CELLS + block->written++;
	if (block->written == FLASH_BLOCK_CELLS)
		*open = FLASH_NONE;

	block->valid++;
	flash->cell_of[page] = cell;
	flash->page_in[cell] = page;
	flash->programmed++;
	return cell;
}

static u32 choose_victim(const struct flash *flash)
{
	u32 victim = FLASH_NONE, i;

	for (i = 0; i < flash->nr_blocks; i++)
		if (flash->blocks[i].written == FLASH_BLOCK_CELLS &&
		    (victim == FLASH_NONE || flash->blocks[i].valid < flash->blocks[victim].valid))
			victim = i;
	return victim;
}

/* Returns false, having erased the victim, if it has no valid page left. */
static bool find_valid_cell(struct flash *flash)
{
	u32 victim = flash->collecting / FLASH_BLOCK_CELLS;

	if (!flash->blocks[victim].valid) {
		flash->blocks[victim].written = 0;
		flash->erased[flash->nr_erased++] = victim;
		flash->collecting = FLASH_NONE;
		return false;
	}
	while (flash->page_in[flash->collecting] == FLASH_NONE)
		flash->collecting++;
	return true;
}

bool flash_collect(struct flash *flash, u32 *from, u32 *to)
{
	do {
		if (flash->collecting != FLASH_NONE)
			continue;
		if (flash->nr_erased >= RESERVE)
			return false;
		flash->collecting = choose_victim(flash) * FLASH_BLOCK_CELLS;
	} while (!find_valid_cell(flash));

	*from = flash->collecting;
	*to = flash_write(flash, flash->page_in[*from], FLASH_MAX_STREAMS);
	return true;
}
