// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fill reads a block from the origin, serves the reads that wait for it, and then
 * writes its slot.  One that has no slot keeps a scan's block in RAM instead.
 */

#include "lib/util/cli.h"
#include "pool.h"

struct reader {
	struct reader *next;
	struct io *io;
	unsigned int first;
	unsigned int end;
};

struct fill {
	struct job job;		/* the fetch of its run, and then its store or its stay */
	struct fill *chain;	/* in its bucket */
	struct fill *next;	/* in its run */
	u64 block;
	struct slot *slot;	/* pinned; or NULL */
	struct stream *stream;
	struct reader *readers;	/* to be served once it is fetched */
	struct reader *waiters;	/* to be tried again once it has ended */
	bool fetched;
	bool spent;		/* it has no slot, and is to end as soon as it is fetched */
	u8 guess;		/* while it has no slot */
	u64 spoiled[MAX_BLOCK_WORDS];	/* by writes */
};

/* Where the block's fill is, or would be. */
static struct fill **link_of(struct model *model, u64 block)
{
	struct fill **link = &model->fills.buckets[block % FILL_BUCKETS];

	while (*link && (*link)->block != block)
		link = &(*link)->chain;
	return link;
}

static void release(struct model *model, const struct fill *fill, struct reader *reader, bool again)
{
	while (reader) {
		struct reader *next = reader->next;

		if (again)
			read_again(model, reader->io, fill->block, reader->first, reader->end);
		job_put(model, &reader->io->job);
		free(reader);
		reader = next;
	}
}

static void end_fill(struct model *model, struct fill *fill)
{
	*link_of(model, fill->block) = fill->chain;
	model->fills.count--;
	fill->stream->fills--;
	model->fills.readaheads -= !fill->slot;
	release(model, fill, fill->waiters, true);
}

static void stored(struct model *model, struct job *job)
{
	struct fill *fill = container_of(job, struct fill, job);

	for (unsigned int i = 0; i < model->block_words; i++)
		fill->slot->bits[i] |= ~fill->spoiled[i];
	end_fill(model, fill);
	space_unpin(model, fill->slot);
	free(fill);
}

static void store(struct model *model, struct fill *fill)
{
	const struct errand errand = { .job = &fill->job, .stream = fill->stream, .write = true };
	u64 sectors[MAX_BLOCK_WORDS];

	/* What the slot has by now is not written again. */
	for (unsigned int i = 0; i < model->block_words; i++) {
		fill->spoiled[i] |= fill->slot->bits[i];
		sectors[i] = ~fill->spoiled[i];
	}
	job_begin(&fill->job, stored);
	member_io_runs(model, &errand, fill->slot, sectors);
	job_put(model, &fill->job);
}

/* An event cannot be withdrawn, so one that was spent earlier is freed only now. */
static void expired(struct model *model, struct job *job)
{
	struct fill *fill = container_of(job, struct fill, job);

	if (!fill->spent)
		end_fill(model, fill);
	free(fill);
}

static void fetched(struct model *model, struct job *job)
{
	struct fill *fill = container_of(job, struct fill, job), *next;

	for (; fill; fill = next) {
		next = fill->next;
		fill->fetched = true;
		release(model, fill, fill->readers, false);
		if (fill->slot) {
			store(model, fill);
			continue;
		}
		if (fill->spent)
			end_fill(model, fill);
		events_add(&model->events, model->now_ns + ACLB_READAHEAD_MS * NSEC_PER_MSEC,
			   &fill->job, expired);
	}
}

static void add_reader(struct reader **list, struct io *io)
{
	struct reader *reader = allocate(sizeof(*reader));

	*reader = (struct reader){ *list, io, io->first, io->end };
	*list = reader;
	io->job.pending++;
	io->waited = true;
}

bool fill_join(struct model *model, struct io *io)
{
	struct fill *fill = *link_of(model, io->block);
	bool waits;

	if (!fill)
		return false;
	waits = (fill->slot && fill->fetched) || sectors_count(fill->spoiled, io->first, io->end);
	if (waits || !fill->fetched)
		add_reader(waits ? &fill->waiters : &fill->readers, io);
	if (fill->slot) {
		space_note_read(model, io, fill->slot);
		return true;
	}
	if (fill->guess)
		aclb_prefetch_used(&fill->stream->prefetch, fill->guess);
	fill->guess = 0;
	fill->spent |= waits || io->end == model->block_sectors;
	if (fill->spent && fill->fetched)
		end_fill(model, fill);
	return true;
}

