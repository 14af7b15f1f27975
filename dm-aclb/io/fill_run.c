// SPDX-License-Identifier: GPL-2.0-only
/* Widening a miss to its neighbouring blocks, as policy/prefetch.c advises. */

#include "cache/market.h"
#include "io/fill.h"

static bool wants_fill(struct aclb_volume *volume, struct aclb_block *block)
{
	struct aclb_view view;

	if (aclb_block_members(block, ACLB_SLOT_UNSYNCED))
		return false;
	aclb_block_view(block, &view);
	return !bitmap_full(view.valid, aclb_block_length(volume, block->number));
}

/* The fills around the block that @io has missed, as they are being gathered. */
struct run {
	const struct aclb_io *io;
	struct aclb_window window;
	struct aclb_fill *first;
	struct aclb_fill *last;
};

static enum aclb_keep judge(const struct run *run, struct aclb_block *block, int offset)
{
	const struct aclb_piece piece = {
		block, run->io->stream, &run->io->advice, 0, block->cache->block_sectors,
	};

	return aclb_market_judge(&piece, aclb_window_kind(&run->window, offset));
}

/* NULL if the fetch cannot reach so far. */
static struct aclb_fill *create_neighbour(const struct run *run, int offset,
					  enum aclb_purpose purpose)
{
	const struct aclb_window *window = &run->window;
	const struct aclb_io *io = run->io;
	aclb_block_t number = to_block(from_block(io->block) + offset);
	struct aclb_fill *fill = NULL;
	struct aclb_block block;

	if (!aclb_block_length(io->volume, number))
		return NULL;
	aclb_block_lock(&block, &io->pool->cache, number);
	if (aclb_fill_may_start(io->volume, &block, io) && wants_fill(io->volume, &block))
		fill = aclb_fill_create(io->volume, &block, io, purpose,
					judge(run, &block, offset));
	/* Its first read is credited to the owner. */
	if (fill && !fill->slot)
		fill->ahead.guess = aclb_prefetch_made(&io->stream->prefetch, window, offset);
	else if (fill && fill->slot->owner == aclb_stream_tag(io->stream))
		aclb_slot_usage(fill->slot)->guess =
			aclb_prefetch_made(&io->stream->prefetch, window, offset) ?:
			ACLB_GUESS_WATCHED;
	aclb_block_unlock(&block);
	return fill;
}

static bool add_neighbour(void *context, int offset, enum aclb_purpose purpose)
{
	struct run *run = context;
	struct aclb_fill *fill = create_neighbour(run, offset, purpose);

	if (!fill)
		return false;
	if (offset > 0) {
		run->last->next = fill;
		run->last = fill;
	} else {
		fill->next = run->first;
		run->first = fill;
	}
	return true;
}

void aclb_fill_launch(struct aclb_fill *fill, struct aclb_io *io, struct aclb_request_state *state)
{
	struct aclb_pool *pool = io->pool;
	const struct aclb_miss miss = {
		&state->request, &io->advice, from_block(io->block), pool->cache.block_shift,
		atomic_read(&io->volume->origin.in_flight),
	};
	struct run run = { io, .first = fill, .last = fill };
	u64 ahead;

	if (!aclb_fill_is_paged(fill))
		run.window = aclb_prefetch_window(&io->stream->prefetch, aclb_params(pool->config),
						  &miss);
	ahead = aclb_window_walk(&run.window, add_neighbour, &run);
	state->fetched_until = to_block(from_block(io->block) + 1 + ahead);
	aclb_fill_fetch(run.first);
}
