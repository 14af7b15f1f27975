// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each volume has a cleaner.  A batch is read from the members, written to the origin and
 * marked clean; then a rest.
 */

#include "pool.h"

static void clean_some(struct model *model, struct job *job);

/* What a sweep's functions are given. */
struct sweep {
	struct model *model;
	struct volume *volume;
};

static struct volume *owner_of(struct job *job)
{
	return container_of(job, struct volume, cleaner.job);
}

static u64 free_slots(const struct model *model)
{
	u64 slots = 0;

	for (unsigned int i = 0; i < model->spec->nr_members; i++)
		slots += aclb_clock_free(&model->members[i].clock);
	return slots;
}

/* Whether it is silent, and has dirty data that takes up room in a full pool. */
static bool gives_way(const struct model *model, const struct volume *volume)
{
	return own_claimed(model, volume) &&
	       model->now_ns - volume->queue.last_request_ns > ACLB_SILENT_MS * NSEC_PER_MSEC &&
	       aclb_cleaning_gives_way(dirty_level(model), free_slots(model), model->nr_volumes,
				       model->spec->settings.dirty_low);
}

static bool is_unhindered(const struct model *model, const struct volume *volume)
{
	return model->now_ns - model->feed.last_request_ns > ACLB_IDLE_MS * NSEC_PER_MSEC ||
	       model->feed.ended || is_crowded(model, volume) || gives_way(model, volume);
}

static bool is_wanted(const struct model *model, const struct volume *volume)
{
	const struct aclb_settings *settings = &model->spec->settings;

	if (model->feed.ended)
		return model->spec->clean_at_end && (volume->dirty_slots || volume->dirty_cells);
	return gives_way(model, volume) ||
	       aclb_cleaning_has_share(dirty_level(model), own_claimed(model, volume),
				       model->nr_volumes, settings->dirty_low,
				       settings->dirty_high);
}

/* One volume can fill the pool, or take it over the mark, when the data to clean is another's. */
void cleaner_kick(struct model *model)
{
	/* The module looks once an epoch. */
	u64 start_ns = model->now_ns + model->params->place.epoch * NSEC_PER_MSEC;

	if (!dirty_level(model).claimed)
		return;
	for (unsigned int i = 0; i < model->nr_volumes; i++) {
		struct volume *volume = model->volumes[i];

		if (is_wanted(model, volume) && !volume->cleaner.job.pending)
			events_add(&model->events, start_ns, &volume->cleaner.job, clean_some);
	}
}

void cleaner_spoil(const struct io *io)
{
	struct cleaner *cleaner = &io->volume->cleaner;

	for (unsigned int i = 0; i < cleaner->count; i++)
		if (cleaner->items[i].block == io->block)
			sectors_change(cleaner->items[i].spoiled, io->first, io->end, true);
}

static void mark_clean(struct model *model, const struct cleaner_item *item)
{
	struct slot *slot = index_find(model, item->block), *next;
	const struct slot *keeper = copies_fullest(model, slot, model->all_members);
	u64 sectors[MAX_BLOCK_WORDS];

	for (unsigned int i = 0; i < MAX_BLOCK_WORDS; i++)
		sectors[i] = item->dirty[i] & ~item->spoiled[i];
	cells_mark_clean(model, item->block, sectors);
	for (; slot; slot = next) {
		next = index_next(model, slot);
		for (unsigned int i = 0; i < model->block_words; i++)
			slot_dirty(model, slot)[i] &= ~sectors[i];
		/* Clean data needs just one copy. */
		(slot == keeper ? space_settle : copies_drop_clean)(model, slot);
	}
}

static void written(struct model *model, struct job *job)
{
	struct cleaner *cleaner = &owner_of(job)->cleaner;
	u64 rest_ns = aclb_cleaning_rest(&cleaner->cleaning, cleaner->pace, cleaner->count,
					 model->now_ns - cleaner->start_ns, NSEC_PER_SEC);
	bool worked = cleaner->count;

	while (cleaner->count)
		mark_clean(model, &cleaner->items[--cleaner->count]);
	if (is_wanted(model, owner_of(job)))
		events_add(&model->events, model->now_ns + rest_ns, job, clean_some);
	else
		aclb_cleaning_stop(&cleaner->cleaning);
	/* A batch wakes the module's monitor, as a request does. */
	if (worked)
		cleaner_kick(model);
}

