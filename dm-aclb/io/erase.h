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
};

void aclb_eraser_init(struct aclb_eraser *eraser, struct aclb_volume *volume);

/* The target's map function, for these two operations. */
int aclb_erase_map(struct aclb_io *io);

#endif /* ACLB_IO_ERASE_H */
