// SPDX-License-Identifier: GPL-2.0-only
/*
 * A plan is made from where the blocks are at that moment, and replaces whatever is
 * left of the last one.  Its moves are made in small batches, with rests between.
 */
#include "moves.h"

#define SPIKE_DIVISOR	4	/* of the budget, while a stream is spiking */

bool aclb_moves_end_intervals(struct aclb_heat *heat, u64 *start_ns, u64 now_ns, u64 length_ns)
{
	u64 ended = div64_u64(now_ns - *start_ns, length_ns);

	*start_ns += ended * length_ns;
	/* That is longer than anything is remembered, and far from wrapping the count. */
	aclb_heat_advance(heat, min_t(u64, ended, 2 * ACLB_HISTORY));
	return ended;
}

void aclb_moves_plan(struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
		     const struct aclb_params *params, const struct aclb_move_ops *ops,
		     void *context)
{
	u32 i;

	for (i = 0; i < heat->size; i++)
		if (aclb_rebalance_needs(rb, heat, &heat->entries[i]))
			ops->locate(context, &heat->entries[i]);
	aclb_rebalance_plan(rb, heat, params);
}

u32 aclb_moves_batch(const struct aclb_rebalance_plan *rb, u32 next,
		     const struct aclb_move_ops *ops, void *context)
{
	unsigned int count = 0;

	for (; next < rb->nr_moves && count < ACLB_BATCH_MOVES; next++) {
		const struct aclb_move *move = &rb->moves[next];

		if (move->to == ACLB_NO_MEMBER)
			ops->drop(context, move);
		else if (ops->add(context, move))
			count++;
		else
			break;
	}
	return next;
}

u64 aclb_moves_rest_ns(const struct aclb_params *params, u64 busy_ns, bool spiking)
{
	u32 budget = READ_ONCE(params->move.rebalance_budget);

	if (spiking)
		budget = DIV_ROUND_UP(budget, SPIKE_DIVISOR);
	return div_u64(busy_ns * (100 - budget), budget);
}