void fill_spoil(struct model *model, const struct io *io)
{
	struct fill *fill = *link_of(model, io->block);

	if (fill)
		sectors_change(fill->spoiled, io->first, io->end, true);
}

/* NULL if the block is whole, is being fetched, or has no room anywhere. */
static struct fill *create(struct model *model, const struct io *io, u64 block,
			   enum aclb_purpose purpose)
{
	struct slot *slot = copies_fullest(model, index_find(model, block), model->all_members);
	struct fill **link = link_of(model, block), *fill;
	struct stream *stream = io->errand.stream;
	struct fills *fills = &model->fills;

	if (*link || !aclb_fill_fits(stream->fills, fills->count, model->block_shift) ||
	    (slot && valid_sectors(model, slot) == model->block_sectors))
		return NULL;
	if (slot)
		slot->pins++;
	else
		slot = space_allocate(model, io, block,
				      (struct aclb_new_copy){ .purpose = purpose,
							      .sectors = model->block_sectors,
							      .members = model->all_members });
	if (!slot && (model->spec->lru ||
		      !aclb_readahead_fits(&io->advice, fills->readaheads, model->block_shift)))
		return NULL;

	fill = allocate(sizeof(*fill));
	*fill = (struct fill){ .block = block, .slot = slot, .stream = stream };
	*link = fill;
	fills->count++;
	stream->fills++;
	if (slot) {
		memcpy(fill->spoiled, slot_dirty(model, slot), model->block_words * sizeof(u64));
		return fill;
	}
	fills->readaheads++;
	model->totals->classes[io->advice.class].bypassed_blocks++;
	if (block != io->block)
		aclb_extents_pass_block(&model->extents);
	return fill;
}

/* The fills around the block that @io has missed, as they are being gathered. */
struct fetch {
	struct model *model;
	const struct io *io;
	struct aclb_window window;
	struct fill *first;
	struct fill *last;
};

static bool add_neighbour(void *context, int offset, enum aclb_purpose purpose)
{
	struct fetch *fetch = context;
	const struct io *io = fetch->io;
	struct fill *fill;

	if (volume_number(fetch->model, io->block + offset) != io->volume->number)
		return false;
	fill = create(fetch->model, io, io->block + offset, purpose);
	if (!fill)
		return false;
	*(fill->slot ? &fill->slot->usage.guess : &fill->guess) =
		aclb_prefetch_made(&fill->stream->prefetch, &fetch->window, offset);
	if (offset < 0) {
		fill->next = fetch->first;
		fetch->first = fill;
	} else {
		fetch->last->next = fill;
		fetch->last = fill;
	}
	return true;
}

bool fill_start(struct model *model, struct io *io)
{
	struct fill *fill = create(model, io, io->block, ACLB_FOR_READ);
	struct fetch fetch = { .model = model, .io = io, .first = fill, .last = fill };
	struct aclb_miss miss = { &io->request, &io->advice, io->block, model->block_shift, 0 };
	struct errand errand = {};

	if (!fill)
		return false;
	fill_join(model, io);
	origin_unplug(model, &io->errand);
	miss.origin_in_flight = device_in_flight(&io->volume->origin.device);
	fetch.window = aclb_prefetch_window(&io->errand.stream->prefetch, model->params, &miss);
	if (model->spec->lru) {
		fetch.window.ahead = fetch.window.wanted;
		fetch.window.behind = 0;
	}
	io->fetched_until = io->block + 1 + aclb_window_walk(&fetch.window, add_neighbour, &fetch);

	errand.job = &fetch.first->job;
	job_begin(errand.job, fetched);
	origin_io(model, &errand, fetch.first->block, 0,
		  (fetch.last->block + 1 - fetch.first->block) << model->block_shift);
	origin_unplug(model, &errand);
	job_put(model, errand.job);
	return true;
}
