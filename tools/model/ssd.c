// SPDX-License-Identifier: GPL-2.0-only
/*
 * Consecutive cells are on consecutive dies.  There is no buffer: a write ends when
 * its pages are programmed, behind the garbage collection that made room for them.
 */

#include "ssd.h"

#define PAGE_SECTORS_LOG	3
#define CHANNEL_BYTES_PER_USEC	800
#define TRANSFER_NS		(FLASH_PAGE_BYTES * NSEC_PER_USEC / CHANNEL_BYTES_PER_USEC)

void ssd_init(struct ssd *ssd, const struct ssd_spec *spec, void *memory)
{
	*ssd = (struct ssd){ .spec = *spec };
	flash_init(&ssd->flash, &spec->flash, memory);
}

void ssd_precondition(struct ssd *ssd)
{
	u32 page;

	for (page = 0; page < ssd->spec.flash.pages; page++)
		flash_write(&ssd->flash, page, 0);
	ssd->flash.programmed = 0;
}

static u64 occupy(u64 *free_ns, u64 from_ns, u64 ns)
{
	*free_ns = max(*free_ns, from_ns) + ns;
	return *free_ns;
}

static u64 use_die(struct ssd *ssd, u32 cell, u64 from_ns, u32 us)
{
	return occupy(&ssd->die_free_ns[cell % ssd->spec.dies], from_ns, (u64)us * NSEC_PER_USEC);
}

/*
 * A transfer takes its share of the channel's time on arrival.  If it took the channel
 * only once its die was ready, all behind it would wait for that die too.
 */
static u64 use_channel(struct ssd *ssd, u32 cell, u64 now_ns)
{
	return occupy(&ssd->channel_free_ns[cell % ssd->spec.dies % ssd->spec.channels], now_ns,
		      TRANSFER_NS);
}

static u32 first_page(u64 sector)
{
	return sector >> PAGE_SECTORS_LOG;
}

static u32 end_page(u64 sector, u32 sectors)
{
	return first_page(sector + sectors + BIT(PAGE_SECTORS_LOG) - 1);
}

u64 ssd_read(struct ssd *ssd, u64 now_ns, u64 sector, u32 sectors)
{
	u64 done_ns = now_ns;
	u32 page;

	for (page = first_page(sector); page < end_page(sector, sectors); page++) {
		u32 cell = ssd->flash.cell_of[page];

		/* A page that was never written is no faster, so as to flatter nobody. */
		if (cell == FLASH_NONE)
			cell = page;
		done_ns = max_t(u64, done_ns, use_channel(ssd, cell, now_ns));
		done_ns = max(done_ns, use_die(ssd, cell, now_ns, ssd->spec.read_us) + TRANSFER_NS);
	}
	return done_ns;
}

u64 ssd_write(struct ssd *ssd, u64 now_ns, u64 sector, u32 sectors, u32 stream)
{
	u64 done_ns = now_ns;
	u32 page, from, cell;

	for (page = first_page(sector); page < end_page(sector, sectors); page++) {
		while (flash_collect(&ssd->flash, &from, &cell)) {
			use_die(ssd, from, now_ns, ssd->spec.read_us);
			use_die(ssd, cell, now_ns, ssd->spec.program_us);
		}
		cell = flash_write(&ssd->flash, page, stream);
		done_ns = max(done_ns, use_die(ssd, cell, use_channel(ssd, cell, now_ns),
					       ssd->spec.program_us));
	}
	return done_ns;
}

/* Only whole pages are freed. */
u64 ssd_discard(struct ssd *ssd, u64 now_ns, u64 sector, u32 sectors)
{
	u32 page;

	for (page = end_page(sector, 0); page < first_page(sector + sectors); page++)
		flash_discard(&ssd->flash, page);
	return now_ns + (u64)ssd->spec.read_us * NSEC_PER_USEC;
}

u64 ssd_flush(const struct ssd *ssd, u64 now_ns)
{
	return now_ns + (u64)ssd->spec.flush_us * NSEC_PER_USEC;
}
