// SPDX-License-Identifier: GPL-2.0-only
/* A batch is read from the members, written to the origin and marked clean; then a rest. */

#include "pool.h"

static void clean_some(struct model *model, struct job *job);

static struct aclb_dirty_level dirt_level(const struct model *model)
{
	return (struct aclb_dirty_level){ model->space.dirty_slots, model->nr_slots };
}

static bool is_wanted(const struct model *model)
{
	const struct aclb_settings *settings = &model->spec->settings;

	return !model->feed.ended &&
	       aclb_cleaning_wanted(dirt_level(model), settings->dirty_low, settings->dirty_high);
}

void cleaner_kick(struct model *model)
{
	if (model->cleaner.job.pending || !is_wanted(model))
		return;
	/* The module looks once an epoch. */
	events_add(&model->events, model->now_ns + model->params->place.epoch * NSEC_PER_MSEC,
		   &model->cleaner.job, clean_some);
}

void cleaner_spoil(struct model *model, const struct io *io)
{
	struct cleaner *cleaner = &model->cleaner;

	for (unsigned int i = 0; i < cleaner->count; i++)
		if (cleaner->items[i].block == io->block)
			sectors_change(cleaner->items[i].spoiled, io->first, io->end, true);
}

static void mark_clean(struct model *model, const struct cleaner_item *item)
{
	struct slot *slot = index_find(model, item->block), *next;
	const struct slot *keeper = copies_fullest(model, slot, model->all_members);

	for (; slot; slot = next) {
		next = index_next(model, slot);
		for (unsigned int i = 0; i < model->block_words; i++)
			slot_dirty(model, slot)[i] &= ~item->dirty[i] | item->spoiled[i];
		/* Clean data needs just one copy. */
		(slot == keeper ? space_settle : copies_drop_clean)(model, slot);
	}
}

static void written(struct model *model, struct job *job)
{
	struct cleaner *cleaner = &model->cleaner;
	u64 rest_ns = aclb_cleaning_rest(&cleaner->cleaning, cleaner->pace, cleaner->count,
					 model->now_ns - cleaner->start_ns, NSEC_PER_SEC);

	while (cleaner->count)
		mark_clean(model, &cleaner->items[--cleaner->count]);
	if (is_wanted(model))
		events_add(&model->events, model->now_ns + rest_ns, job, clean_some);
	else
		aclb_cleaning_stop(&cleaner->cleaning);
}

static void loaded(struct model *model, struct job *job)
{
	const struct cleaner *cleaner = &model->cleaner;
	struct errand errand = { .job = job, .write = true };

	job_begin(job, written);
	for (unsigned int i = 0; i < cleaner->count; i++) {
		const struct cleaner_item *item = &cleaner->items[i];
		unsigned int first, end = 0;

		while (sectors_next_run(item->dirty, &first, &end, model->block_sectors))
			origin_io(model, &errand, item->block, first, end);
	}
	origin_unplug(model, &errand);
	job_put(model, job);
}

static void gather(void *context, unsigned int member, u32 count)
{
	struct model *model = context;

	while (count--) {
		u32 slot_nr = aclb_clock_next(&model->members[member].clock, ACLB_CLAIMED);

		aclb_sweep_add(&model->cleaner.cleaning, slot_on(model, member, slot_nr)->block);
	}
}

static bool take(void *context, u64 block)
{
	struct model *model = context;
	struct cleaner *cleaner = &model->cleaner;
	const struct errand errand = { .job = &cleaner->job };
	struct slot *slot = index_find(model, block);
	struct cleaner_item *item;

	while (slot && !slot->dirty)
		slot = index_next(model, slot);
	if (!slot)
		return false;
	item = &cleaner->items[cleaner->count++];
	*item = (struct cleaner_item){ .block = block };
	memcpy(item->dirty, slot_dirty(model, slot), model->block_words * sizeof(u64));
	member_io_runs(model, &errand, slot, item->dirty);
	return true;
}

static void clean_some(struct model *model, struct job *job)
{
	const struct aclb_sweeper sweeper = {
		model->space.allocator.clocks, model->all_members, model, gather, take,
	};
	bool idle = model->now_ns - model->feed.last_request_ns > ACLB_IDLE_MS * NSEC_PER_MSEC;
	struct cleaner *cleaner = &model->cleaner;

	cleaner->start_ns = model->now_ns;
	cleaner->pace = !is_wanted(model) ? 0 :
			aclb_cleaning_pace(&cleaner->cleaning, dirt_level(model),
					   model->spec->settings.dirty_high, idle,
					   monitor_spiking(model));
	job_begin(job, loaded);
	if (cleaner->pace)
		aclb_sweep_batch(&cleaner->cleaning, &sweeper, cleaner->pace);
	job_put(model, job);
}
