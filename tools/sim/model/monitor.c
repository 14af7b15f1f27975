// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module samples every tick and every epoch.  Most of a trace is silence, so
 * here a stream catches up at its next request, and the plan when it is needed.
 */

#include "pool.h"

static void feed(struct model *model, struct stream *stream, u64 elapsed_ns)
{
	struct monitor *monitor = &model->monitor;

	aclb_dispersion_feed(&stream->dispersion, model->params, &stream->sample, elapsed_ns);
	stream->fed_ns += elapsed_ns;
	if (aclb_dispersion_spiking(&stream->dispersion, &stream->sample))
		monitor->spike_end_ns = max(monitor->spike_end_ns, stream->fed_ns + elapsed_ns);
	stream->sample = (struct aclb_stream_sample){};
	record_verdict(stream->record, stream->fed_ns, elapsed_ns, &stream->dispersion.verdict);
}

static void catch_up(struct model *model, struct stream *stream, u64 now_ns)
{
	u64 tick_ns = model->params->burst.tick * NSEC_PER_MSEC;
	u64 ticks = (now_ns - stream->fed_ns) / tick_ns;

	if (stream->sample.requests && ticks) {
		feed(model, stream, tick_ns);
		ticks--;
	}
	while (ticks && !aclb_dispersion_quiet(&stream->dispersion)) {
		/* Silence cannot end a calm that is owed to a low rate. */
		u64 step = aclb_dispersion_slow(&stream->dispersion, model->params) ?
			   min_t(u64, ticks, model->params->burst.window) : 1;

		feed(model, stream, step * tick_ns);
		ticks -= step;
	}
	stream->fed_ns += ticks * tick_ns;
}

void monitor_request(struct model *model, struct stream *stream,
		     const struct aclb_request *request)
{
	struct aclb_stream_sample *sample = &stream->sample;
	u64 end = request->sector + request->sectors, block;

	catch_up(model, stream, model->now_ns);
	sample->bytes += sectors_to_bytes(request->sectors);
	sample->requests++;
	sample->writes += request->write;
	sample->sequential += request->sector == stream->next_sector;
	stream->next_sector = end;
	if (!model->params->burst.aspect_working_set)
		return;
	for (block = request->sector >> model->block_shift; block << model->block_shift < end;
	     block++)
		aclb_sketch_add(&sample->blocks, block);
}

bool monitor_spiking(struct model *model)
{
	for (unsigned int i = 0; i < model->nr_volumes; i++)
		if (model->volumes[i]->stream.sample.requests)
			catch_up(model, &model->volumes[i]->stream, model->now_ns);
	return model->now_ns < model->monitor.spike_end_ns;
}

void monitor_finish_stream(struct model *model, struct stream *stream)
{
	catch_up(model, stream, model->now_ns + model->params->burst.tick * NSEC_PER_MSEC);
}

void monitor_replan(struct model *model)
{
	struct aclb_member_state states[ACLB_MAX_MEMBERS];
	const struct aclb_budget_sample sample = {
		states, model->spec->nr_members, sectors_to_bytes(model->block_sectors),
		model->now_ns / NSEC_PER_SEC,
	};
	unsigned int i;

	for (i = 0; i < model->spec->nr_members; i++) {
		const struct member *member = &model->members[i];

		states[i] = aclb_sample_state(&model->spec->members[i].params, &member->load,
					      &member->clock, true);
		states[i].wear_bytes = model->totals->members[i].wear_bytes;
		states[i].new_wear_bytes = states[i].wear_bytes;
		states[i].written_bytes = model->totals->members[i].device.bytes[1];
	}
	if (!model->spec->lru)
		aclb_budget_update(&model->monitor.budget, &model->market, model->params, &sample);
	aclb_evening_update(&model->monitor.evening, states, sample.nr_members, sample.block_bytes);
	aclb_plan_build(&model->monitor.plan, model->params, states, model->spec->nr_members,
			sample.block_bytes);
	aclb_tally_reset(&model->space.allocator.tally, &model->monitor.plan, model->params);
}

void monitor_epoch(struct model *model)
{
	u64 elapsed_ns = model->now_ns - model->monitor.epoch_ns;
	struct aclb_load_sample sample;
	unsigned int i;

	if (elapsed_ns < (u64)model->params->place.epoch * NSEC_PER_MSEC)
		return;
	model->monitor.epoch_ns = model->now_ns;

	for (i = 0; i < model->spec->nr_members; i++) {
		struct member *member = &model->members[i];

		sample = aclb_sample_take(&member->device.sampled, &member->device.counters,
					  member->streams);
		member->streams = 0;
		aclb_sample_member(&member->load, &member->pace, model->params,
				   &model->spec->members[i].params, &sample, elapsed_ns,
				   model->monitor.plan.parallelism);
		discarder_run(model, i);
	}
	for (i = 0; i < model->nr_volumes; i++) {
		struct origin *origin = &model->volumes[i]->origin;

		sample = aclb_sample_take(&origin->device.sampled, &origin->device.counters, 0);
		aclb_sample_origin(&origin->load, &origin->pace, model->params, &sample,
				   elapsed_ns);
	}
	monitor_replan(model);
}
