/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An SSD's timing.  Each page queues for a die and for that die's channel, in the
 * order of arrival, so a request's end is known when it is submitted.
 */
#ifndef MODEL_SSD_H
#define MODEL_SSD_H

#include "flash.h"

#define SSD_MAX_DIES	64

struct ssd_spec {
	struct flash_spec flash;
	u32 channels;
	u32 dies;		/* in all; up to SSD_MAX_DIES */
	u32 read_us;
	u32 program_us;
	u32 flush_us;
};

struct ssd {
	struct ssd_spec spec;
	struct flash flash;
	u64 die_free_ns[SSD_MAX_DIES];
	u64 channel_free_ns[SSD_MAX_DIES];
};

/* @memory has flash_memory_bytes(). */
void ssd_init(struct ssd *ssd, const struct ssd_spec *spec, void *memory);

/*
 * For a new SSD: write every page once, in order, in no time and uncounted.  That is
 * how a used one starts, with only its spare space to collect into.
 */
void ssd_precondition(struct ssd *ssd);

/* Each returns when the request will end.  @now_ns never falls. */
u64 ssd_read(struct ssd *ssd, u64 now_ns, u64 sector, u32 sectors);
u64 ssd_write(struct ssd *ssd, u64 now_ns, u64 sector, u32 sectors, u32 stream);
u64 ssd_discard(struct ssd *ssd, u64 now_ns, u64 sector, u32 sectors);
u64 ssd_flush(const struct ssd *ssd, u64 now_ns);

/* What has been written to the flash, garbage collection included. */
static inline u64 ssd_flash_bytes(const struct ssd *ssd)
{
	return ssd->flash.programmed * FLASH_PAGE_BYTES;
}

#endif /* MODEL_SSD_H */
