// SPDX-License-Identifier: GPL-2.0-only
/*
 * An erase goes to the origin first and sweeps the index afterwards, so it needs
 * no range lock.  A fill or write that finished meanwhile is swept away, one still
 * in flight is invalidated, and one that starts later finds the origin erased.
 *
 * A discard leaves dirty sectors alone.  Write-zeroes drops them, but only once
 * the zeroes are durable, as the claims that go with them were.  The cleaner is
 * kept out throughout, or its data could reach the origin after the zeroes.
 */

#include <linux/blkdev.h>

#include "health/health.h"
#include "io/erase.h"
#include "io/paths.h"
#include "metadata/fingerprint.h"

/*
 * For one turn at the batch lock.  A whole origin's discards arrive at once, and
 * those that follow on from each other are swept as one run.
 */
#define MAX_RUNS	64
#define MAX_ERASES	4096
#define MAX_SENDING	(HZ / 10)

struct sweep {
	struct aclb_pool *pool;
	sector_t first;
	sector_t end;
	bool drop_dirty;
	bool found_dirty;
};

static void sweep_block(struct sweep *sweep, struct aclb_block *block)
{
	struct aclb_pool *pool = sweep->pool;
	sector_t start = aclb_block_start(&pool->cache, block->number);
	sector_t from = max(sweep->first, start);
	sector_t to = min(sweep->end, start + pool->cache.block_sectors);
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_slot *slot;

	if (from >= to || !aclb_first_copy(block))
		return;
	sweep->found_dirty |= aclb_block_dirty_within(block, from - start, to - start);
	aclb_sectors_range(sectors, from - start, to - start);
	aclb_for_each_copy(slot, block) {
		aclb_copy_set_flag(block, slot, ACLB_SLOT_HINT, false);
		if (sweep->drop_dirty)
			aclb_copy_remove(block, slot, sectors);
		else
			aclb_copy_forget_clean(block, slot, sectors);
	}
}

static void sweep_by_block(struct sweep *sweep, u64 first, u64 last)
{
	struct aclb_block block;
	u64 number;

	for (number = first; number <= last; number++) {
		aclb_block_lock(&block, &sweep->pool->cache, to_block(number));
		aclb_range_locks_invalidate(&sweep->pool->cache, block.shard, sweep->first,
					    sweep->end);
		sweep_block(sweep, &block);
		aclb_block_unlock(&block);
		cond_resched();
	}
}

static void sweep_by_slot(struct sweep *sweep, u64 first, u64 last)
{
	struct aclb_index *index = &sweep->pool->cache.index;
	struct aclb_cursor cursor = {};
	struct aclb_block block;
	struct aclb_slot *slot;
	u32 i;

	for (i = 0; i < ACLB_NR_SHARDS; i++) {
		spin_lock_irq(&index->shards[i].lock);
		aclb_range_locks_invalidate(&sweep->pool->cache, &index->shards[i], sweep->first,
					    sweep->end);
		spin_unlock_irq(&index->shards[i].lock);
	}
	while ((slot = aclb_next_slot(&sweep->pool->cache, &cursor))) {
		aclb_block_t number = READ_ONCE(slot->block);

		if (from_block(number) < first || from_block(number) > last)
			continue;
		aclb_block_lock(&block, &sweep->pool->cache, number);
		sweep_block(sweep, &block);
		aclb_block_unlock(&block);
		cond_resched();
	}
}

/* Returns true if the range has dirty sectors, or had them. */
static bool sweep_range(struct aclb_pool *pool, sector_t from, sector_t to, bool drop_dirty)
{
	struct sweep sweep = { .pool = pool, .first = from, .end = to, .drop_dirty = drop_dirty };
	u64 first = sweep.first >> pool->cache.block_shift;
	u64 last = (sweep.end - 1) >> pool->cache.block_shift;

	if (last - first < pool->cache.index.nr_slots)
		sweep_by_block(&sweep, first, last);
	else
		sweep_by_slot(&sweep, first, last);
	return sweep.found_dirty;
}

static void send_to_origin(struct aclb_io *io)
{
	struct aclb_pool *pool = io->pool;
	sector_t sector = io->iter.bi_sector;

	aclb_transfer_init(&io->transfer, &pool->transfers, NULL);
	if (bio_op(io->bio) == REQ_OP_DISCARD &&
	    !bdev_max_discard_sectors(pool->volume->origin.dev->bdev))
		return;
	if (!aclb_fingerprint_may_write(pool->volume, sector, to_sector(io->iter.bi_size)))
		aclb_health_release_witnesses(pool);
	aclb_transfer_clone(&io->transfer, io->opf & ~REQ_FUA,
			    (struct aclb_location){ .block = aclb_block_of(&pool->cache, sector) },
			    sector & (pool->cache.block_sectors - 1), io->bio, io->iter);
}

