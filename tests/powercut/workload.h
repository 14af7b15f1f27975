/* SPDX-License-Identifier: GPL-2.0-only */
/* Checked I/O. Only the main thread calls these, and all of them give up when power is off. */
#ifndef POWERCUT_WORKLOAD_H
#define POWERCUT_WORKLOAD_H

#include "rng.h"

/* The device as the workload sees it. */
struct geometry {
	unsigned int sectors;
	unsigned int block_sectors;
	unsigned int cache_sectors;
	unsigned int hot_first;		/* lasts, so that one run revisits what another cached */
	bool discards;
};

/* Starts threads with a newly drawn mix of operations. Stops any that are running first. */
void workload_start(int fd, const struct geometry *geometry, struct rng *rng);

/* Returns when the threads have done @ops more operations. */
void workload_wait(unsigned int ops);
void workload_stop(void);
unsigned long workload_total_ops(void);

/* Writes every sector, durably. */
void workload_prefill(int fd, const struct geometry *geometry);
void workload_flush(int fd);

/* Reads every sector. Unless @origin_fd is -1, the origin must hold the same. */
void workload_verify(int fd, int origin_fd, const struct geometry *geometry, struct rng *rng);

#endif
