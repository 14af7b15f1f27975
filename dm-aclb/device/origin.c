// SPDX-License-Identifier: GPL-2.0-only
/* The origin is flushed only if it has been written, and once for all who ask. */

#include <linux/blkdev.h>

#include "device/origin.h"

/* After so long with no I/O, its figures have stopped changing. */
#define SETTLING_TIME	(HZ / 2)

int aclb_origin_flush_now(struct aclb_origin *origin, int ticket)
{
	if (!atomic_fetch_inc(&origin->flushes) && !atomic_read(&origin->in_flight))
		WRITE_ONCE(origin->heard, jiffies);
	if (blkdev_issue_flush(origin->dev->bdev))
		atomic_inc(&origin->flush_errors);
	WRITE_ONCE(origin->heard, jiffies);
	atomic_dec(&origin->flushes);
	return aclb_origin_ticket(origin) == ticket ? 0 : -EIO;
}

static void run_flush(struct aclb_shared_work *shared)
{
	struct aclb_origin *origin = container_of(shared, struct aclb_origin, flush);

	set_bit(ACLB_ORIGIN_FLUSHING, &origin->flush_state);
	if (test_and_clear_bit(ACLB_ORIGIN_UNFLUSHED, &origin->flush_state) &&
	    aclb_origin_flush_now(origin, aclb_origin_ticket(origin)))
		aclb_origin_needs_flush(origin);
	clear_bit_unlock(ACLB_ORIGIN_FLUSHING, &origin->flush_state);
}

void aclb_origin_init(struct aclb_origin *origin)
{
	origin->settles = jiffies;
	origin->streamed = jiffies - HZ;
	aclb_origin_note_use(origin);
	aclb_shared_work_init(&origin->flush, run_flush);
}

void aclb_origin_begin(struct aclb_origin *origin, struct aclb_timing *timing, blk_opf_t opf)
{
	timing->depth = atomic_fetch_inc(&origin->in_flight);
	if (!timing->depth && !atomic_read(&origin->flushes))
		WRITE_ONCE(origin->heard, jiffies);
	/* A write into the disk's own cache says nothing of how long a read takes. */
	timing->start_ns = op_is_write(opf) ? 0 : ktime_get_ns();
}

void aclb_origin_end(struct aclb_origin *origin, const struct aclb_timing *timing)
{
	if (timing->start_ns) {
		atomic64_add(ktime_get_ns() - timing->start_ns, &origin->timed_ns);
		atomic64_add(timing->depth, &origin->timed_depth);
		atomic_inc(&origin->timed);
		aclb_origin_note_use(origin);
	}
	atomic_inc(&origin->completed);
	WRITE_ONCE(origin->heard, jiffies);
	atomic_dec(&origin->in_flight);
}

bool aclb_origin_is_silent(const struct aclb_origin *origin, u32 timeout_ms)
{
	return timeout_ms && (atomic_read(&origin->in_flight) || atomic_read(&origin->flushes)) &&
	       time_after(jiffies, READ_ONCE(origin->heard) + msecs_to_jiffies(timeout_ms));
}

void aclb_origin_sample(struct aclb_origin *origin, const struct aclb_params *params,
			u64 elapsed_ns)
{
	struct aclb_load_sample sample = { .in_flight = atomic_read(&origin->in_flight) };

	/* Most of a large pool's origins are idle at any time. */
	if (sample.in_flight || atomic_read(&origin->completed))
		origin->settles = jiffies + SETTLING_TIME;
	else if (time_after(jiffies, origin->settles))
		return;
	sample.reads = atomic_xchg(&origin->completed, 0);
	sample.timed = atomic_xchg(&origin->timed, 0);
	if (sample.timed) {
		sample.latency_ns = atomic64_xchg(&origin->timed_ns, 0);
		sample.depth = atomic64_xchg(&origin->timed_depth, 0);
	}
	aclb_sample_origin(&origin->load, &origin->pace, params, &sample, elapsed_ns);
}

void aclb_origin_needs_flush(struct aclb_origin *origin)
{
	/* If the bit is seen to be set, the flush that clears it has yet to begin. */
	smp_mb();
	aclb_set_shared_bit(ACLB_ORIGIN_UNFLUSHED, &origin->flush_state);
}

void aclb_origin_flush_begin(struct aclb_origin *origin, struct aclb_origin_flush *flush,
			     struct workqueue_struct *wq)
{
	flush->errors_before = aclb_origin_ticket(origin);
	flush->needed = READ_ONCE(origin->flush_state);
	if (flush->needed)
		flush->ticket = aclb_shared_work_ask(&origin->flush, wq);
}

bool aclb_origin_flush_follow(struct aclb_origin *origin, const struct aclb_origin_flush *flush,
			      struct aclb_follower *follower)
{
	return flush->needed && aclb_shared_work_follow(&origin->flush, flush->ticket, follower);
}

bool aclb_origin_flush_failed(const struct aclb_origin *origin,
			      const struct aclb_origin_flush *flush)
{
	return aclb_origin_ticket(origin) != flush->errors_before;
}
