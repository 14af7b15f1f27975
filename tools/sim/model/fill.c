// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fill reads a block from the origin, serves the reads that wait for it, and then
 * writes its slot.  One that has no slot keeps its block in RAM instead, or has
 * cells for the pages of a small read.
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
	TAILQ_ENTRY(fill) in_ram;
	struct job job;		/* the fetch of its run, and then its store or its stay */
	struct fill *chain;	/* in its bucket */
	struct fill *next;	/* in its run */
	u64 block;
	struct slot *slot;	/* pinned; or NULL */
	struct append append;	/* its sectors, and their cells if it has any */
	struct stream *stream;
	struct reader *readers;	/* to be served once it is fetched */
	struct reader *waiters;	/* to be tried again once it has ended */
	bool fetched;
	bool spent;		/* it has no slot, and is to end as soon as it is fetched */
	u8 guess;		/* while it has no slot */
	u64 spoiled[MAX_BLOCK_WORDS];	/* by writes */
};

static bool is_readahead(const struct fill *fill)
{
	return !fill->slot && !fill->append.nr_copies;
}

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
	if (is_readahead(fill)) {
		TAILQ_REMOVE(&volume_of(model, fill->block)->readaheads, fill, in_ram);
		volume_of(model, fill->block)->nr_readaheads--;
	}
	release(model, fill, fill->waiters, true);
}

static void stored(struct model *model, struct job *job)
{
	struct fill *fill = container_of(job, struct fill, job);
	u64 sectors[MAX_BLOCK_WORDS] = {};

	for (unsigned int i = 0; i < model->block_words; i++)
		sectors[i] = ~fill->spoiled[i];
	if (fill->slot) {
		for (unsigned int i = 0; i < model->block_words; i++)
			fill->slot->bits[i] |= sectors[i];
		cells_forget(model, fill->block, sectors);
	}
	append_finish(model, &fill->append, sectors, false);
	end_fill(model, fill);
	if (fill->slot)
		space_unpin(model, fill->slot);
	free(fill);
}

