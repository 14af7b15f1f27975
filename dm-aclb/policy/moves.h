/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When rebalancing plans, and how fast its moves are made.  The caller serialises
 * these with its other uses of the plan.  Planning may yield the CPU.
 */
#ifndef ACLB_POLICY_MOVES_H
#define ACLB_POLICY_MOVES_H

#include "rebalance.h"

#define ACLB_BATCH_MOVES	16

/* What a plan needs done to the blocks.  Each is given the caller's context. */
struct aclb_move_ops {
	/* Set the segment's members and its dirty flag. */
	void (*locate)(void *context, struct aclb_segment *segment);
	/* For a move that only drops a copy, and so takes no I/O. */
	void (*drop)(void *context, const struct aclb_move *move);
	/* Put any other in the batch.  False if its block is there already. */
	bool (*add)(void *context, const struct aclb_move *move);
};

/* End the intervals that are over by @now_ns, and move @start_ns on.  False if none is. */
bool aclb_moves_end_intervals(struct aclb_heat *heat, u64 *start_ns, u64 now_ns, u64 length_ns);

/* Once aclb_rebalance_wanted() has said so: plan from where the blocks are now. */
void aclb_moves_plan(struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
		     const struct aclb_params *params, const struct aclb_move_ops *ops,
		     void *context);

/* Fill a batch with the plan's moves from @next on.  Returns the first that is left. */
u32 aclb_moves_batch(const struct aclb_rebalance_plan *rb, u32 next,
		     const struct aclb_move_ops *ops, void *context);

/* How long to rest after a batch that took @busy_ns, so as to keep to rebalance_budget. */
u64 aclb_moves_rest_ns(const struct aclb_params *params, u64 busy_ns, bool spiking);

#endif /* ACLB_POLICY_MOVES_H */
