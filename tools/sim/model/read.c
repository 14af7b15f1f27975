// SPDX-License-Identifier: GPL-2.0-only
/* Hits, and the fetching of misses. */

#include "pool.h"

#define MAX_FETCH_BLOCKS	(ACLB_FETCH_SECTORS / ACLB_MIN_BLOCK_SECTORS)

struct fetch {
	unsigned int count;
	u64 *ready_ns[MAX_FETCH_BLOCKS];	/* of each slot, or block in RAM */
};

static void add_slot(struct model *model, const struct io *io, struct fetch *fetch,
		     struct slot *slot)
{
	member_io(model, slot, io->stream, true,
		  model->block_sectors - sectors_count(slot->bits, 0, model->block_sectors));
	sectors_change(slot->bits, 0, model->block_sectors, true);
	fetch->ready_ns[fetch->count++] = &slot->ready_ns;
}

/* Returns false if the fetch cannot reach so far. */
static bool add_neighbour(struct model *model, struct io *io, struct fetch *fetch,
			  const struct aclb_window *window, int offset)
{
	bool wanted = aclb_window_wants(window, offset);
	struct slot *slot = index_find(model, io->block + offset);
	struct readahead *ahead;

	if (slot ? sectors_all(slot->bits, 0, model->block_sectors) :
		   !!readahead_find(model, io->block + offset))
		return false;
	if (!slot)
		slot = space_allocate(model, io, io->block + offset,
				      wanted ? ACLB_FOR_READ : ACLB_FOR_GUESS, NULL);
	if (slot) {
		if (slot->owner == io->stream->index)
			slot->usage.guess = aclb_prefetch_made(&io->stream->prefetch, window,
							       offset);
		add_slot(model, io, fetch, slot);
	} else {
		ahead = readahead_add(model, io, io->block + offset);
		if (!ahead)
			return false;
		ahead->guess = aclb_prefetch_made(&io->stream->prefetch, window, offset);
		fetch->ready_ns[fetch->count++] = &ahead->ready_ns;
	}
	if (wanted)
		io->fetched_until++;
	return true;
}

/* The block that missed has a @slot, or else is @ahead. */
static void fetch_around(struct model *model, struct io *io, struct slot *slot,
			 struct readahead *ahead)
{
	const struct aclb_miss miss = {
		&io->request, &io->advice, io->block, model->block_shift,
		device_in_flight(&model->origin, model->now_ns),
	};
	struct aclb_window window = aclb_prefetch_window(&io->stream->prefetch, model->params,
							 &miss);
	struct fetch fetch;
	u64 ready_ns;
	int i;

	if (model->spec->lru) {
		window.ahead = window.wanted;
		window.behind = 0;
	}
	fetch.count = 0;
	io->fetched_until = io->block + 1;
	if (slot)
		add_slot(model, io, &fetch, slot);
	else
		fetch.ready_ns[fetch.count++] = &ahead->ready_ns;
	for (i = 1; i <= (int)window.ahead && add_neighbour(model, io, &fetch, &window, i); i++)
		;
	for (i = 1; i <= (int)window.behind && add_neighbour(model, io, &fetch, &window, -i); i++)
		;

	ready_ns = device_submit(&model->origin, model->now_ns, false,
				 sectors_to_bytes((u64)fetch.count * model->block_sectors));
	while (fetch.count)
		*fetch.ready_ns[--fetch.count] = ready_ns;
	io->done_ns = max(io->done_ns, ready_ns);
}

static void note_use(struct model *model, const struct io *io, struct slot *slot)
{
	if (slot->usage.guess)
		aclb_prefetch_used(&model->streams[slot->owner].prefetch, slot->usage.guess);
	slot->usage.guess = 0;
	aclb_usage_note(&slot->usage, io->first, io->end);
	space_advise(model, io, slot);
}

static void serve_hit(struct model *model, struct io *io, struct slot *slot)
{
	bool waits = slot->ready_ns > model->now_ns;

	note_use(model, io, slot);
	if (!waits && copies_spill(model, slot)) {
		model->totals->spilled_reads++;
		io->origin_sectors += io->end - io->first;
		return;
	}
	origin_unplug(model, io);
	io->waited |= waits;
	io->done_ns = max(io->done_ns, waits ? slot->ready_ns : copies_read(model, io, slot));
}

bool read_piece(struct model *model, struct io *io)
{
	unsigned int sectors = io->end - io->first;
	struct slot *slot = index_find(model, io->block);
	struct slot *copy = copies_choose(model, io, slot);
	struct readahead *ahead;

	if (copy) {
		serve_hit(model, io, copy);
		if (io->block < io->fetched_until)
			return false;
		rebalance_note(model, io, copy);
		return true;
	}
	readahead_expire(model);
	ahead = readahead_find(model, io->block);
	if (ahead) {
		origin_unplug(model, io);
		readahead_serve(model, io, ahead);
		return io->block >= io->fetched_until;
	}
	/* A cache this small has lost it again already. */
	if (io->block < io->fetched_until)
		return false;

	if (!slot && model->spec->settings.mode != ACLB_PASSTHROUGH) {
		slot = space_allocate(model, io, io->block, ACLB_FOR_READ, NULL);
		ahead = slot ? NULL : readahead_add(model, io, io->block);
	}
	if (!slot && !ahead) {
		model->totals->classes[io->advice.class].bypassed_blocks++;
		io->origin_sectors += sectors;
		return false;
	}
	origin_unplug(model, io);
	if (slot)
		note_use(model, io, slot);
	fetch_around(model, io, slot, ahead);
	if (ahead)
		readahead_serve(model, io, ahead);
	return false;
}
