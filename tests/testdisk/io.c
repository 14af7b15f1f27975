// SPDX-License-Identifier: GPL-2.0-only
/*
 * The life of one I/O: submit, delay, gate, serve, gate, delay, complete.
 */
#include <linux/hrtimer.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "testdisk.h"

/* One delay in this many is this many times longer, so that much overtakes it. */
#define TD_STRAGGLER	16

struct td_io {
	struct td_disk *disk;
	struct bio *bio;
	struct td_write *write;
	unsigned int ops;
	unsigned int epoch;
	u64 submitted_at;		/* by the store's clock */
	u64 completion_delay_ns;
	enum td_context context;
	bool served;
	bool failed;
	blk_status_t status;		/* if it fails */

	struct list_head held;
	struct work_struct work;
	struct hrtimer work_timer;
	struct hrtimer irq_timer;
};

static void td_timer_setup(struct hrtimer *timer, enum hrtimer_restart (*fn)(struct hrtimer *),
			   enum hrtimer_mode mode)
{
#ifdef TD_HAVE_HRTIMER_SETUP
	hrtimer_setup(timer, fn, CLOCK_MONOTONIC, mode);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, mode);
	timer->function = fn;
#endif
}

static unsigned int td_ops_of(struct bio *bio)
{
	unsigned int ops = bio->bi_opf & REQ_PREFLUSH ? TD_FLUSH : 0;

	if (!bio_sectors(bio))
		return ops;
	if (bio_op(bio) == REQ_OP_READ)
		return TD_READ;
	if (bio_op(bio) == REQ_OP_DISCARD)
		return TD_DISCARD;
	return ops | TD_WRITE | (bio->bi_opf & REQ_FUA ? TD_FUA : 0);
}

static void td_count(struct td_disk *disk, enum td_counter counter, s64 amount)
{
	atomic64_add(amount, &disk->counters[counter]);
}

static void td_count_submission(const struct td_io *io)
{
	if (io->ops & TD_READ) {
		td_count(io->disk, TD_READS, 1);
		td_count(io->disk, TD_SECTORS_READ, bio_sectors(io->bio));
	}
	if (io->ops & TD_WRITE) {
		td_count(io->disk, TD_WRITES, 1);
		td_count(io->disk, TD_SECTORS_WRITTEN, bio_sectors(io->bio));
#ifdef TD_HAVE_WRITE_HINT
		atomic64_or(BIT_ULL(io->bio->bi_write_hint), &io->disk->counters[TD_HINTS]);
#endif
#ifdef TD_HAVE_WRITE_STREAMS
		atomic64_or(BIT_ULL(io->bio->bi_write_stream), &io->disk->counters[TD_STREAMS]);
#endif
	}
	if (bio_op(io->bio) == REQ_OP_WRITE_ZEROES)
		td_count(io->disk, TD_ZEROINGS, 1);
	if (io->ops & TD_FLUSH)
		td_count(io->disk, TD_FLUSHES, 1);
	if (io->ops & TD_FUA)
		td_count(io->disk, TD_FUAS, 1);
	if (io->ops & TD_DISCARD)
		td_count(io->disk, TD_DISCARDS, 1);
	td_count(io->disk, TD_IN_FLIGHT, 1);
	atomic64_set(&io->disk->counters[TD_PRIORITY], io->bio->bi_ioprio);
}

static bool td_matches(const struct td_match *match, const struct td_io *io)
{
	if (!(match->ops & io->ops))
		return false;
	return !match->sectors ||
	       (bio_sectors(io->bio) && bio_end_sector(io->bio) > match->first &&
		io->bio->bi_iter.bi_sector < match->first + match->sectors);
}

static bool td_is_gated(const struct td_io *io)
{
	const struct td_options *options = &io->disk->options;

	return td_matches(io->served ? &options->hold_done : &options->hold, io) &&
	       td_powered_since(io->epoch);
}

/* Sends on whatever a gate no longer has reason to hold. */
void td_review_held(struct td_disk *disk)
{
	struct td_io *io, *next;

	mutex_lock(&disk->lock);
	list_for_each_entry_safe(io, next, &disk->held, held) {
		if (td_is_gated(io))
			continue;
		list_del(&io->held);
		td_count(disk, TD_HELD, -1);
		queue_work(td_workqueue, &io->work);
	}
	mutex_unlock(&disk->lock);
}

static bool td_is_aligned(const struct td_io *io)
{
	u64 mask = (io->disk->options.logical_bytes >> SECTOR_SHIFT) - 1;
	unsigned int sectors = bio_sectors(io->bio);

	return !sectors || !((io->bio->bi_iter.bi_sector | sectors) & mask);
}

static bool td_is_to_fail(struct td_io *io)
{
	struct td_options *options = &io->disk->options;

	if (options->buffer_align && bio_has_data(io->bio) &&
	    bio_offset(io->bio) % (u32)options->buffer_align) {
		io->status = errno_to_blk_status(-EINVAL);
		return true;
	}
	if (!td_matches(&options->fail, io))
		return false;
	io->status = options->status;
	if (options->fail_count && !--options->fail_count)
		options->fail.ops = 0;
	return true;
}

/*
 * A cut that falls on a flush comes before its effect, and one that falls on a
 * write comes after its data is cached: both leave the most to chance.
 */
