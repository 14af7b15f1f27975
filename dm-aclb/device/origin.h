/* SPDX-License-Identifier: GPL-2.0-only */
/* The origin: its load, and flushing it. */
#ifndef ACLB_DEVICE_ORIGIN_H
#define ACLB_DEVICE_ORIGIN_H

#include "base/shared_work.h"
#include "device/member.h"
#include "policy/price.h"

/* Bits of flush_state.  Both clear means that a flush would do nothing. */
enum aclb_origin_bit {
	ACLB_ORIGIN_UNFLUSHED,
	ACLB_ORIGIN_FLUSHING,
};

struct aclb_origin {
	struct dm_dev *dev;

	/* Written by the monitor. */
	struct aclb_pace pace;
	struct aclb_load load;
	unsigned long settles;	/* in jiffies: a while after its last I/O */

	/* Of reads and writes.  The monitor takes the last four. */
	atomic_t in_flight ____cacheline_aligned_in_smp;
	atomic_t flushes;	/* in flight too */
	unsigned long heard;	/* in jiffies: when it was last idle, or ended a request */
	u64 used_ms;		/* see aclb_origin_note_use() */
	atomic64_t spilled;
	atomic_t completed;
	atomic_t timed;
	atomic64_t timed_ns;
	atomic64_t timed_depth;

	/* For long sequential writes; under no lock. */
	struct aclb_write_run run;
	struct aclb_arm arm;
	unsigned long streamed;	/* in jiffies: when one last came here */

	unsigned long flush_state ____cacheline_aligned_in_smp;
	atomic_t flush_errors;
	struct aclb_shared_work flush;
};

void aclb_origin_init(struct aclb_origin *origin);

/* Bracket each read and write.  Any context. */
void aclb_origin_begin(struct aclb_origin *origin, struct aclb_timing *timing, blk_opf_t opf);
void aclb_origin_end(struct aclb_origin *origin, const struct aclb_timing *timing);

static inline u64 aclb_origin_clock_ms(void)
{
	return ktime_to_ms(ktime_get_coarse());
}

/* It has ended some I/O other than cleaning, and so is awake.  Reads are noted here. */
static inline void aclb_origin_note_use(struct aclb_origin *origin)
{
	WRITE_ONCE(origin->used_ms, aclb_origin_clock_ms());
}

/* Whether it has had I/O, and ended none, for @timeout_ms.  Never, if that is 0. */
bool aclb_origin_is_silent(const struct aclb_origin *origin, u32 timeout_ms);

/* For the monitor, at the end of an epoch. */
void aclb_origin_sample(struct aclb_origin *origin, const struct aclb_params *params,
			u64 elapsed_ns);

/* Call it between a write's completion and its acknowledgment.  Any context. */
void aclb_origin_needs_flush(struct aclb_origin *origin);

struct aclb_origin_flush {
	int errors_before;
	int ticket;
	bool needed;
};

/*
 * Flush what aclb_origin_needs_flush() was told of, in a flush that is shared
 * with other callers.  The second call is as aclb_shared_work_follow().  Any context.
 */
void aclb_origin_flush_begin(struct aclb_origin *origin, struct aclb_origin_flush *flush,
			     struct workqueue_struct *wq);
bool aclb_origin_flush_follow(struct aclb_origin *origin, const struct aclb_origin_flush *flush,
			      struct aclb_follower *follower);
bool aclb_origin_flush_failed(const struct aclb_origin *origin,
			      const struct aclb_origin_flush *flush);

/*
 * Flush for the caller's own sake, and block.  @ticket is from
 * aclb_origin_ticket(), called before the writes: if any flush has failed since,
 * they may be gone, however this one fares.
 */
int aclb_origin_flush_now(struct aclb_origin *origin, int ticket);

static inline int aclb_origin_ticket(const struct aclb_origin *origin)
{
	return atomic_read(&origin->flush_errors);
}

#endif /* ACLB_DEVICE_ORIGIN_H */
