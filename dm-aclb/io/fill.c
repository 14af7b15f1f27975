// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fill reads the block into pages of its own, serves the reads that are
 * waiting for it, and only then writes the copy.  Writes pass it while it reads;
 * they invalidate their sectors, which it then neither serves nor stores.
 *
 * The fills of neighbouring blocks form a run, which is one request to the origin.
 *
 * A small read may have just its pages fetched instead, into cells: see policy/paging.c.
 *
 * A fill is never needed.  With no memory, reads go to the origin.  A block that is worth
 * fetching but not storing gets a fill with no slot: see readahead.c.
 */

#include <linux/slab.h>
#include <linux/wait_bit.h>

#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/market.h"
#include "cache/rot.h"
#include "io/fill.h"
#include "metadata/sums.h"

static atomic_t *cgroup_fills(struct aclb_volume *volume, const struct aclb_submitter *submitter)
{
	return &aclb_cgroup_queue_of(volume->transfers.queues, submitter)->fills;
}

static bool has_room(struct aclb_volume *volume, const struct aclb_submitter *submitter)
{
	return aclb_fill_fits(atomic_read(cgroup_fills(volume, submitter)),
			      atomic_read(&volume->nr_fills), volume->pool->cache.block_shift);
}

void aclb_fill_serve(struct aclb_fill *fill, struct list_head *readers)
{
	struct aclb_io *io, *next;

	list_for_each_entry_safe(io, next, readers, waiter.link) {
		aclb_buffer_copy(fill->buffer, io->first, io->bio, io->iter);
		aclb_io_complete(io, BLK_STS_OK);
	}
}

void aclb_fill_free(struct aclb_fill *fill)
{
	struct aclb_volume *volume = fill->volume;

	aclb_waiters_wake(&fill->readers);
	aclb_waiters_wake(&fill->waiters);
	aclb_buffer_free(fill->buffer);
	if (!fill->slot)
		atomic_dec(&volume->nr_readaheads);
	atomic_dec(cgroup_fills(volume, &fill->submitter));
	aclb_submitter_put(&fill->submitter);
	kfree(fill);
	if (atomic_dec_and_test(&volume->nr_fills))
		wake_up_var(&volume->nr_fills);
}

static void add_copy(struct aclb_fill *fill, struct aclb_block *block)
{
	if (aclb_fill_is_paged(fill)) {
		aclb_append_finish(block, fill->append.generation, fill->sectors, NULL);
		if (fill->favoured)
			aclb_alloc_favour_cells(block, fill->range.first, fill->range.end);
		return;
	}
	aclb_copy_add(block, fill->slot, fill->sectors, false);
	aclb_cells_forget_clean(block, ~0UL, fill->sectors);
}

static void finish(struct aclb_fill *fill)
{
	struct aclb_pool *pool = fill->volume->pool;
	struct aclb_block block;

	aclb_block_lock(&block, &pool->cache, fill->range.block);
	bitmap_andnot(fill->sectors, fill->sectors, fill->range.invalidated,
		      pool->cache.block_sectors);
	if (fill->storing && !fill->transfer.failed &&
	    aclb_slot_on(fill->slot, aclb_working_members(pool)))
		add_copy(fill, &block);
	else if (aclb_fill_is_paged(fill))
		aclb_append_abandon(&block, fill->append.generation);
	if (fill->slot)
		aclb_slot_unpin(fill->slot);
	aclb_block_touch(&block);
	aclb_range_lock_release(&block, &fill->range);
	aclb_block_unlock(&block);
	aclb_fill_free(fill);
}

static void stored(struct aclb_transfer *transfer)
{
	finish(container_of(transfer, struct aclb_fill, transfer));
}

