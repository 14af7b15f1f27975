/* SPDX-License-Identifier: GPL-2.0-only */
/* Sampling which blocks are hot, and carrying out what policy/rebalance.c plans. */
#ifndef ACLB_BACKGROUND_REBALANCER_H
#define ACLB_BACKGROUND_REBALANCER_H

#include <linux/mutex.h>
#include <linux/percpu.h>
#include <linux/workqueue.h>

#include "policy/moves.h"

struct aclb_io;
struct aclb_pool;
struct aclb_samples;

struct aclb_rebalancer {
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

/* These three may block. */
void aclb_rebalancer_init(struct aclb_rebalancer *rebalancer);
int aclb_rebalancer_create(struct aclb_pool *pool, u32 nr_slots);
void aclb_rebalancer_destroy(struct aclb_rebalancer *rebalancer);

/* @io has found its block cached on @member.  Needs the block's lock. */
void aclb_rebalancer_note(const struct aclb_io *io, unsigned int member);

/*
 * For the monitor: take in the samples, and plan if an interval has ended.  Returns
 * how soon to call it again even if the pool is idle, or U64_MAX.  It may block.
 */
u64 aclb_rebalancer_run(struct aclb_pool *pool, u64 now_ns);

#endif /* ACLB_BACKGROUND_REBALANCER_H */
