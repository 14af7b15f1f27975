// SPDX-License-Identifier: GPL-2.0-only
/*
 * The model's map takes 2 MiB for each GiB, and it searches all of its blocks for each
 * victim.  So of a large member only a sample is mapped: one slot in so many, on a
 * flash that is so many times smaller.  Each page that is collected there stands for so
 * many.  A small SSD, written in sequence so that it collects nothing itself, then keeps
 * the time, for the member's own requests and for that collection.
 */

#include "used_ssd.h"

#define MAX_MAPPED_PAGES	(BIT(30) / FLASH_PAGE_BYTES)
#define TIMING_PAGES		4096
#define PAGE_SECTORS		(FLASH_PAGE_BYTES / 512)

struct used_ssd {
	struct ssd ssd;
	u32 scale;		/* if 1, @ssd has every page, and the rest is not used */
	u32 slot_pages;
	struct ssd sample;	/* only its flash */
	u32 next_page;		/* of @ssd */
	u64 owed;		/* pages that the sample has collected, and @ssd has yet to */
	u64 credit;		/* towards the next of them */
	u64 memory[];
};

static struct ssd_spec spec_of(u32 pages, unsigned int streams)
{
	return (struct ssd_spec){
		.flash = { .pages = pages, .spare_percent = 7, .streams = streams + 1 },
		.channels = 8,
		.dies = USED_SSD_DIES,
		.read_us = USED_SSD_READ_US,
		.program_us = 185,
	};
}

struct used_ssd *used_ssd_create(u32 slots, unsigned int block_sectors, unsigned int streams)
{
	u32 slot_pages = block_sectors / PAGE_SECTORS;
	u32 scale = DIV_ROUND_UP((u64)slots * slot_pages, MAX_MAPPED_PAGES);
	const struct ssd_spec mapped = spec_of(DIV_ROUND_UP((u64)slots, scale) * slot_pages,
					       streams);
	const struct ssd_spec timing = spec_of(TIMING_PAGES, 0);
	size_t bytes = flash_memory_bytes(&mapped.flash);
	struct used_ssd *used = malloc(sizeof(*used) + bytes + flash_memory_bytes(&timing.flash));

	if (!used)
		return NULL;
	*used = (struct used_ssd){ .scale = scale, .slot_pages = slot_pages };
	if (scale == 1) {
		ssd_init(&used->ssd, &mapped, used->memory);
	} else {
		ssd_init(&used->sample, &mapped, used->memory);
		ssd_init(&used->ssd, &timing, (char *)used->memory + bytes);
	}
	return used;
}

/* Always the first of its group would fall in step with the streams' runs of slots. */
static bool is_sampled(const struct used_ssd *used, u64 slot)
{
	u64 group = slot / used->scale;

	return slot % used->scale == (group * 0x9e3779b97f4a7c15ULL >> 32) % used->scale;
}

static void write_sample(struct used_ssd *used, u64 first_page, u32 pages, unsigned int stream)
{
	u64 slot = first_page / used->slot_pages;
	u32 page = slot / used->scale * used->slot_pages + first_page % used->slot_pages, from, to;

	if (!is_sampled(used, slot))
		return;
	while (pages--) {
		while (flash_collect(&used->sample.flash, &from, &to))
			used->owed += used->scale;
		flash_write(&used->sample.flash, page++, stream);
	}
}

static u64 write_next_page(struct used_ssd *used, u64 now_ns)
{
	return ssd_write(&used->ssd, now_ns, (u64)(used->next_page++ % TIMING_PAGES) * PAGE_SECTORS,
			 PAGE_SECTORS, 0);
}

static u64 write_scaled(struct used_ssd *used, u64 now_ns, u32 pages)
{
	/* What is owed is spread over the writes that would fill one block of the sample. */
	u64 spread = (u64)used->scale * FLASH_BLOCK_CELLS, done_ns = now_ns;

	used->credit += used->owed * pages;
	for (; used->credit >= spread && used->owed; used->credit -= spread, used->owed--) {
		ssd_read(&used->ssd, now_ns, (u64)(used->next_page % TIMING_PAGES) * PAGE_SECTORS,
			 PAGE_SECTORS);
		write_next_page(used, now_ns);
	}
	while (pages--)
		done_ns = max(done_ns, write_next_page(used, now_ns));
	return done_ns;
}

u64 used_ssd_submit(struct used_ssd *used, u64 now_ns, const struct used_ssd_request *request,
		    u64 *busy_ns)
{
	u32 pages = DIV_ROUND_UP(request->sector % PAGE_SECTORS + request->sectors, PAGE_SECTORS);
	struct ssd *ssd = &used->ssd;
	u64 programmed = ssd->flash.programmed, done_ns, read;

	if (!request->write) {
		done_ns = ssd_read(ssd, now_ns,
				   request->sector % (ssd->spec.flash.pages * PAGE_SECTORS),
				   request->sectors);
	} else if (used->scale == 1) {
		done_ns = ssd_write(ssd, now_ns, request->sector, request->sectors,
				    request->stream);
	} else {
		write_sample(used, request->sector / PAGE_SECTORS, pages, request->stream);
		done_ns = write_scaled(used, now_ns, pages);
	}

	programmed = ssd->flash.programmed - programmed;
	read = request->write ? programmed - pages : pages;
	*busy_ns = (read * ssd->spec.read_us + programmed * ssd->spec.program_us) * NSEC_PER_USEC;
	return done_ns;
}

void used_ssd_discard(struct used_ssd *used, u32 slot, u64 pages)
{
	struct ssd *mapped = used->scale == 1 ? &used->ssd : &used->sample;

	if (!is_sampled(used, slot))
		return;
	for (u32 page = 0; page < used->slot_pages; page++)
		if (pages & BIT_ULL(page))
			flash_discard(&mapped->flash, slot / used->scale * used->slot_pages + page);
}

u64 used_ssd_flash_bytes(const struct used_ssd *used)
{
	return ssd_flash_bytes(&used->ssd) + used->owed * FLASH_PAGE_BYTES;
}
