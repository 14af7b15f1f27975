// SPDX-License-Identifier: GPL-2.0-only
/*
 * An erase goes to the origin first and sweeps the index afterwards, so it needs
 * no range lock.  A fill or write that finished meanwhile is swept away, one still
 * in flight is invalidated, and one that starts later finds the origin erased.
 *
 * A discard leaves dirty sectors alone.  Write-zeroes drops them, but only once
 * the zeroes are durable, as the claims that go with them were.  The cleaner is
 * kept out throughout, or its data could reach the origin after the zeroes.  Writes go
 * through meanwhile: one that was written back could hide another that has passed the zeroes.
 */

#include <linux/blkdev.h>

#include "background/monitor.h"
#include "health/health.h"
#include "io/erase.h"
#include "io/paths.h"
#include "metadata/directory.h"
#include "metadata/fingerprint.h"

/*
 * For one turn at the batch lock.  A whole origin's discards arrive at once, and
 * those that follow on from each other are swept as one run.
 */
#define MAX_RUNS	64
#define MAX_ERASES	4096
#define MAX_SENDING	(HZ / 10)

static bool sweep_range(struct aclb_volume *volume, sector_t from, sector_t to,
			enum aclb_sweep_action action)
{
	return aclb_pool_sweep(volume->pool, volume->base + from, volume->base + to, action);
}

static void announce_zeroes(struct aclb_eraser *eraser, sector_t first, sector_t end)
{
	if (eraser->zeroing_end)
		first = min(first, eraser->zeroing_first);
	WRITE_ONCE(eraser->zeroing_first, first);
	WRITE_ONCE(eraser->zeroing_end, max(end, eraser->zeroing_end));
	/* A write that misses this has its range lock before the zeroes are sent. */
	smp_mb();
}

static void send_to_origin(struct aclb_io *io)
{
	struct aclb_volume *volume = io->volume;
	struct aclb_cache *cache = &io->pool->cache;
	sector_t sector = io->iter.bi_sector;
	const struct aclb_location location = { aclb_block_of(cache, volume->base + sector) };

	aclb_transfer_init(&io->transfer, &volume->transfers, NULL);
	io->write.intent.volume = NULL;
	if (bio_op(io->bio) == REQ_OP_DISCARD &&
	    !bdev_max_discard_sectors(volume->origin.dev->bdev))
		return;
	if (bio_op(io->bio) == REQ_OP_WRITE_ZEROES)
		announce_zeroes(volume->eraser, sector, sector + to_sector(io->iter.bi_size));
	if (!aclb_fingerprint_may_write(volume, sector, to_sector(io->iter.bi_size)))
		aclb_health_release_witnesses(volume);
	if (!aclb_intent_begin(&io->write.intent, volume, sector, to_sector(io->iter.bi_size)) &&
	    aclb_intent_wait(&io->write.intent)) {
		io->transfer.origin_status = BLK_STS_IOERR;
		return;
	}
	aclb_transfer_clone(&io->transfer, io->opf & ~REQ_FUA, location,
			    sector & (cache->block_sectors - 1), io->bio, io->iter);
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
	struct aclb_volume *volume = io->volume;
	struct aclb_pool *pool = io->pool;
	bool dirty;

	/* Only what was sent has an intent. */
	if (io->write.intent.volume) {
		aclb_origin_note_use(&volume->origin);
		aclb_origin_needs_flush(&volume->origin);
	}
	dirty = sweep_range(volume, io->iter.bi_sector, end, ACLB_SWEEP_DROP_CLEAN);
	if (io->transfer.origin_status) {
		/* A disk may find out only now.  The submitter then writes zeroes itself. */
		if (bio_op(io->bio) == REQ_OP_WRITE_ZEROES &&
		    !bdev_write_zeroes_sectors(volume->origin.dev->bdev))
			return BLK_STS_NOTSUPP;
		return io->transfer.origin_status;
	}

	if (dirty && bio_op(io->bio) == REQ_OP_WRITE_ZEROES) {
		if (aclb_origin_flush_now(&volume->origin, ticket))
			return BLK_STS_IOERR;
		sweep_range(volume, io->iter.bi_sector, end, ACLB_SWEEP_DROP_ALL);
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
		aclb_intent_end(&io->write.intent);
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

static void send_some(struct aclb_volume *volume, struct list_head *sent)
{
	unsigned long deadline = jiffies + MAX_SENDING;
	unsigned int erases = 0, runs = 0;
	struct aclb_io *io;

	while ((io = take_erase(volume->eraser))) {
		runs += !erases++ ||
			!follows_on(io, list_last_entry(sent, struct aclb_io, waiter.link));
		list_add_tail(&io->waiter.link, sent);
		send_to_origin(io);
		if (runs == MAX_RUNS || erases == MAX_ERASES || time_after(jiffies, deadline)) {
			queue_work(volume->pool->erase_wq, &volume->eraser->work);
			return;
		}
	}
}

static void erase_fn(struct work_struct *work)
{
	struct aclb_volume *volume = container_of(work, struct aclb_eraser, work)->volume;
	struct aclb_io *io;
	LIST_HEAD(sent);
	int ticket;

	mutex_lock(&volume->batch_lock);
	ticket = aclb_origin_ticket(&volume->origin);
	send_some(volume, &sent);
	list_for_each_entry(io, &sent, waiter.link)
		aclb_transfer_wait(&io->transfer);
	while (!list_empty(&sent))
		finish_run(&sent, ticket);
	WRITE_ONCE(volume->eraser->zeroing_end, 0);
	mutex_unlock(&volume->batch_lock);
	/* For what has been freed. */
	aclb_kick_monitor(volume->pool);
}

void aclb_eraser_init(struct aclb_eraser *eraser, struct aclb_volume *volume)
{
	eraser->volume = volume;
	spin_lock_init(&eraser->lock);
	INIT_LIST_HEAD(&eraser->queue);
	INIT_WORK(&eraser->work, erase_fn);
}

int aclb_erase_map(struct aclb_io *io)
{
	struct aclb_volume *volume = io->volume;

	spin_lock(&volume->eraser->lock);
	list_add_tail(&io->waiter.link, &volume->eraser->queue);
	spin_unlock(&volume->eraser->lock);
	queue_work(volume->pool->erase_wq, &volume->eraser->work);
	return DM_MAPIO_SUBMITTED;
}
