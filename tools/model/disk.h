/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A 7,200 rpm disk with one head and no write cache.  However small it is made,
 * its first sector is a whole stroke from its last.
 */
#ifndef MODEL_DISK_H
#define MODEL_DISK_H

#include "base/portable.h"

struct disk_request {
	u64 sector;
	u32 sectors;

	/* The disk's own. */
	u64 arrival_ns;
	struct disk_request *next;
};

/* It starts as zeroes, but for its size. */
struct disk {
	u64 sectors;
	u64 head;
	u64 random;
	u64 busy_ns;
	struct disk_request *queue;	/* oldest first */
};

void disk_add(struct disk *disk, struct disk_request *request, u64 now_ns);

/*
 * For a disk that is idle: begin a request, and say in @done_ns when it will end.
 * NULL if none is queued.
 */
struct disk_request *disk_begin(struct disk *disk, u64 now_ns, u64 *done_ns);

#endif /* MODEL_DISK_H */
