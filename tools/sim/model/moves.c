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
	if (!segment->members)
		segment->members = cells_locate(model, segment->block);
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

static void read_pages(struct model *model, u64 block, const u64 *sectors)
{
	struct errand errand = { .job = &model->rebalancer.batch.job };
	unsigned int first, end = 0;

	while (!model->spec->oracle &&
	       sectors_next_run(sectors, &first, &end, model->block_sectors))
		gather_io(model, &errand, block, first, end);
}

/* Its write does not wait for its read.  Returns false if there is no room. */
static bool move_page(struct model *model, const struct aclb_move *move, struct append page)
{
	const struct errand errand = { .job = &model->rebalancer.batch.job, .write = true };
	u64 sectors[MAX_BLOCK_WORDS] = {};

	if (!append_reserve_on(model, move->block, &page, move->to))
		return false;
	sectors_change(sectors, page.first, page.end, true);
	cells_forget(model, move->block, sectors);
	if (!model->spec->oracle)
		append_write(model, &errand, &page);
	append_finish(model, &page, sectors, false);
	return true;
}

static bool move_pages(struct model *model, const struct aclb_move *move)
{
	u64 sectors[MAX_BLOCK_WORDS] = {};
	unsigned int first, end = 0;
	bool moved = false;

	cells_clean(model, move->block, ~BIT_ULL(move->to), sectors);
	read_pages(model, move->block, sectors);
	while (sectors_next_run(sectors, &first, &end, model->block_sectors)) {
		end = min(end, first + ACLB_CELL_SECTORS);
		moved |= move_page(model, move, (struct append){ .first = first, .end = end });
	}
	return moved;
}

/* A pinned slot on the member that @move is to, with all that @from has, if any; or NULL. */
static struct slot *duplicate(struct model *model, const struct aclb_move *move, struct slot *from,
			      unsigned int paged_sectors)
{
	struct move_batch *batch = &model->rebalancer.batch;
	const struct aclb_new_copy newcomer = {
		.purpose = ACLB_FOR_CLEAN_WRITE,
		.sectors = paged_sectors + (from ? valid_sectors(model, from) : 0),
		.members = BIT_ULL(move->to),
	};
	struct slot *to = newcomer.sectors ? space_allocate(model, NULL, move->block, newcomer) :
					     NULL;

	if (to && from) {
		memcpy(to->bits, from->bits, model->slot_bytes - sizeof(*to));
		space_settle(model, to);
		if (!model->spec->oracle)
			member_io_runs(model, &(struct errand){ .job = &batch->job }, from,
				       from->bits);
	}
	return to;
}

static struct slot *move_block(struct model *model, const struct aclb_move *move)
{
	bool paged = move_pages(model, move);
	struct slot *from = copies_fullest(model, index_find(model, move->block),
					   BIT_ULL(move->from));
	struct slot *to = duplicate(model, move, from, 0);

	if (to) {
		sectors_change(slot_dirty(model, from), 0, model->block_sectors, false);
		copies_drop_clean(model, from);
	}
	model->totals->moved_blocks += to || paged;
	return to;
}

/* Clean pages go into the new copy, and the older copies, which lack them, are dropped. */
static void absorb_pages(struct model *model, struct slot *to, const u64 *sectors)
{
	struct slot *slot, *next;

	for (unsigned int i = 0; i < model->block_words; i++)
		to->bits[i] |= sectors[i];
	cells_forget(model, to->block, sectors);
	for (slot = index_find(model, to->block); slot; slot = next) {
		next = index_next(model, slot);
		if (slot != to)
			copies_drop_clean(model, slot);
	}
}

static struct slot *copy_block(struct model *model, const struct aclb_move *move)
{
	struct slot *from = copies_fullest(model, index_find(model, move->block),
					   model->all_members), *to;
	u64 pages[MAX_BLOCK_WORDS] = {};
	unsigned int paged_sectors;

	if (from && from->dirty)
		return NULL;
	cells_clean(model, move->block, model->all_members, pages);
	paged_sectors = sectors_count(pages, 0, model->block_sectors);
	read_pages(model, move->block, pages);
	to = duplicate(model, move, from, paged_sectors);
	if (to && paged_sectors)
		absorb_pages(model, to, pages);
	model->totals->copies_added += !!to;
	return to;
}

static bool add(void *context, const struct aclb_move *move)
{
	struct model *model = context;
	struct move_batch *batch = &model->rebalancer.batch;
	struct slot *to;

	for (unsigned int i = 0; i < batch->count; i++)
		if (batch->targets[i]->block == move->block)
			return false;
	/* The plan is a little old: the block may have gone, or been written. */
	to = move->from == ACLB_NO_MEMBER ? copy_block(model, move) : move_block(model, move);
	if (to && model->spec->oracle)
		space_unpin(model, to);
	else if (to)
		batch->targets[batch->count++] = to;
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

	rb->takers = ~model->monitor.plan.clogged & aclb_price_takes_moves(&model->market.price);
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
