/* SPDX-License-Identifier: GPL-2.0-only */
/* Sampling which blocks are hot, and carrying out what policy/rebalance.c plans. */
#ifndef ACLB_BACKGROUND_REBALANCER_H
#define ACLB_BACKGROUND_REBALANCER_H

#include "core/pool.h"
#include "policy/moves.h"

struct aclb_rebalancer {
	struct aclb_pool *pool;
	struct aclb_samples __percpu *samples;
	unsigned int sample_shift;	/* one request in 2 to this power is sampled */

	/* The monitor's own. */
	u64 interval_ns ____cacheline_aligned_in_smp;	/* when this interval began */
	struct aclb_heat heat;

	struct mutex lock;	/* guards the next two; never held over I/O */
	struct aclb_rebalance_plan plan;
	u32 next_move;

	/* The work's own. */
	struct delayed_work work;
	u64 moved;
	u64 copied;
};

/* These two may block. */
int aclb_rebalancer_create(struct aclb_pool *pool);
void aclb_rebalancer_destroy(struct aclb_rebalancer *rebalancer);

/* Forget all that it knows.  The pool must be stopped. */
void aclb_rebalancer_reset(struct aclb_pool *pool);

/* A request of @sectors has found its locked block cached in @slot. */
void aclb_rebalancer_note(struct aclb_rebalancer *rebalancer, const struct aclb_slot *slot,
			  unsigned int sectors, bool write);

/* Likewise a read, which begins in @cell. */
void aclb_rebalancer_note_cell(struct aclb_rebalancer *rebalancer, aclb_block_t block,
			       const struct aclb_cell *cell, unsigned int sectors);

/*
 * For the monitor: take in the samples, and plan if an interval has ended.  Returns
 * how soon to call it again even if the pool is idle, or U64_MAX.  It may block.
 */
u64 aclb_rebalancer_run(struct aclb_pool *pool, u64 now_ns);

#endif /* ACLB_BACKGROUND_REBALANCER_H */
