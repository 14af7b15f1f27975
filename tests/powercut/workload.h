/* SPDX-License-Identifier: GPL-2.0-only */
/* Checked I/O. Only the main thread calls these, and all of them give up when power is off. */
#ifndef POWERCUT_WORKLOAD_H
#define POWERCUT_WORKLOAD_H

#include "io.h"
#include "rng.h"

#define NR_VOLUMES 3

/* The volumes as the workload sees them. */
struct geometry {
	struct span spans[NR_VOLUMES];
	unsigned int block_sectors;
	unsigned int cache_sectors;
	unsigned int hot_first;		/* lasts, so that one run revisits what another cached */
};

enum focus {
	ANYWHERE,
	READ_HOT,	/* only reads, of as much of the hot area as the cache can keep */
	WRITE_SPOT,	/* mostly writes, to a part of that */
};

/*
 * Starts threads with a newly drawn mix of operations, on the spans that are within
 * reach now. Stops any that are running first.
 */
void workload_start(const struct geometry *geometry, enum focus focus, struct rng *rng);

/* Adds a few threads with the same mix, once, in case the others are stuck. */
void workload_reinforce(struct rng *rng);

/* Returns when the threads have done @ops more operations. */
void workload_wait(unsigned int ops);
void workload_wait_ms(unsigned int ops, unsigned int most_ms);
void workload_stop(void);
unsigned long workload_total_ops(void);

/* Writes every sector, durably. */
void workload_prefill(const struct span *span);
void workload_flush(const struct span *span);

/* Reads the part that READ_HOT does. */
void workload_read_hot(const struct geometry *geometry, const struct span *span);

/* Reads every sector. Unless @origin is NULL, that must hold the same. */
void workload_verify(const struct span *span, const struct span *origin, unsigned int hot_first,
		     struct rng *rng);

#endif