static void write_copy(struct aclb_fill *fill)
{
	struct aclb_pool *pool = fill->volume->pool;

	if (aclb_fill_is_paged(fill)) {
		aclb_buffer_checksum(fill->buffer, &fill->append);
		aclb_transfer_run(&fill->transfer, REQ_OP_WRITE, fill->append.locations[0],
				  fill->buffer, fill->range.first, fill->range.end);
	} else if (aclb_sums_open(pool, fill->slot, fill->sectors, false)) {
		/* It is not worth a commit, or memory that is short. */
		bitmap_zero(fill->sectors, pool->cache.block_sectors);
	} else {
		aclb_sums_store(pool, &fill->slot, 1, fill->buffer, fill->sectors);
		aclb_transfer_buffer(&fill->transfer, REQ_OP_WRITE,
				     (struct aclb_location){ fill->range.block, fill->slot },
				     fill->buffer, fill->sectors);
	}
}

static void store_fn(struct work_struct *work)
{
	struct aclb_fill *fill = container_of(work, struct aclb_fill, work);
	struct aclb_pool *pool = fill->volume->pool;
	struct aclb_block block;
	LIST_HEAD(readers);

	aclb_block_lock(&block, &pool->cache, fill->range.block);
	fill->storing = true;
	aclb_range_lock_bar_writes(&fill->range);
	list_splice_init(&fill->readers, &readers);
	bitmap_andnot(fill->sectors, fill->sectors, fill->range.invalidated,
		      pool->cache.block_sectors);
	if (!aclb_fill_is_paged(fill))
		bitmap_andnot(fill->sectors, fill->sectors, aclb_valid(fill->slot),
			      pool->cache.block_sectors);
	aclb_block_unlock(&block);

	aclb_fill_serve(fill, &readers);

	aclb_transfer_init(&fill->transfer, &fill->volume->transfers, stored);
	fill->transfer.submitter = &fill->submitter;
	fill->transfer.random_share = fill->random_share;
	if (aclb_slot_on(fill->slot, aclb_working_members(pool)))
		write_copy(fill);
	aclb_transfer_close(&fill->transfer);
}

/* Deals with every fill of the run that begins with @fill. */
static void end_fetch(struct aclb_fill *fill, bool fetched)
{
	struct aclb_fill *next;
	bool alone = !fill->next;

	for (; fill; fill = next) {
		next = fill->next;
		fill->next = NULL;
		if (fetched && !fill->slot) {
			aclb_readahead_fetched(fill);
		} else if (fetched) {
			INIT_WORK(&fill->work, store_fn);
			queue_work(fill->volume->io_wq, &fill->work);
		} else if (alone || fill->guessed) {
			finish(fill);
		} else {
			/* A neighbour's bad sector must not keep it out of the cache. */
			aclb_fill_fetch(fill);
		}
	}
}

static void fetch_done(struct aclb_transfer *transfer)
{
	/* The bad sector may be one that no reader wants, so they try again. */
	end_fetch(container_of(transfer, struct aclb_fill, transfer), !transfer->origin_status);
}

static void fetch_fn(struct work_struct *work)
{
	struct aclb_fill *first = container_of(work, struct aclb_fill, work), *fill;
	struct aclb_buffer *buffers[ACLB_FETCH_SECTORS / ACLB_MIN_BLOCK_SECTORS];
	unsigned int count = 0, sectors = 0;

	for (fill = first; fill; fill = fill->next) {
		if (!fill->buffer)
			fill->buffer = aclb_buffer_alloc(fill->range.first, fill->range.end,
							 ACLB_GFP_OPTIONAL);
		if (!fill->buffer) {
			end_fetch(first, false);
			return;
		}
		buffers[count++] = fill->buffer;
		sectors += fill->range.end;
	}
	aclb_transfer_init(&first->transfer, &first->volume->transfers, fetch_done);
	first->transfer.submitter = &first->submitter;
	if (aclb_fill_is_paged(first))
		aclb_transfer_buffer(&first->transfer, REQ_OP_READ,
				     (struct aclb_location){ .block = first->range.block },
				     first->buffer, first->sectors);
	else
		aclb_transfer_fetch(&first->transfer, first->range.block, buffers, sectors);
	aclb_transfer_close(&first->transfer);
}

void aclb_fill_fetch(struct aclb_fill *first)
{
	INIT_WORK(&first->work, fetch_fn);
	queue_work(first->volume->io_wq, &first->work);
}

