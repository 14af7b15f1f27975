// SPDX-License-Identifier: GPL-2.0-only
/*
 * Greedy, told the future.  The feed reads an interval ahead.  At the start of
 * each, the exact reads that it will bring to every cached block are put to the
 * rebalancer as its history, and the moves are made at once and at no cost.
 */

#include "pool.h"

static void foresee_piece(struct model *model, u64 block, unsigned int sectors)
{
	struct slot *slot = index_find(model, block);
	struct aclb_heat *heat = &model->rebalancer.heat;
	u32 load = aclb_heat_units(sectors), *index;

	if (!slot)
		return;
	index = &model->foreseen[slot_number(model, slot) - 1];
	if (*index >= heat->size || heat->entries[*index].block != block) {
		*index = heat->size++;
		heat->entries[*index] = (struct aclb_segment){ .block = block, .samples = 1 };
	}
	aclb_segment_add(heat, &heat->entries[*index], load);
	aclb_history_add(heat, &heat->all[slot->member], load);
	aclb_history_add(heat, &heat->requests, 1);
}

static void foresee(struct model *model, const struct trace_request *request)
{
	u64 sector = first_sector(request), end = sector + request->sectors, next;

	for (; sector < end; sector = next) {
		next = min((sector | (model->block_sectors - 1)) + 1, end);
		foresee_piece(model, sector >> model->block_shift, next - sector);
	}
}

static void foresee_queue(struct model *model, const struct queue *queue)
{
	u64 length_ns = rebalance_interval_ns(model);

	for (const struct queued_request *next = queue->first; next; next = next->next) {
		const struct trace_request *request = &next->request;

		if (request->time_ns + queue->delay_ns >= model->now_ns + length_ns)
			break;
		if (!request->write)
			foresee(model, request);
		/* One that is stalled will not make up for the time that it is losing. */
		if (request->time_ns - queue->first->request.time_ns >= length_ns)
			break;
	}
}

void oracle_rebalance(struct model *model)
{
	struct aclb_params params = *model->params;

	model->rebalancer.heat.size = 0;
	for (unsigned int i = 0; i < model->nr_volumes; i++)
		foresee_queue(model, &model->volumes[i]->queue);
	aclb_heat_advance(&model->rebalancer.heat, 1);
	model->rebalancer.heat.busy_interval = model->rebalancer.heat.interval;
	params.move.rebalance_window = 1;
	model->rebalancer.planning = moves_plan(model, &params);
}
