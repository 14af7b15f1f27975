// SPDX-License-Identifier: GPL-2.0-only
/*
 * A plan at the end of each interval.  Silence takes a bounded number of plans, since
 * none is wanted once the history has run out.
 */

#include "pool.h"

bool rebalance_init(struct model *model)
{
	u32 size = model->spec->oracle ? model->nr_slots : aclb_heat_size(model->nr_slots);
	struct aclb_segment *table = calloc(size, sizeof(*table));
	struct aclb_rebalance_plan *rb = &model->rebalancer.plan;

	aclb_heat_init(&model->rebalancer.heat, table, model->nr_slots);
	rb->order = calloc(size, sizeof(struct aclb_segment *));
	rb->moves = calloc(size, sizeof(*rb->moves));
	rb->members = model->all_members;
	rb->block_sectors = model->block_sectors;
	return table && rb->order && rb->moves;
}

void rebalance_destroy(struct model *model)
{
	free(model->rebalancer.heat.entries);
	free(model->rebalancer.plan.order);
	free(model->rebalancer.plan.moves);
}

void rebalance_note(struct model *model, const struct io *io, const struct slot *slot)
{
	const struct aclb_heat_sample sample = {
		.block = io->block, .requests = 1, .sectors = io->end - io->first,
		.member = slot->member, .write = io->request.write,
	};

	if (model->params->move.rebalance != ACLB_REBALANCE_OFF && !model->spec->oracle)
		aclb_heat_note(&model->rebalancer.heat, &sample);
	/* Plans go by the members' speeds, which take many epochs to learn. */
	if (model->rebalancer.planning)
		monitor_epoch(model);
}

static void pass_time(struct model *model, u64 until_ns)
{
	while (events_next_ns(&model->events) <= until_ns)
		model_step(model);
	model->now_ns = until_ns;
}

static void end_interval(struct model *model, u64 until_ns)
{
	struct rebalancer *rebalancer = &model->rebalancer;
	u64 length_ns = rebalance_interval_ns(model), *start_ns = &rebalancer->interval_start_ns;

	if (model->spec->oracle) {
		*start_ns += (until_ns - *start_ns) / length_ns * length_ns;
		pass_time(model, *start_ns);
		oracle_rebalance(model);
		return;
	}
	pass_time(model, *start_ns + length_ns);
	aclb_moves_end_intervals(&rebalancer->heat, start_ns, model->now_ns, length_ns);
	rebalancer->planning = moves_plan(model, model->params);
	if (!rebalancer->planning)
		aclb_moves_end_intervals(&rebalancer->heat, start_ns, until_ns, length_ns);
}

void rebalance_run(struct model *model, u64 until_ns)
{
	while (model->params->move.rebalance != ACLB_REBALANCE_OFF &&
	       until_ns - model->rebalancer.interval_start_ns >= rebalance_interval_ns(model))
		end_interval(model, until_ns);
	pass_time(model, until_ns);
}
