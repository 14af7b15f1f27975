// SPDX-License-Identifier: GPL-2.0-only
/* Making a model, adding its volumes, and totalling it at the end. */

#include "lib/util/cli.h"
#include "policy/wear.h"
#include "pool.h"

static bool create_members(struct model *model)
{
	const struct model_spec *spec = model->spec;
	unsigned int i;

	model->members = calloc(spec->nr_members, sizeof(*model->members));
	for (i = 0; model->members && i < spec->nr_members; i++) {
		u64 slots = spec->members[i].bytes / sectors_to_bytes(model->block_sectors);
		struct member *member = &model->members[i];

		if (model->nr_slots + slots >= ACLB_MAX_SLOTS)
			return false;
		member->first_slot = model->nr_slots;
		model->nr_slots += slots;
		member->clock_memory = malloc(aclb_clock_bytes(slots));
		if (!member->clock_memory)
			return false;
		device_init(&member->device, &spec->members[i].device,
			    &model->totals->members[i].device, &model->events);
		member->device.times_writes = true;
		if (spec->members[i].device.kind == DEVICE_SSD) {
			member->device.ssd = used_ssd_create(slots, model->block_sectors,
							     spec->members[i].streams);
			if (!member->device.ssd)
				return false;
		}
		aclb_clock_init(&member->clock, member->clock_memory, slots);
		segments_init(&member->log);
		model->space.allocator.clocks[i] = &member->clock;
		model->all_members |= BIT_ULL(i);
	}
	return model->nr_slots;
}

static bool create_tables(struct model *model)
{
	struct aclb_extent *extents = calloc(aclb_extents_size(model->nr_slots), sizeof(*extents));

	aclb_extents_init(&model->extents, extents, model->nr_slots, model->block_sectors);
	model->slot_bytes = sizeof(struct slot) + 2 * sizeof(u64) * model->block_words;
	model->slots = calloc(model->nr_slots, model->slot_bytes);
	model->buckets = calloc(model->nr_slots, BUCKETS_PER_SLOT * sizeof(u32));
	model->cell_chains = calloc(model->nr_slots, sizeof(struct cell *));
	model->space.ghosts.marks = calloc(model->nr_slots, sizeof(u16));
	model->space.ghosts.size = model->nr_slots;
	if (model->spec->oracle)
		model->foreseen = calloc(model->nr_slots, sizeof(*model->foreseen));
	return extents && model->slots && model->buckets && model->cell_chains &&
	       model->space.ghosts.marks && (model->foreseen || !model->spec->oracle);
}

struct model *model_create(const struct model_spec *spec, struct record *record)
{
	struct model *model = calloc(1, sizeof(*model));

	if (!model)
		return NULL;
	model->spec = spec;
	model->params = &spec->settings.policy;
	model->record = record;
	model->totals = &record->totals;
	model->block_sectors = spec->settings.block_kib * 2;
	model->block_shift = __ffs64(model->block_sectors);
	model->block_words = model->block_sectors / 64;
	model->space.allocator.plan = &model->monitor.plan;

	if (!create_members(model) || !create_tables(model) || !rebalance_init(model)) {
		model_destroy(model);
		return NULL;
	}
	market_init(model);
	monitor_replan(model);
	return model;
}

void model_destroy(struct model *model)
{
	unsigned int i;

	if (!model)
		return;
	for (i = 0; model->members && i < model->spec->nr_members; i++) {
		free(model->members[i].device.ssd);
		free(model->members[i].clock_memory);
	}
	for (i = 0; i < model->nr_volumes; i++)
		free(model->volumes[i]);
	segments_destroy(model);
	rebalance_destroy(model);
	free(model->foreseen);
	free(model->feed.due.heap);
	free(model->events.heap);
	free(model->members);
	free(model->slots);
	free(model->buckets);
	free(model->cell_chains);
	free(model->space.ghosts.marks);
	free(model->extents.entries);
	free(model);
}

static void add_volume(struct model *model)
{
	struct volume *volume = allocate(sizeof(*volume));

	volume->number = model->nr_volumes;
	TAILQ_INIT(&volume->readaheads);
	volume->record = record_add_volume(model->record);
	volume->stream.record = &volume->record->stream;
	aclb_dispersion_init(&volume->stream.dispersion, model->params);
	device_init(&volume->origin.device, &model->spec->origin, &volume->record->origin,
		    &model->events);
	model->volumes[model->nr_volumes++] = volume;
}

void model_step(struct model *model)
{
	model->now_ns = events_next_ns(&model->events);
	job_put(model, events_take(&model->events));
}

void model_submit(struct model *model, const struct trace_request *request)
{
	while (model->nr_volumes <= request->volume)
		add_volume(model);
	feed_add(model, request);
}

void model_finish(struct model *model)
{
	u64 block_bytes = sectors_to_bytes(model->block_sectors);
	struct totals *totals = model->totals;
	unsigned int i;

	model_drain(model, U32_MAX);
	model->feed.ended = true;
	for (i = 0; i < model->nr_volumes; i++) {
		struct stream *stream = &model->volumes[i]->stream;

		monitor_finish_stream(model, stream);
		bare_finish(&model->volumes[i]->bare, &model->volumes[i]->origin.device);
		totals->prefetched_blocks += stream->prefetch.blocks;
		totals->prefetch_hits += stream->prefetch.hits;
	}
	cleaner_kick(model);
	while (model->events.count)
		model_step(model);

	for (i = 0; i < model->nr_volumes; i++) {
		const struct volume *volume = model->volumes[i];

		volume->record->held_up_ns = volume->queue.delay_ns;
		volume->record->used_bytes = volume->used_slots * block_bytes +
					     volume->used_cells * ACLB_CELL_BYTES;
		volume->record->dirty_bytes = volume->dirty_slots * block_bytes +
					      volume->dirty_cells * ACLB_CELL_BYTES;
	}
	totals->ledger_bytes = model->nr_ledgers * block_bytes;
	memcpy(totals->placed_blocks, model->space.allocator.placed,
	       sizeof(totals->placed_blocks));
	for (i = 0; i < model->spec->nr_members; i++) {
		const struct aclb_clock *clock = &model->members[i].clock;
		const struct used_ssd *ssd = model->members[i].device.ssd;

		totals->page_bytes += model->members[i].log.level.used * ACLB_CELL_BYTES;
		totals->segment_bytes += model->members[i].log.level.placed * ACLB_CELL_BYTES;
		totals->members[i].flash_bytes = ssd ? used_ssd_flash_bytes(ssd) : 0;
		totals->members[i].used_bytes = aclb_clock_used(clock) * block_bytes;
		totals->members[i].endurance_bytes =
			aclb_endurance_bytes(&model->spec->members[i].params,
					     clock->slots * block_bytes);
	}
}