/* A pinned copy to fill, or NULL.  One that is there is completed unless a budget is strained. */
static struct aclb_slot *choose_copy(struct aclb_block *block,
				     const struct aclb_alloc_request *request, bool wanted)
{
	struct aclb_slot *slot = aclb_block_fullest(block, aclb_market_takers(block->cache));

	if (!slot)
		return wanted ? aclb_alloc_slot(block, request) : NULL;
	if (!wanted && READ_ONCE(block->cache->market.price.strained))
		return NULL;
	aclb_slot_pin(slot);
	return slot;
}

/* Narrow @fill to the pages that @io reads, if they can have cells. */
static void choose_cells(struct aclb_fill *fill, struct aclb_block *block, const struct aclb_io *io)
{
	u16 first = round_down(io->first, ACLB_CELL_SECTORS);
	u16 end = min_t(u16, round_up(io->end, ACLB_CELL_SECTORS), fill->range.end);
	const struct aclb_alloc_request request = {
		ACLB_FOR_READ, end - first, io->stream, &io->advice,
	};

	fill->append = (struct aclb_append){ aclb_append_generation(block), first, end };
	if (aclb_append_reserve(block, &fill->append, 1, &request))
		return;
	fill->range.first = first;
	fill->range.end = end;
	fill->slot = fill->append.locations[0].slot;
	aclb_slot_pin(fill->slot);
}

static bool keeps_metadata(struct aclb_block *block, const struct aclb_io *io)
{
	struct aclb_cache *cache = block->cache;

	return io->advice.favoured && io->block == block->number &&
	       !READ_ONCE(cache->market.price.strained) &&
	       aclb_members_with_room(&cache->placer.common, aclb_market_takers(cache), true);
}

/* A block's newest fill, unless that only reads ahead and the block is to be kept for @io. */
static struct aclb_fill *current_fill(struct aclb_block *block, const struct aclb_io *io)
{
	struct aclb_range_lock *range = aclb_range_lock_find(block, ACLB_LOCKER_FILL);

	if (!range || (range->passive && (!io || keeps_metadata(block, io))))
		return NULL;
	return aclb_fill_of_range(range);
}

bool aclb_fill_may_start(struct aclb_volume *volume, struct aclb_block *block,
			 const struct aclb_io *io)
{
	return has_room(volume, io ? &io->submitter : NULL) && !current_fill(block, io) &&
	       !aclb_block_has_rot(block);
}

struct aclb_fill *aclb_fill_create(struct aclb_volume *volume, struct aclb_block *block,
				   const struct aclb_io *io, enum aclb_purpose purpose,
				   enum aclb_keep keep)
{
	const struct aclb_alloc_request request = {
		purpose, block->cache->block_sectors, io ? io->stream : NULL,
		io ? &io->advice : NULL, ~aclb_market_takers(block->cache),
	};
	const struct aclb_submitter *submitter = io ? &io->submitter : NULL;
	struct aclb_fill *fill;
	struct aclb_view view;

	fill = kzalloc(sizeof(*fill), GFP_NOWAIT | __GFP_NOWARN | __GFP_NOMEMALLOC);
	if (!fill)
		return NULL;
	fill->range.end = aclb_block_length(volume, block->number);
	if (keep == ACLB_KEEP_PAGES)
		choose_cells(fill, block, io);
	if (!fill->slot)
		fill->slot = choose_copy(block, &request,
					 aclb_keep_takes_slot(keep, &block->cache->market.price));
	if (!fill->slot && !aclb_readahead_make_room(block, io)) {
		kfree(fill);
		return NULL;
	}

