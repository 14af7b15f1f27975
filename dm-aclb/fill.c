// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fill reads the block into pages of its own, serves the reads that are
 * waiting for it, and only then writes the copy.  Writes pass it while it reads;
 * they spoil their sectors, which it then neither serves nor stores.
 *
 * A fill is never needed.  With no memory or no slot, reads go to the origin.
 */

#include <linux/slab.h>
#include <linux/wait_bit.h>

#include "fill.h"

/* Bounds the memory that fills have at once. */
#define MAX_FILL_SECTORS	(SZ_32M / SECTOR_SIZE)

/* The lists and @storing are guarded by the block's lock. */
struct fill {
	struct aclb_pool *pool;
	struct aclb_hold hold;
	struct aclb_slot *slot;		/* pinned */
	u32 random_share;
	bool storing;
	struct list_head readers;	/* to be served from @buffer */
	struct list_head waiters;	/* to be tried again afterwards */
	struct aclb_buffer *buffer;
	ACLB_DECLARE_SECTORS(sectors);	/* to be stored */
	struct aclb_transfer transfer;
	struct work_struct work;
};

static void finish(struct fill *fill)
{
	struct aclb_pool *pool = fill->pool;
	struct aclb_block block;

	aclb_block_lock(&block, pool, fill->hold.block);
	bitmap_andnot(fill->sectors, fill->sectors, fill->hold.spoiled,
		      pool->block_sectors);
	if (fill->storing && aclb_slot_on(fill->slot, aclb_working_members(pool)))
		aclb_copy_add(&block, fill->slot, fill->sectors, false);
	aclb_slot_unpin(fill->slot);
	aclb_block_touch(&block);
	aclb_hold_release(&block, &fill->hold);
	aclb_block_unlock(&block);

	aclb_io_requeue(&fill->readers);
	aclb_io_requeue(&fill->waiters);
	aclb_buffer_free(fill->buffer);
	kfree(fill);
	if (atomic_dec_and_test(&pool->nr_fills))
		wake_up_var(&pool->nr_fills);
}

static void stored(struct aclb_transfer *transfer)
{
	finish(container_of(transfer, struct fill, transfer));
}

static void store_fn(struct work_struct *work)
{
	struct fill *fill = container_of(work, struct fill, work);
	struct aclb_pool *pool = fill->pool;
	struct aclb_io *io, *next;
	struct aclb_block block;
	LIST_HEAD(readers);

	aclb_block_lock(&block, pool, fill->hold.block);
	fill->storing = true;
	aclb_hold_bar_writes(&fill->hold);
	list_splice_init(&fill->readers, &readers);
	bitmap_andnot(fill->sectors, fill->sectors, fill->hold.spoiled,
		      pool->block_sectors);
	bitmap_andnot(fill->sectors, fill->sectors, aclb_valid(fill->slot),
		      pool->block_sectors);
	aclb_block_unlock(&block);

	list_for_each_entry_safe(io, next, &readers, link) {
		aclb_buffer_copy(fill->buffer, io->first, io->bio, io->iter);
		aclb_io_complete(io, BLK_STS_OK);
	}

	aclb_transfer_init(&fill->transfer, pool, stored);
	fill->transfer.random_share = fill->random_share;
	if (aclb_slot_on(fill->slot, aclb_working_members(pool)))
		aclb_transfer_buffer(&fill->transfer, REQ_OP_WRITE,
				     (struct aclb_place){ fill->hold.block, fill->slot },
				     fill->buffer, fill->sectors);
	aclb_transfer_close(&fill->transfer);
}

static void fetched(struct aclb_transfer *transfer)
{
	struct fill *fill = container_of(transfer, struct fill, transfer);

	/* The bad sector may be one that no reader wants, so they try again. */
	if (transfer->origin_status) {
		finish(fill);
		return;
	}
	INIT_WORK(&fill->work, store_fn);
	queue_work(fill->pool->io_wq, &fill->work);
}

static void fetch_fn(struct work_struct *work)
{
	struct fill *fill = container_of(work, struct fill, work);

	fill->buffer = aclb_buffer_alloc(0, fill->hold.end, ACLB_GFP_OPTIONAL);
	if (!fill->buffer) {
		finish(fill);
		return;
	}
	aclb_transfer_init(&fill->transfer, fill->pool, fetched);
	aclb_transfer_buffer(&fill->transfer, REQ_OP_READ,
			     (struct aclb_place){ .block = fill->hold.block },
			     fill->buffer, fill->sectors);
	aclb_transfer_close(&fill->transfer);
}

/* A pinned copy to fill, or NULL. */
static struct aclb_slot *choose_copy(struct aclb_block *block,
				     struct aclb_stream *stream)
{
	unsigned long active = aclb_active_members(block->pool);
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		if (aclb_slot_on(slot, active)) {
			aclb_slot_pin(slot);
			return slot;
		}
	}
	return aclb_space_allocate(block, stream, block->pool->block_sectors, false);
}

static struct fill *start(struct aclb_block *block, struct aclb_stream *stream)
{
	struct aclb_pool *pool = block->pool;
	struct aclb_view view;
	struct fill *fill;

	if (atomic_read(&pool->nr_fills) >= MAX_FILL_SECTORS >> pool->block_shift)
		return NULL;
	fill = kzalloc(sizeof(*fill), GFP_NOWAIT | __GFP_NOWARN | __GFP_NOMEMALLOC);
	if (!fill)
		return NULL;
	fill->slot = choose_copy(block, stream);
	if (!fill->slot) {
		kfree(fill);
		return NULL;
	}
	aclb_copy_set_flag(block, fill->slot, ACLB_SLOT_HINT, false);

	fill->pool = pool;
	fill->random_share = stream ? aclb_stream_random_share(stream) : ACLB_MILLI;
	INIT_LIST_HEAD(&fill->readers);
	INIT_LIST_HEAD(&fill->waiters);
	fill->hold.kind = ACLB_HOLD_FILL;
	fill->hold.end = aclb_block_length(pool, block->number);
	aclb_sectors_range(fill->sectors, 0, fill->hold.end);
	aclb_hold_take(block, &fill->hold, 0);

	/* These may be cleaned after the origin has been read. */
	aclb_block_view(block, &view);
	bitmap_or(fill->hold.spoiled, fill->hold.spoiled, view.dirty,
		  pool->block_sectors);

	atomic_inc(&pool->nr_fills);
	INIT_WORK(&fill->work, fetch_fn);
	queue_work(pool->io_wq, &fill->work);
	return fill;
}

bool aclb_fill_read(struct aclb_block *block, struct aclb_io *io)
{
	struct aclb_hold *hold = aclb_hold_find(block, ACLB_HOLD_FILL);
	struct fill *fill;

	fill = hold ? container_of(hold, struct fill, hold) : start(block, io->stream);
	if (!fill)
		return false;

	/* A read that shares another's fill costs the origin nothing. */
	aclb_io_count(io, hold);
	aclb_stream_uses(io->stream, fill->slot->member);
	io->plain = true;
	if (fill->storing || find_next_bit(fill->hold.spoiled, io->end, io->first) < io->end) {
		list_add_tail(&io->link, &fill->waiters);
	} else {
		aclb_usage_note(&fill->slot->usage, io->first, io->end);
		list_add_tail(&io->link, &fill->readers);
	}
	return true;
}

void aclb_fill_start(struct aclb_block *block)
{
	if (!aclb_hold_find(block, ACLB_HOLD_FILL))
		start(block, NULL);
}

void aclb_fills_drain(struct aclb_pool *pool)
{
	wait_var_event(&pool->nr_fills, !atomic_read(&pool->nr_fills));
}