static bool td_serve(struct td_io *io)
{
	const struct td_options *options = &io->disk->options;
	struct td_store *store = &io->disk->store;
	bool lies = td_matches(&options->lie, io) && bio_sectors(io->bio);

	if (WARN_ONCE(!td_is_aligned(io), "%s: I/O is not aligned to the logical block\n",
		      io->disk->gendisk->disk_name))
		return false;
	if (td_is_to_fail(io) || !td_powered_since(io->epoch))
		return false;

	if (io->ops & TD_FLUSH) {
		td_power_count(TD_FLUSH);
		if (!td_powered_since(io->epoch))
			return false;
		if (!options->ignore_flush)
			td_store_flush(store, io->submitted_at);
	}
	if (lies)
		td_count(io->disk, TD_LIES, 1);
	if (io->ops & TD_READ)
		td_store_read(store, io->bio, lies ? &options->lie : NULL);
	if ((io->ops & (TD_WRITE | TD_DISCARD)) && !lies) {
		bool fua = (io->ops & TD_FUA) && !options->ignore_fua;

		io->write = td_store_write(store, io->bio, fua || !options->write_cache);
		td_store_trim(store, options->cache_bytes);
	}
	atomic64_set(&io->disk->counters[TD_PAGES_TOUCHED], store->touched_pages);
	td_power_count(io->ops & ~TD_FLUSH);
	return true;
}

static void td_complete(struct td_io *io)
{
	bool good = !io->failed && td_powered_since(io->epoch);
	struct bio *bio = io->bio;

	if (io->write)
		td_store_complete(&io->disk->store, io->write, good);
	if (!good) {
		td_count(io->disk, TD_ERRORS, 1);
		bio->bi_status = io->status;
	}
	td_count(io->disk, TD_IN_FLIGHT, -1);
	kfree(io);
	bio_endio(bio);
}

static enum hrtimer_restart td_complete_in_irq(struct hrtimer *timer)
{
	td_complete(container_of(timer, struct td_io, irq_timer));
	return HRTIMER_NORESTART;
}

static void td_schedule_completion(struct td_io *io)
{
	u64 delay_ns = io->completion_delay_ns;

	if (io->context != TD_TASK) {
		enum hrtimer_mode mode = io->context == TD_SOFTIRQ ? HRTIMER_MODE_REL_SOFT :
								     HRTIMER_MODE_REL_HARD;

		td_timer_setup(&io->irq_timer, td_complete_in_irq, mode);
		hrtimer_start(&io->irq_timer, ns_to_ktime(delay_ns), mode);
	} else if (delay_ns) {
		io->completion_delay_ns = 0;
		hrtimer_start(&io->work_timer, ns_to_ktime(delay_ns), HRTIMER_MODE_REL);
	} else {
		td_complete(io);
	}
}

/* Takes an I/O from wherever it last waited to wherever it must wait next. */
static void td_advance(struct td_io *io)
{
	struct td_disk *disk = io->disk;
	bool held;

	mutex_lock(&disk->lock);
	if (!io->served && !td_is_gated(io)) {
		io->failed = !td_serve(io);
		io->served = true;
	}
	held = !io->served || td_is_gated(io);
	if (held) {
		list_add_tail(&io->held, &disk->held);
		td_count(disk, TD_HELD, 1);
	}
	mutex_unlock(&disk->lock);

	if (!held)
		td_schedule_completion(io);
}

static void td_advance_in_worker(struct work_struct *work)
{
	td_advance(container_of(work, struct td_io, work));
}

static enum hrtimer_restart td_wake_worker(struct hrtimer *timer)
{
	queue_work(td_workqueue, &container_of(timer, struct td_io, work_timer)->work);
	return HRTIMER_NORESTART;
}

static u32 td_disk_draw(struct td_disk *disk, u32 bound)
{
	return td_draw(disk->options.seed, &disk->draws, bound);
}

/* Half of all delays are nil, which costs no timer and widens the reordering. */
static u64 td_draw_delay_ns(struct td_disk *disk)
{
	u64 delay_us;

	if (!disk->options.latency_us || td_disk_draw(disk, 2))
		return 0;
	delay_us = 1 + td_disk_draw(disk, disk->options.latency_us);
	if (!td_disk_draw(disk, TD_STRAGGLER))
		delay_us *= TD_STRAGGLER;
	return delay_us * NSEC_PER_USEC;
}

void td_submit_bio(struct bio *bio)
{
	struct td_disk *disk = bio->bi_bdev->bd_disk->private_data;
	u64 submitted_at = atomic64_read(&disk->store.clock);
	struct td_io *io = kzalloc(sizeof(*io), GFP_NOIO | __GFP_NOFAIL);
	u64 delay_ns;

	io->disk = disk;
	io->bio = bio;
	io->ops = td_ops_of(bio);
	io->epoch = td_power_epoch();
	/* A real cut would leave nobody to wait for the path to come back. */
	io->status = BLK_STS_MEDIUM;
	io->submitted_at = submitted_at;
	INIT_WORK(&io->work, td_advance_in_worker);
	td_timer_setup(&io->work_timer, td_wake_worker, HRTIMER_MODE_REL);
	td_count_submission(io);

	mutex_lock(&disk->lock);
	delay_ns = td_draw_delay_ns(disk);
	io->completion_delay_ns = td_draw_delay_ns(disk);
	io->context = disk->options.completion;
	if (io->context == TD_MIXED)
		io->context = td_disk_draw(disk, TD_MIXED);
	mutex_unlock(&disk->lock);

	if (delay_ns)
		hrtimer_start(&io->work_timer, ns_to_ktime(delay_ns), HRTIMER_MODE_REL);
	else
		td_advance(io);
}
