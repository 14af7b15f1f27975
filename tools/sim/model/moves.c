// SPDX-License-Identifier: GPL-2.0-only
/* Planning moves from the heat, whether that is remembered or foreseen. */

#include "pool.h"

static void locate(struct model *model, struct aclb_segment *segment)
{
	struct slot *slot;

	segment->members = 0;
	segment->dirty = false;
	for (slot = index_find(model, segment->block); slot; slot = index_next(model, slot)) {
		segment->members |= BIT_ULL(slot->member);
		segment->dirty |= slot_is_dirty(model, slot);
	}
}

static bool is_wanted(struct model *model, const struct aclb_params *params)
{
	struct aclb_rebalancer *rb = &model->rebalancer;
	unsigned int i;

	rb->takers = model->plan.members & ~model->plan.clogged;
	for (i = 0; i < model->spec->nr_members; i++)
		rb->service_ns[i] = model->members[i].pace.service_ns;
	return aclb_rebalance_wanted(rb, &model->heat, params);
}

bool moves_plan(struct model *model, const struct aclb_params *params)
{
	struct aclb_heat *heat = &model->heat;
	struct aclb_segment *segment;

	model->next_move = 0;
	if (!is_wanted(model, params))
		return false;
	/* Hits alone may have left the members' paces out of date. */
	if (model->now_ns - model->epoch_ns >= rebalance_interval_ns(model)) {
		monitor_epoch(model);
		if (!is_wanted(model, params))
			return false;
	}

	for (segment = heat->table; segment < heat->table + heat->size; segment++)
		if (aclb_rebalance_needs(&model->rebalancer, heat, segment))
			locate(model, segment);
	aclb_rebalance_plan(&model->rebalancer, heat, params);
	return true;
}
