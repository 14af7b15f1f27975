// SPDX-License-Identifier: GPL-2.0-only
/*
 * Planning moves from the heat, whether that is remembered or foreseen, and making
 * them.  A batch takes effect when it begins; then it is read and written, and rests.
 */

#include "pool.h"

static void locate(void *context, struct aclb_segment *segment)
{
	struct model *model = context;
	struct slot *slot;

	segment->members = 0;
	segment->dirty = false;
	for (slot = index_find(model, segment->block); slot; slot = index_next(model, slot)) {
		if (!valid_sectors(model, slot))
			continue;
		segment->members |= BIT_ULL(slot->member);
		segment->dirty |= slot->dirty;
	}
}

static void drop(void *context, const struct aclb_move *move)
{
	struct model *model = context;
	struct slot *first = index_find(model, move->block);
	struct slot *named = copies_fullest(model, first, BIT_ULL(move->from));
	struct slot *other = copies_fullest(model, first, ~BIT_ULL(move->from));

	if (!named || !other || named->dirty || !valid_sectors(model, other))
		return;
	copies_drop_clean(model, valid_sectors(model, named) > valid_sectors(model, other) ?
				 other : named);
	model->totals->copies_dropped++;
}

/* A pinned copy of @from on @member, or NULL. */
static struct slot *duplicate(struct model *model, struct slot *from, unsigned int member)
{
	const struct aclb_new_copy newcomer = {
		.purpose = ACLB_FOR_CLEAN_WRITE,
		.sectors = valid_sectors(model, from),
		.members = BIT_ULL(member),
	};
	struct slot *to = newcomer.sectors ? space_allocate(model, NULL, from->block, newcomer) :
					     NULL;

	if (to) {
		memcpy(to->bits, from->bits, model->slot_bytes - sizeof(*to));
		space_settle(model, to);
	}
	return to;
}

static bool add(void *context, const struct aclb_move *move)
{
	struct model *model = context;
	struct move_batch *batch = &model->rebalancer.batch;
	const struct errand errand = { .job = &batch->job };
	bool adding = move->from == ACLB_NO_MEMBER;
	struct slot *from, *to;

	for (unsigned int i = 0; i < batch->count; i++)
		if (batch->targets[i]->block == move->block)
			return false;
	/* The plan is a little old: the block may have gone, or been written. */
	from = copies_fullest(model, index_find(model, move->block),
			      adding ? model->all_members : BIT_ULL(move->from));
	to = from && !(adding && from->dirty) ? duplicate(model, from, move->to) : NULL;
	if (!to)
		return true;

	if (model->spec->oracle) {
		space_unpin(model, to);
	} else {
		batch->targets[batch->count++] = to;
		member_io_runs(model, &errand, from, from->bits);
	}
	if (adding) {
		model->totals->copies_added++;
	} else {
		sectors_change(slot_dirty(model, from), 0, model->block_sectors, false);
		copies_drop_clean(model, from);
		model->totals->moved_blocks++;
	}
	return true;
}

static const struct aclb_move_ops ops = { locate, drop, add };

static void move_some(struct model *model, struct job *job);

static bool has_moves(const struct model *model)
{
	return !model->feed.ended &&
	       model->rebalancer.batch.next < model->rebalancer.plan.nr_moves;
}

static void written(struct model *model, struct job *job)
{
	u64 busy_ns = model->now_ns - model->rebalancer.batch.start_ns;

	if (has_moves(model))
		events_add(&model->events,
			   model->now_ns + aclb_moves_rest_ns(model->params, busy_ns,
							      monitor_spiking(model)),
			   job, move_some);
}

static void loaded(struct model *model, struct job *job)
{
	const struct errand errand = { .job = job, .write = true };
	struct move_batch *batch = &model->rebalancer.batch;

	job_begin(job, written);
	for (unsigned int i = 0; i < batch->count; i++) {
		member_io_runs(model, &errand, batch->targets[i], batch->targets[i]->bits);
		space_unpin(model, batch->targets[i]);
	}
	batch->count = 0;
	job_put(model, job);
}

static void move_some(struct model *model, struct job *job)
{
	struct move_batch *batch = &model->rebalancer.batch;

	batch->start_ns = model->now_ns;
	job_begin(job, loaded);
	if (has_moves(model))
		batch->next = aclb_moves_batch(&model->rebalancer.plan, batch->next, &ops, model);
	job_put(model, job);
}

static bool is_wanted(struct model *model, const struct aclb_params *params)
{
	struct aclb_rebalance_plan *rb = &model->rebalancer.plan;

	rb->takers = ~model->monitor.plan.clogged;
	for (unsigned int i = 0; i < model->spec->nr_members; i++)
		rb->service_ns[i] = model->members[i].pace.service_ns;
	return aclb_rebalance_wanted(rb, &model->rebalancer.heat, params);
}

bool moves_plan(struct model *model, const struct aclb_params *params)
{
	struct rebalancer *rebalancer = &model->rebalancer;

	rebalancer->batch.next = 0;
	if (!is_wanted(model, params))
		return false;
	/* Hits alone may have left the members' paces out of date. */
	if (model->now_ns - model->monitor.epoch_ns >= rebalance_interval_ns(model)) {
		monitor_epoch(model);
		if (!is_wanted(model, params))
			return false;
	}
	aclb_moves_plan(&rebalancer->plan, &rebalancer->heat, params, &ops, model);
	if (!rebalancer->batch.job.pending)
		events_add(&model->events, model->now_ns, &rebalancer->batch.job, move_some);
	return true;
}
