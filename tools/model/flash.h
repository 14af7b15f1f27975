/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where an SSD keeps each page, and the garbage collection that this takes.  A
 * "page" is the host's, and a "cell" is room for one on the flash.
 */
#ifndef MODEL_FLASH_H
#define MODEL_FLASH_H

#include "base/portable.h"

#define FLASH_PAGE_BYTES	4096
#define FLASH_BLOCK_CELLS	256
#define FLASH_MAX_STREAMS	8
#define FLASH_NONE		U32_MAX

struct flash_spec {
	u32 pages;
	u32 spare_percent;	/* of those; at least 1 */
	u32 streams;		/* from 1 to FLASH_MAX_STREAMS */
};

struct flash_block {
	u16 written;		/* 0 if it is erased */
	u16 valid;
};

struct flash {
	struct flash_spec spec;
	u32 nr_blocks;
	u32 nr_erased;
	u32 *cell_of;		/* each page, or FLASH_NONE */
	u32 *page_in;		/* each cell, likewise */
	u32 *erased;		/* a stack of blocks */
	struct flash_block *blocks;
	u32 open[FLASH_MAX_STREAMS + 1];	/* the last is the collector's */
	u32 collecting;		/* the next cell of the victim, or FLASH_NONE */
	u64 programmed;		/* cells, ever */
};

size_t flash_memory_bytes(const struct flash_spec *spec);
void flash_init(struct flash *flash, const struct flash_spec *spec, void *memory);

/* Move one page if that is needed to make room.  Call it until false before each write. */
bool flash_collect(struct flash *flash, u32 *from, u32 *to);

/* Returns the page's new cell. */
u32 flash_write(struct flash *flash, u32 page, u32 stream);

void flash_discard(struct flash *flash, u32 page);

#endif /* MODEL_FLASH_H */