static void store(struct model *model, struct fill *fill)
{
	const struct errand errand = { .job = &fill->job, .stream = fill->stream, .write = true };
	u64 sectors[MAX_BLOCK_WORDS];

	job_begin(&fill->job, stored);
	if (fill->slot) {
		/* What the slot has by now is not written again. */
		for (unsigned int i = 0; i < model->block_words; i++) {
			fill->spoiled[i] |= fill->slot->bits[i];
			sectors[i] = ~fill->spoiled[i];
		}
		member_io_runs(model, &errand, fill->slot, sectors);
	}
	append_write(model, &errand, &fill->append);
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
		if (!is_readahead(fill)) {
			store(model, fill);
			continue;
		}
		TAILQ_INSERT_TAIL(&volume_of(model, fill->block)->readaheads, fill, in_ram);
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

	if (!fill || io->first < fill->append.first || io->end > fill->append.end)
		return false;
	waits = (!is_readahead(fill) && fill->fetched) ||
		sectors_count(fill->spoiled, io->first, io->end);
	if (waits || !fill->fetched)
		add_reader(waits ? &fill->waiters : &fill->readers, io);
	if (fill->slot)
		space_note_read(model, io, fill->slot);
	if (!is_readahead(fill))
		return true;
	if (fill->guess)
		aclb_prefetch_used(&fill->stream->prefetch, fill->guess);
	fill->guess = 0;
	fill->spent |= waits || (io->advice.scans && io->end == model->block_sectors);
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

static bool may_start(struct model *model, const struct io *io, u64 block)
{
	return !*link_of(model, block) &&
	       aclb_fill_fits(io->errand.stream->fills, model->fills.count, model->block_shift);
}

static struct fill *add_fill(struct model *model, const struct io *io, u64 block, struct slot *slot,
			     struct append append)
{
	struct fill *fill = allocate(sizeof(*fill));

	*fill = (struct fill){
		.block = block, .slot = slot, .append = append, .stream = io->errand.stream,
	};
	memcpy(fill->spoiled, copies_view(model, block).dirty, sizeof(fill->spoiled));
	*link_of(model, block) = fill;
	model->fills.count++;
	fill->stream->fills++;
	return fill;
}

static bool make_room_in_ram(struct model *model, const struct io *io, u64 block)
{
	struct fill *oldest = TAILQ_FIRST(&io->volume->readaheads);

	if (model->spec->lru || index_find(model, block) ||
	    !aclb_admission_reads_ahead(&io->request, model->params))
		return false;
	if (aclb_readahead_fits(io->volume->nr_readaheads, model->block_shift))
		return true;
	if (oldest) {
		oldest->spent = true;
		end_fill(model, oldest);
	}
	return oldest;
}

/* A pinned copy to fill, or NULL. */
static struct slot *choose_copy(struct model *model, const struct io *io, u64 block,
				enum aclb_purpose purpose, bool wanted)
{
	struct slot *slot = copies_fullest(model, index_find(model, block), market_takers(model));
	const struct aclb_new_copy copy = {
		.purpose = purpose, .sectors = model->block_sectors, .members = model->all_members,
	};

	if (!slot)
		return wanted ? space_allocate(model, io, block, copy) : NULL;
	if (!wanted && model->market.price.strained)
		return NULL;
	slot->pins++;
	return slot;
}

/* NULL if the block has no room anywhere. */
static struct fill *create(struct model *model, const struct io *io, u64 block,
			   enum aclb_purpose purpose, enum aclb_keep keep)
{
	struct slot *slot = choose_copy(model, io, block, purpose,
					aclb_keep_takes_slot(keep, &model->market.price));

	if (!slot) {
		if (!make_room_in_ram(model, io, block))
			return NULL;
		io->volume->nr_readaheads++;
		model->totals->classes[io->advice.class].bypassed_blocks++;
		if (block != io->block && io->advice.scans)
			aclb_extents_pass_block(&model->extents);
	}
	return add_fill(model, io, block, slot, (struct append){ .end = model->block_sectors });
}

static void fetch_run(struct model *model, struct fill *first, const struct fill *last)
{
	struct errand errand = { .job = &first->job };

	job_begin(errand.job, fetched);
	origin_io(model, &errand, first->block, first->append.first,
		  ((last->block - first->block) << model->block_shift) + last->append.end);
	origin_unplug(model, &errand);
	job_put(model, errand.job);
}

/* Fetch only the pages that @io reads.  Returns false if they get no cells. */
static bool start_pages(struct model *model, struct io *io)
{
	struct append append = {
		.first = io->first / ACLB_CELL_SECTORS * ACLB_CELL_SECTORS,
		.end = (io->end + ACLB_CELL_SECTORS - 1) / ACLB_CELL_SECTORS * ACLB_CELL_SECTORS,
	};
	struct fill *fill;

	if (!append_reserve(model, io, &append, 1, ACLB_FOR_READ))
		return false;
	fill = add_fill(model, io, io->block, NULL, append);
	fill_join(model, io);
	origin_unplug(model, &io->errand);
	fetch_run(model, fill, fill);
	return true;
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
	struct model *model = fetch->model;
	u64 block = io->block + offset;
	struct slot *slot = copies_fullest(model, index_find(model, block), model->all_members);
	struct fill *fill;

	if (volume_number(model, block) != io->volume->number || !may_start(model, io, block) ||
	    (slot && valid_sectors(model, slot) == model->block_sectors))
		return false;
	fill = create(model, io, block, purpose,
		      market_judge(model, io, block, aclb_window_kind(&fetch->window, offset), 0));
	if (!fill)
		return false;
	*(fill->slot ? &fill->slot->usage.guess : &fill->guess) =
		aclb_prefetch_made(&fill->stream->prefetch, &fetch->window, offset) ?:
		ACLB_GUESS_WATCHED;
	if (offset < 0) {
		fill->next = fetch->first;
		fetch->first = fill;
	} else {
		fetch->last->next = fill;
		fetch->last = fill;
	}
	return true;
}

static bool start_blocks(struct model *model, struct io *io, enum aclb_keep keep)
{
	struct fill *fill = create(model, io, io->block, ACLB_FOR_READ, keep);
	struct fetch fetch = { .model = model, .io = io, .first = fill, .last = fill };
	struct aclb_miss miss = { &io->request, &io->advice, io->block, model->block_shift, 0 };

	if (!fill)
		return false;
	fill_join(model, io);
	if (fill->slot)
		fill->slot->usage.guess = ACLB_GUESS_WATCHED;
	origin_unplug(model, &io->errand);
	miss.origin_in_flight = device_in_flight(&io->volume->origin.device);
	fetch.window = aclb_prefetch_window(&io->errand.stream->prefetch, model->params, &miss);
	if (model->spec->lru) {
		fetch.window.ahead = fetch.window.wanted;
		fetch.window.behind = 0;
	}
	io->fetched_until = io->block + 1 + aclb_window_walk(&fetch.window, add_neighbour, &fetch);
	fetch_run(model, fetch.first, fetch.last);
	return true;
}

bool fill_start(struct model *model, struct io *io)
{
	bool small = append_allowed(model) && !index_find(model, io->block) &&
		     aclb_paging_is_small(&io->request, model->block_sectors);

	enum aclb_keep keep = market_judge(model, io, io->block,
					   small ? ACLB_KIND_REST : ACLB_KIND_READ,
					   sectors_count(copies_view(model, io->block).valid, 0,
							 model->block_sectors));

	aclb_arm_disturb(&io->volume->origin.arm);
	if (keep == ACLB_KEEP_NOTHING || !may_start(model, io, io->block))
		return false;
	return (keep == ACLB_KEEP_PAGES && start_pages(model, io)) || start_blocks(model, io, keep);
}
