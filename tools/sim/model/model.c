// SPDX-License-Identifier: GPL-2.0-only
/* Making a model, and cutting requests into blocks for it. */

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
			member->device.ssd = used_ssd_create(slots, model->block_sectors);
			if (!member->device.ssd)
				return false;
		}
		aclb_clock_init(&member->clock, member->clock_memory, slots);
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
	model->space.ghosts.marks = calloc(model->nr_slots, sizeof(u16));
	model->space.ghosts.size = model->nr_slots;
	model->streams = calloc(RECORD_MAX_STREAMS, sizeof(*model->streams));
	if (model->spec->oracle)
		model->oracle = oracle_create(model->nr_slots);
	return extents && model->slots && model->buckets && model->space.ghosts.marks &&
	       model->streams && (model->oracle || !model->spec->oracle);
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
	device_init(&model->origin.device, &spec->origin, &model->totals->origin, &model->events);
	model->origin.device.stroke = &model->origin.stroke;

	if (!create_members(model) || !create_tables(model) || !rebalance_init(model)) {
		model_destroy(model);
		return NULL;
	}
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
	rebalance_destroy(model);
	free(model->oracle);
	free(model->events.heap);
	free(model->members);
	free(model->streams);
	free(model->slots);
	free(model->buckets);
	free(model->space.ghosts.marks);
	free(model->extents.entries);
	free(model);
}

static struct stream *stream_of(struct model *model, u32 volume)
{
	u32 index = min_t(u32, volume, RECORD_MAX_STREAMS - 1);

	for (; model->nr_streams <= index; model->nr_streams++) {
		model->streams[model->nr_streams].index = model->nr_streams;
		aclb_dispersion_init(&model->streams[model->nr_streams].dispersion, model->params);
	}
	return &model->streams[index];
}

void model_step(struct model *model)
{
	model->now_ns = events_next_ns(&model->events);
	job_put(model, events_take(&model->events));
}

static void advance(struct model *model, u64 trace_ns)
{
	rebalance_run(model, trace_ns + model->feed.delay_ns);
	while (model->feed.in_flight == model->spec->queue_depth)
		rebalance_run(model, events_next_ns(&model->events));
	/* Like a real application, the trace goes on from where it was held up. */
	model->feed.delay_ns = model->now_ns - trace_ns;
	model->feed.last_request_ns = model->now_ns;
}

static void serve_piece(struct model *model, struct io *io, u64 sector)
{
	u64 end = io->request.sector + io->request.sectors;
	struct totals *totals = model->totals;
	bool write = io->request.write;

	if (sector == io->request.sector || !(sector % ACLB_EXTENT_SECTORS))
		io->advice = aclb_admission_advise(&model->extents, model->params, &io->request,
						   sector, model_seconds(model));
	if (sector == io->request.sector) {
		totals->classes[io->advice.class].requests++;
		totals->classes[io->advice.class].bytes += sectors_to_bytes(io->request.sectors);
	}

	io->block = sector >> model->block_shift;
	io->first = sector & (model->block_sectors - 1);
	io->end = min_t(u64, io->first + end - sector, model->block_sectors);
	if (write ? write_piece(model, io) : read_piece(model, io)) {
		totals->block_hits[write]++;
		return;
	}
	io->missed = true;
	totals->block_misses[write]++;
	aclb_extents_set_time(&model->extents, totals->block_misses[0] + totals->block_misses[1]);
}

static void complete(struct model *model, struct job *job)
{
	struct io *io = container_of(job, struct io, job);

	model->feed.in_flight--;
	model->totals->waiting_hits += io->waited && !io->missed;
	model->totals->elapsed_ns = model->now_ns;
	record_request(model->record, io->errand.stream->index, io->request.write, !io->missed,
		       sectors_to_bytes(io->request.sectors), model->now_ns - io->start_ns);
	free(io);
}

static void serve(struct model *model, const struct trace_request *request)
{
	struct stream *stream = stream_of(model, request->volume);
	u64 sector = first_sector(request), end = sector + request->sectors;
	struct io *io = allocate(sizeof(*io));

	advance(model, request->time_ns);
	stroke_cover(&model->origin.stroke, request);
	io->request = (struct aclb_request){ sector, request->sectors, 0, request->write };
	io->errand = (struct errand){ .job = &io->job, .stream = stream, .write = request->write };
	io->start_ns = model->now_ns;
	model->feed.in_flight++;
	monitor_request(model, stream, &io->request);

	job_begin(&io->job, complete);
	for (; sector < end; sector += io->end - io->first)
		serve_piece(model, io, sector);
	origin_unplug(model, &io->errand);
	job_put(model, &io->job);
}

static void serve_released(struct model *model, u64 foresight_ns)
{
	const struct trace_request *request;

	while ((request = oracle_release(model->oracle, foresight_ns)))
		serve(model, request);
}

void model_submit(struct model *model, const struct trace_request *request)
{
	if (!model->oracle) {
		serve(model, request);
		return;
	}
	oracle_delay(model->oracle, request);
	serve_released(model, rebalance_interval_ns(model));
}

void model_finish(struct model *model)
{
	u64 block_bytes = sectors_to_bytes(model->block_sectors);
	struct totals *totals = model->totals;
	unsigned int i;

	if (model->oracle)
		serve_released(model, 0);
	for (i = 0; i < model->nr_streams; i++) {
		monitor_finish_stream(model, &model->streams[i]);
		totals->prefetched_blocks += model->streams[i].prefetch.blocks;
		totals->prefetch_hits += model->streams[i].prefetch.hits;
	}
	model->feed.ended = true;
	while (model->events.count)
		model_step(model);

	memcpy(totals->placed_blocks, model->space.allocator.placed,
	       sizeof(totals->placed_blocks));
	for (i = 0; i < model->spec->nr_members; i++) {
		const struct aclb_clock *clock = &model->members[i].clock;
		const struct used_ssd *ssd = model->members[i].device.ssd;

		totals->members[i].flash_bytes = ssd ? used_ssd_flash_bytes(ssd) : 0;
		totals->members[i].used_bytes = aclb_clock_used(clock) * block_bytes;
		totals->members[i].endurance_bytes =
			aclb_endurance_bytes(&model->spec->members[i].params,
					     clock->slots * block_bytes);
	}
}
