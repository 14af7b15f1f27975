// SPDX-License-Identifier: GPL-2.0-only
/* Cutting a request into blocks, and counting it when it ends. */

#include "lib/util/cli.h"
#include "pool.h"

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

	feed_request_ended(model, &io->volume->queue);
	model->totals->waiting_hits += io->waited && !io->missed;
	model->totals->elapsed_ns = model->now_ns;
	record_request(model->record, io->volume->record, io->request.write, !io->missed,
		       sectors_to_bytes(io->request.sectors), model->now_ns - io->start_ns);
	free(io);
}

void request_issue(struct model *model, const struct trace_request *request)
{
	struct volume *volume = model->volumes[request->volume];
	u64 sector = first_sector(request), end = sector + request->sectors;
	struct stream *stream = &volume->stream;
	struct io *io = allocate(sizeof(*io));

	/* A fetch may run on past the request. */
	device_cover(&volume->origin.device,
		     request->sector + request->sectors + ACLB_FETCH_SECTORS);
	bare_submit(&volume->bare, &volume->origin.device, request->sector, request->sectors,
		    model->now_ns);
	io->volume = volume;
	io->request = (struct aclb_request){
		.sector = sector, .sectors = request->sectors, .write = request->write,
	};
	io->errand = (struct errand){
		.job = &io->job, .stream = stream, .write = request->write, .is_users = true,
	};
	io->start_ns = model->now_ns;
	monitor_request(model, stream, &io->request);

	job_begin(&io->job, complete);
	for (; sector < end; sector += io->end - io->first)
		serve_piece(model, io, sector);
	origin_unplug(model, &io->errand);
	cleaner_kick(model);
	job_put(model, &io->job);
}
