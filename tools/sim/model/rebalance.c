// SPDX-License-Identifier: GPL-2.0-only
/*
 * A plan at the end of each interval, and its moves in batches until the next.  The
 * model catches up with these at each request.  Silence takes a bounded number of
 * plans, since none is wanted once the history has run out.
 */

#include <stdlib.h>

#include "pool.h"

#define BATCH_MOVES	16

/* Longer than anything is remembered, and far from wrapping the count. */
#define MAX_SKIPPED	1024

bool rebalance_init(struct model *model)
{
	u32 size = model->oracle ? model->nr_slots : aclb_heat_size(model->nr_slots);
	struct aclb_segment *table = calloc(size, sizeof(*table));
	struct aclb_rebalancer *rb = &model->rebalancer;

	aclb_heat_init(&model->heat, table, model->nr_slots);
	rb->order = calloc(size, sizeof(struct aclb_segment *));
	rb->moves = calloc(size, sizeof(*rb->moves));
	rb->members = U64_MAX >> (ACLB_MAX_MEMBERS - model->spec->nr_members);
	rb->block_sectors = model->block_sectors;
	model->interval_end_ns = rebalance_interval_ns(model);
	return table && rb->order && rb->moves;
}

void rebalance_destroy(struct model *model)
{
	free(model->heat.table);
	free(model->rebalancer.order);
	free(model->rebalancer.moves);
}

void rebalance_note(struct model *model, const struct io *io, const struct slot *slot)
{
	const struct aclb_heat_sample sample = {
		.block = io->block, .requests = 1, .sectors = io->end - io->first,
		.member = slot->member, .write = io->request.write,
	};

	if (model->params->rebalance != ACLB_REBALANCE_OFF && !model->oracle)
		aclb_heat_note(&model->heat, &sample);
	/* Plans go by the members' speeds, which take many epochs to learn. */
	if (model->planning)
		monitor_epoch(model);
}

static void pass_time(struct model *model, u64 until_ns)
{
	if (model->dirty_slots)
		cleaner_run(model, until_ns);
	model->now_ns = until_ns;
}

static void run_batches(struct model *model, u64 until_ns)
{
	const struct aclb_rebalancer *rb = &model->rebalancer;

	while (model->next_move < rb->nr_moves && model->mover_free_ns <= until_ns) {
		u32 end = min(model->next_move + BATCH_MOVES, rb->nr_moves);
		u64 busy_ns = 0;

		pass_time(model, max(model->now_ns, model->mover_free_ns));
		while (model->next_move < end) {
			u64 took_ns = copies_move(model, &rb->moves[model->next_move++]);

			busy_ns = max(busy_ns, took_ns);
		}
		model->mover_free_ns = model->now_ns +
				       busy_ns * 100 / model->params->rebalance_budget;
	}
}

/* Go to the last end of an interval up to @until_ns.  Returns how many that passes. */
static u64 skip_to(struct model *model, u64 until_ns)
{
	u64 count = (until_ns - model->interval_end_ns) / rebalance_interval_ns(model);

	model->interval_end_ns += count * rebalance_interval_ns(model);
	return count;
}

static void end_interval(struct model *model, u64 until_ns)
{
	if (model->oracle) {
		skip_to(model, until_ns);
		pass_time(model, model->interval_end_ns);
		oracle_rebalance(model);
		return;
	}
	run_batches(model, model->interval_end_ns);
	pass_time(model, model->interval_end_ns);
	aclb_heat_advance(&model->heat, 1);
	model->planning = moves_plan(model, model->params);
	if (!model->planning)
		aclb_heat_advance(&model->heat, min_t(u64, skip_to(model, until_ns), MAX_SKIPPED));
}

void rebalance_run(struct model *model, u64 until_ns)
{
	if (model->params->rebalance != ACLB_REBALANCE_OFF) {
		while (model->interval_end_ns <= until_ns) {
			end_interval(model, until_ns);
			model->interval_end_ns += rebalance_interval_ns(model);
		}
		run_batches(model, until_ns);
	}
	pass_time(model, until_ns);
}
