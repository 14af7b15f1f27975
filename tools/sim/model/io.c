// SPDX-License-Identifier: GPL-2.0-only
/* Giving requests to the devices, on behalf of a job that waits for them. */

#include "lib/util/cli.h"
#include "policy/lifetime.h"
#include "policy/wear.h"
#include "pool.h"

struct subio {
	struct transfer transfer;
	struct job *job;
	struct slot *slot;	/* pinned; NULL on an origin */
};

static void subio_done(struct model *model, struct job *job)
{
	struct subio *subio = container_of(job, struct subio, transfer.job);

	device_complete(&subio->transfer, model->now_ns);
	model->totals->elapsed_ns = model->now_ns;
	if (subio->slot)
		space_unpin(model, subio->slot);
	job_put(model, subio->job);
	free(subio);
}

static u64 submit(struct model *model, struct job *job, struct slot *slot,
		  const struct transfer *transfer)
{
	struct subio *subio = allocate(sizeof(*subio));

	*subio = (struct subio){ *transfer, job, slot };
	subio->transfer.done = subio_done;
	job->pending++;
	return device_submit(&subio->transfer, model->now_ns);
}

static void count_stream(struct model *model, struct stream *stream, unsigned int member)
{
	if (stream->members_ns != model->monitor.epoch_ns)
		stream->members = 0;
	stream->members_ns = model->monitor.epoch_ns;
	model->members[member].streams += !(stream->members & BIT_ULL(member));
	stream->members |= BIT_ULL(member);
}

static enum aclb_lifetime lifetime_of(const struct errand *errand, const struct slot *slot)
{
	if (slot->lent && !slot->segment)
		return ACLB_LIFE_RECORDS;
	if (!errand->is_users)
		return ACLB_LIFE_READ;
	return slot->lent ? ACLB_LIFE_WRITTEN_PAGES : ACLB_LIFE_WRITTEN_BLOCKS;
}

void member_io(struct model *model, const struct errand *errand, struct slot *slot,
	       unsigned int first, unsigned int end)
{
	const struct member_spec *spec = &model->spec->members[slot->member];
	struct stream *stream = errand->stream;
	const struct transfer transfer = {
		.device = &model->members[slot->member].device,
		.sector = ((u64)slot_nr(model, slot) << model->block_shift) + first,
		.sectors = end - first,
		.pieces = 1,
		.write = errand->write,
		.stream = aclb_lifetime_stream(lifetime_of(errand, slot), spec->streams),
	};

	if (stream)
		count_stream(model, stream, slot->member);
	if (errand->write)
		model->totals->members[slot->member].wear_bytes +=
			aclb_wear_bytes(&spec->params, sectors_to_bytes(end - first),
					stream ? stream->dispersion.verdict.random_share :
						 ACLB_MILLI);
	slot->pins++;
	record_load(model->record, slot->member, stream && !errand->write, model->now_ns,
		    submit(model, errand->job, slot, &transfer) / spec->device.at_once);
}

void member_io_runs(struct model *model, const struct errand *errand, struct slot *slot,
		    const u64 *sectors)
{
	unsigned int first, end = 0;

	while (sectors_next_run(sectors, &first, &end, model->block_sectors))
		member_io(model, errand, slot, first, end);
}

void origin_io(struct model *model, struct errand *errand, u64 block, unsigned int first,
	       unsigned int end)
{
	u64 sector = (block << model->block_shift) + first;

	if (sector != errand->sector + errand->sectors) {
		origin_unplug(model, errand);
		errand->sector = sector;
	}
	errand->sectors += end - first;
	errand->pieces++;
}

void origin_unplug(struct model *model, struct errand *errand)
{
	struct transfer transfer = {
		.sector = errand->sector % BIT_ULL(TRACE_SECTOR_BITS),
		.sectors = errand->sectors,
		.pieces = errand->pieces,
		.write = errand->write,
	};

	if (!errand->pieces)
		return;
	transfer.device = &volume_of(model, errand->sector >> model->block_shift)->origin.device;
	submit(model, errand->job, NULL, &transfer);
	errand->sector += errand->sectors;
	errand->sectors = 0;
	errand->pieces = 0;
}

/* Some slot or cell has sector @first.  Returns where the run that was read from it ends. */
static unsigned int read_run(struct model *model, const struct errand *errand, u64 block,
			     unsigned int first, unsigned int end)
{
	unsigned int start, stop;
	const struct cell *cell;

	for (struct slot *slot = index_find(model, block); slot; slot = index_next(model, slot)) {
		stop = first;
		if (sectors_next_run(slot->bits, &start, &stop, end) && start == first) {
			member_io(model, errand, slot, first, stop);
			return stop;
		}
	}
	cell = cells_source(model, block, first, &end);
	start = cell_offset(cell) + first - cell->first;
	member_io(model, errand, cell->segment->slot, start, start + end - first);
	return end;
}

void gather_io(struct model *model, struct errand *errand, u64 block, unsigned int first,
	       unsigned int end)
{
	const struct view view = copies_view(model, block);
	unsigned int start, stop = first;

	for (; sectors_next_run(view.valid, &start, &stop, end); first = stop) {
		if (first < start)
			origin_io(model, errand, block, first, start);
		while (start < stop)
			start = read_run(model, errand, block, start, stop);
	}
	if (first < end)
		origin_io(model, errand, block, first, end);
}