	fill->volume = volume;
	aclb_submitter_copy(&fill->submitter, submitter);
	fill->guessed = purpose == ACLB_FOR_GUESS;
	fill->favoured = io && io->advice.favoured;
	fill->random_share = io ? aclb_stream_random_share(io->stream) : ACLB_MILLI;
	INIT_LIST_HEAD(&fill->readers);
	INIT_LIST_HEAD(&fill->waiters);
	fill->range.kind = ACLB_LOCKER_FILL;
	aclb_sectors_range(fill->sectors, fill->range.first, fill->range.end);
	aclb_range_lock_take(block, &fill->range, 0);
	if (!fill->slot)
		aclb_readahead_init(block, fill, io);
	else if (!aclb_fill_is_paged(fill))
		aclb_copy_set_flag(block, fill->slot, ACLB_SLOT_HINT, false);

	/* These may be cleaned after the origin has been read. */
	aclb_block_view(block, &view);
	bitmap_or(fill->range.invalidated, fill->range.invalidated, view.dirty,
		  block->cache->block_sectors);

	atomic_inc(cgroup_fills(volume, submitter));
	atomic_inc(&volume->nr_fills);
	return fill;
}

static void add_reader(struct aclb_block *block, struct aclb_fill *fill, struct aclb_io *io)
{
	bool waits = fill->storing ||
		     find_next_bit(fill->range.invalidated, io->end, io->first) < io->end;

	list_add_tail(&io->waiter.link, waits ? &fill->waiters : &fill->readers);
	if (!fill->slot) {
		aclb_readahead_joined(block, fill, io, waits);
		return;
	}
	aclb_stream_uses(io->stream, fill->slot->member);
	if (!aclb_fill_is_paged(fill))
		aclb_alloc_note_read(block, fill->slot, io->stream, io->first, io->end,
				     &io->advice);
}

bool aclb_fill_join(struct aclb_block *block, struct aclb_io *io)
{
	struct aclb_fill *fill = current_fill(block, io);

	if (!fill || io->first < fill->range.first || io->end > fill->range.end)
		return false;
	/* Another cgroup's may be throttled, unless it has no more I/O to do. */
	if (fill->submitter.css != io->submitter.css && fill->submitter.css != blkcg_root_css &&
	    !fill->ahead.fetched)
		return false;
	add_reader(block, fill, io);
	return true;
}

static enum aclb_keep judge(struct aclb_block *block, const struct aclb_io *io,
			    const struct aclb_request *request)
{
	const struct aclb_piece piece = { block, io->stream, &io->advice, io->first, io->end };
	bool small = !aclb_first_copy(block) && aclb_append_allowed(block->cache) &&
		     aclb_paging_is_small(request, block->cache->block_sectors);

	if (aclb_anchor_of(block))
		return ACLB_KEEP_ALL;
	return aclb_market_judge(&piece, small ? ACLB_KIND_REST : ACLB_KIND_READ);
}

struct aclb_fill *aclb_fill_prepare(struct aclb_block *block, struct aclb_io *io,
				    const struct aclb_request *request)
{
	enum aclb_keep keep = judge(block, io, request);
	struct aclb_fill *fill = NULL;

	aclb_arm_disturb(&io->volume->origin.arm);
	io->reads_ahead = aclb_admission_reads_ahead(request, aclb_params(io->pool->config));
	if (keep != ACLB_KEEP_NOTHING && aclb_fill_may_start(io->volume, block, io))
		fill = aclb_fill_create(io->volume, block, io, ACLB_FOR_READ, keep);
	if (!fill)
		return NULL;
	add_reader(block, fill, io);
	if (fill->slot && !aclb_fill_is_paged(fill))
		aclb_slot_usage(fill->slot)->guess = ACLB_GUESS_WATCHED;
	return fill;
}

void aclb_fill_start(struct aclb_volume *volume, struct aclb_block *block)
{
	struct aclb_fill *fill = NULL;

	/* Nothing new is kept: the copy that is there is completed, if the budget allows. */
	if (aclb_fill_may_start(volume, block, NULL))
		fill = aclb_fill_create(volume, block, NULL, ACLB_FOR_READ, ACLB_KEEP_NOTHING);
	if (fill)
		aclb_fill_fetch(fill);
}

void aclb_fills_drain(struct aclb_volume *volume)
{
	aclb_readahead_end_all(volume);
	wait_var_event(&volume->nr_fills, !atomic_read(&volume->nr_fills));
}
