/* SPDX-License-Identifier: GPL-2.0-only */
/* A member of any size on the SSD of tools/model, in bounded memory. */
#ifndef SIM_USED_SSD_H
#define SIM_USED_SSD_H

#include "../../model/ssd.h"

#define USED_SSD_DIES		16
#define USED_SSD_READ_US	36

struct used_ssd;

struct used_ssd_request {
	u64 sector;
	u32 sectors;
	bool write;
	unsigned int stream;	/* from 1, or 0 for none */
};

/* For free(); NULL if there is no memory. */
struct used_ssd *used_ssd_create(u32 slots, unsigned int block_sectors, unsigned int streams);

/*
 * Read or write within one slot.  Returns when that will end, and gives the sum of the
 * time that it takes of each die in @busy_ns.  @now_ns never falls.
 */
u64 used_ssd_submit(struct used_ssd *used, u64 now_ns, const struct used_ssd_request *request,
		    u64 *busy_ns);

/* Those of a slot's pages that have a bit in @pages.  It takes no time. */
void used_ssd_discard(struct used_ssd *used, u32 slot, u64 pages);

/* What has been written to the flash, garbage collection included. */
u64 used_ssd_flash_bytes(const struct used_ssd *used);

#endif /* SIM_USED_SSD_H */
