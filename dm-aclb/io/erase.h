/* SPDX-License-Identifier: GPL-2.0-only */
/* Discards and write-zeroes, which may cover any number of blocks. */
#ifndef ACLB_IO_ERASE_H
#define ACLB_IO_ERASE_H

#include "io/io.h"

struct aclb_eraser {
	struct aclb_volume *volume;
	spinlock_t lock;	/* guards @queue; process context only */
	struct list_head queue;
	struct work_struct work;

	/* Sectors that include all that is being zeroed.  Written by the work. */
	sector_t zeroing_first;
	sector_t zeroing_end;
};

/* Whether a write there must not be written back, because it could then be dropped. */
static inline bool aclb_eraser_is_zeroing(const struct aclb_eraser *eraser, sector_t first,
					  sector_t end)
{
	return unlikely(first < READ_ONCE(eraser->zeroing_end)) &&
	       end > READ_ONCE(eraser->zeroing_first);
}

void aclb_eraser_init(struct aclb_eraser *eraser, struct aclb_volume *volume);

/* The target's map function, for these two operations. */
int aclb_erase_map(struct aclb_io *io);

#endif /* ACLB_IO_ERASE_H */
