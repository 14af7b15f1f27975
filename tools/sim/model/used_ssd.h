/* SPDX-License-Identifier: GPL-2.0-only */
/* A member of any size on the SSD of tools/model, in bounded memory. */
#ifndef SIM_USED_SSD_H
#define SIM_USED_SSD_H

#include "../../model/ssd.h"

#define USED_SSD_DIES		16
#define USED_SSD_READ_US	36

struct used_ssd;

/* For free(); NULL if there is no memory. */
struct used_ssd *used_ssd_create(u32 slots, unsigned int block_sectors);

/*
 * Read or write within one slot.  Returns when that will end, and gives the sum of the
 * time that it takes of each die in @busy_ns.  @now_ns never falls.
 */
u64 used_ssd_submit(struct used_ssd *used, u64 now_ns, bool write, u64 sector, u32 sectors,
		    u64 *busy_ns);

/* What has been written to the flash, garbage collection included. */
u64 used_ssd_flash_bytes(const struct used_ssd *used);

#endif /* SIM_USED_SSD_H */
