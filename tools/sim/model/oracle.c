// SPDX-License-Identifier: GPL-2.0-only
/*
 * Greedy, told the future.  Requests are held back for an interval.  At the start of
 * each, the exact reads that it will bring to every cached block are put to the
 * rebalancer as its history, and the moves are made at once and at no cost.
 */

#include "pool.h"

/* It sees no further than this, so that memory is bounded whatever the trace's times. */
#define MAX_DELAYED	BIT_ULL(20)

struct oracle {
	u64 taken;
	u64 served;
	struct trace_request delayed[MAX_DELAYED];
	u32 segments[];		/* of each slot, if that segment is of the slot's block */
};

struct oracle *oracle_create(u32 slots)
{
	return calloc(1, sizeof(struct oracle) + slots * sizeof(u32));
}

void oracle_delay(struct oracle *oracle, const struct trace_request *request)
{
	oracle->delayed[oracle->taken++ % MAX_DELAYED] = *request;
}

const struct trace_request *oracle_release(struct oracle *oracle, u64 foresight_ns)
{
	const struct trace_request *oldest = &oracle->delayed[oracle->served % MAX_DELAYED];
	const struct trace_request *newest = &oracle->delayed[(oracle->taken - 1) % MAX_DELAYED];
	u64 count = oracle->taken - oracle->served;

	if (!count || (count < MAX_DELAYED && newest->time_ns - oldest->time_ns < foresight_ns))
		return NULL;
	oracle->served++;
	return oldest;
}

static void foresee_piece(struct model *model, u64 block, unsigned int sectors)
{
	struct slot *slot = index_find(model, block);
	struct aclb_heat *heat = &model->rebalancer.heat;
	u32 load = aclb_heat_units(sectors), *index;

	if (!slot)
		return;
	index = &model->oracle->segments[slot_number(model, slot) - 1];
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

void oracle_rebalance(struct model *model)
{
	u64 end_ns = model->now_ns + rebalance_interval_ns(model), n;
	const struct oracle *oracle = model->oracle;
	struct aclb_params params = *model->params;

	model->rebalancer.heat.size = 0;
	/* The last one released is the one that has brought the model to this interval. */
	for (n = oracle->served - 1; n < oracle->taken; n++) {
		const struct trace_request *request = &oracle->delayed[n % MAX_DELAYED];

		if (request->time_ns + model->feed.delay_ns >= end_ns)
			break;
		if (!request->write)
			foresee(model, request);
	}
	aclb_heat_advance(&model->rebalancer.heat, 1);
	model->rebalancer.heat.busy_interval = model->rebalancer.heat.interval;
	params.move.rebalance_window = 1;
	model->rebalancer.planning = moves_plan(model, &params);
}