static sector_t end_of(const struct aclb_io *io)
{
	return io->iter.bi_sector + to_sector(io->iter.bi_size);
}

static bool follows_on(const struct aclb_io *io, const struct aclb_io *before)
{
	return io->iter.bi_sector == end_of(before) && bio_op(io->bio) == bio_op(before->bio);
}

/* For the run that begins with @io and ends at sector @end. */
static blk_status_t finish(struct aclb_io *io, sector_t end, int ticket)
{
	struct aclb_pool *pool = io->pool;
	bool dirty;

	aclb_origin_needs_flush(&pool->volume->origin);
	dirty = sweep_range(pool, io->iter.bi_sector, end, false);
	if (io->transfer.origin_status) {
		/* A disk may find out only now.  The submitter then writes zeroes itself. */
		if (bio_op(io->bio) == REQ_OP_WRITE_ZEROES &&
		    !bdev_write_zeroes_sectors(pool->volume->origin.dev->bdev))
			return BLK_STS_NOTSUPP;
		return io->transfer.origin_status;
	}

	if (dirty && bio_op(io->bio) == REQ_OP_WRITE_ZEROES) {
		if (aclb_origin_flush_now(&pool->volume->origin, ticket))
			return BLK_STS_IOERR;
		sweep_range(pool, io->iter.bi_sector, end, true);
		if (aclb_has_stranded(pool))
			aclb_kick_health(pool);
	}
	return errno_to_blk_status(aclb_health_settle(pool));
}

/* Complete the first run of @sent that fared alike at the origin. */
static void finish_run(struct list_head *sent, int ticket)
{
	struct aclb_io *first = list_first_entry(sent, struct aclb_io, waiter.link);
	struct aclb_io *last = first, *io = first, *next;
	blk_status_t status;
	LIST_HEAD(run);

	list_for_each_entry_continue(io, sent, waiter.link) {
		if (!follows_on(io, last) ||
		    io->transfer.origin_status != first->transfer.origin_status)
			break;
		last = io;
	}
	status = finish(first, end_of(last), ticket);

	list_cut_position(&run, sent, &last->waiter.link);
	list_for_each_entry_safe(io, next, &run, waiter.link) {
		/* Few devices honour FUA on these operations. */
		if (!status && (io->opf & REQ_FUA))
			aclb_flush(io);
		else
			aclb_io_complete(io, status);
	}
}

static struct aclb_io *take_erase(struct aclb_eraser *eraser)
{
	struct aclb_io *io;

	spin_lock(&eraser->lock);
	io = list_first_entry_or_null(&eraser->queue, struct aclb_io, waiter.link);
	if (io)
		list_del(&io->waiter.link);
	spin_unlock(&eraser->lock);
	return io;
}

static void send_some(struct aclb_pool *pool, struct list_head *sent)
{
	unsigned long deadline = jiffies + MAX_SENDING;
	unsigned int erases = 0, runs = 0;
	struct aclb_io *io;

	while ((io = take_erase(pool->volume->eraser))) {
		runs += !erases++ ||
			!follows_on(io, list_last_entry(sent, struct aclb_io, waiter.link));
		list_add_tail(&io->waiter.link, sent);
		send_to_origin(io);
		if (runs == MAX_RUNS || erases == MAX_ERASES || time_after(jiffies, deadline)) {
			queue_work(pool->erase_wq, &pool->volume->eraser->work);
			return;
		}
	}
}

static void erase_fn(struct work_struct *work)
{
	struct aclb_pool *pool = container_of(work, struct aclb_eraser, work)->pool;
	struct aclb_io *io;
	LIST_HEAD(sent);
	int ticket;

	mutex_lock(&pool->batch_lock);
	ticket = aclb_origin_ticket(&pool->volume->origin);
	send_some(pool, &sent);
	list_for_each_entry(io, &sent, waiter.link)
		aclb_transfer_wait(&io->transfer);
	while (!list_empty(&sent))
		finish_run(&sent, ticket);
	mutex_unlock(&pool->batch_lock);
}

void aclb_eraser_init(struct aclb_eraser *eraser, struct aclb_pool *pool)
{
	eraser->pool = pool;
	spin_lock_init(&eraser->lock);
	INIT_LIST_HEAD(&eraser->queue);
	INIT_WORK(&eraser->work, erase_fn);
}

int aclb_erase_map(struct aclb_io *io)
{
	struct aclb_pool *pool = io->pool;

	spin_lock(&pool->volume->eraser->lock);
	list_add_tail(&io->waiter.link, &pool->volume->eraser->queue);
	spin_unlock(&pool->volume->eraser->lock);
	queue_work(pool->erase_wq, &pool->volume->eraser->work);
	return DM_MAPIO_SUBMITTED;
}