static void loaded(struct model *model, struct job *job)
{
	const struct cleaner *cleaner = &owner_of(job)->cleaner;
	struct errand errand = { .job = job, .write = true };

	job_begin(job, written);
	if (cleaner->count)
		aclb_arm_disturb(&owner_of(job)->origin.arm);
	for (unsigned int i = 0; i < cleaner->count; i++) {
		const struct cleaner_item *item = &cleaner->items[i];
		unsigned int first, end = 0;

		while (sectors_next_run(item->dirty, &first, &end, model->block_sectors))
			origin_io(model, &errand, item->block, first, end);
	}
	origin_unplug(model, &errand);
	job_put(model, job);
}

static void offer(const struct sweep *sweep, u64 block)
{
	if (volume_number(sweep->model, block) == sweep->volume->number)
		aclb_sweep_add(&sweep->volume->cleaner.cleaning, block);
}

/* It passes over other volumes' slots, but goes round only once. */
static void gather(void *context, unsigned int member, u32 count, enum aclb_claims kind)
{
	const struct sweep *sweep = context;
	const struct aclb_cleaning *cleaning = &sweep->volume->cleaner.cleaning;
	struct aclb_clock *clock = &sweep->model->members[member].clock;
	u32 end = cleaning->count + count, *hand = &sweep->volume->cleaner.hands[kind][member];

	clock->hand[ACLB_CLAIMED] = *hand;
	for (u32 left = clock->count[ACLB_CLAIMED]; left && cleaning->count < end; left--) {
		const struct slot *slot = slot_on(sweep->model, member,
						  aclb_clock_next(clock, ACLB_CLAIMED));

		*hand = clock->hand[ACLB_CLAIMED];
		if (!aclb_claims_include(kind, slot->lent))
			continue;
		if (!slot->lent) {
			offer(sweep, slot->block);
			continue;
		}
		for (u64 cells = slot->segment->claimed; cells; cells &= cells - 1)
			offer(sweep, slot->segment->cells[__ffs64(cells)].block);
	}
}

static unsigned int take(void *context, u64 block)
{
	const struct sweep *sweep = context;
	struct model *model = sweep->model;
	struct cleaner *cleaner = &sweep->volume->cleaner;
	const struct view view = copies_view(model, block);
	struct errand errand = { .job = &cleaner->job };
	unsigned int first, end = 0;
	struct cleaner_item *item;

	if (!sectors_count(view.dirty, 0, model->block_sectors) ||
	    volume_number(model, block) != sweep->volume->number)
		return 0;
	item = &cleaner->items[cleaner->count++];
	*item = (struct cleaner_item){ .block = block };
	memcpy(item->dirty, view.dirty, sizeof(item->dirty));
	while (sectors_next_run(item->dirty, &first, &end, model->block_sectors))
		gather_io(model, &errand, block, first, end);
	return 1;
}

static void clean_some(struct model *model, struct job *job)
{
	struct sweep sweep = { model, owner_of(job) };
	const struct aclb_sweeper sweeper = {
		model->space.allocator.clocks, model->all_members, &sweep, gather, take,
		model->space.dirty_segments, model->feed.ended,
	};
	struct cleaner *cleaner = &sweep.volume->cleaner;

	cleaner->start_ns = model->now_ns;
	cleaner->pace = !is_wanted(model, sweep.volume) ? 0 :
			aclb_cleaning_pace(&cleaner->cleaning, dirty_level(model),
					   model->spec->settings.dirty_high,
					   is_unhindered(model, sweep.volume),
					   monitor_spiking(model) ||
					   model->now_ns < sweep.volume->origin.streaming_until_ns);
	job_begin(job, loaded);
	if (cleaner->pace)
		aclb_sweep_batch(&cleaner->cleaning, &sweeper, cleaner->pace);
	job_put(model, job);
}
