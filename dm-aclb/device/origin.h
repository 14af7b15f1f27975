/* SPDX-License-Identifier: GPL-2.0-only */
/* The origin: its load, flushing it, and keeping it recognisable when written. */
#ifndef ACLB_DEVICE_ORIGIN_H
#define ACLB_DEVICE_ORIGIN_H

#include "device/member.h"
#include "format/super.h"
#include "transfer/transfer.h"

struct aclb_pool;

struct aclb_origin {
	struct dm_dev *dev;

	/* Written by the monitor. */
	struct aclb_pace pace;
	struct aclb_load load;

	/* Of reads and writes.  The monitor takes the last four. */
	atomic_t in_flight ____cacheline_aligned_in_smp;
	atomic64_t spilled;
	atomic_t completed;
	atomic_t timed;
	atomic64_t timed_ns;
	atomic64_t timed_depth;

	/* ACLB_COMMIT_DATA and ACLB_COMMIT_BUSY, as for a member. */
	unsigned long flush_state ____cacheline_aligned_in_smp;
	atomic_t flush_errors;
	struct aclb_shared_work flush;

	/* Taken while no I/O runs; only its witnesses change after that. */
	struct aclb_fingerprint fingerprint;
	atomic_long_t intact;	/* the witnesses not written to since */
	struct aclb_transfer sample_reads[ACLB_MAX_SAMPLES];	/* under pool->lock */
};

void aclb_origin_init(struct aclb_origin *origin);

/* Bracket each read and write.  Any context. */
void aclb_origin_begin(struct aclb_origin *origin, struct aclb_timing *timing, blk_opf_t opf);
void aclb_origin_end(struct aclb_origin *origin, const struct aclb_timing *timing);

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
 * with other callers.  The second call blocks.
 */
void aclb_origin_flush_begin(struct aclb_pool *pool, struct aclb_origin_flush *flush);
int aclb_origin_flush_end(struct aclb_pool *pool, const struct aclb_origin_flush *flush);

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

/*
 * Ask before writing to the origin.  False means that the write would destroy
 * the last witness, and must wait for aclb_health_release_witnesses().
 * Any context.
 */
bool aclb_origin_may_write(struct aclb_origin *origin, sector_t sector,
			   sector_t sectors);

#endif /* ACLB_DEVICE_ORIGIN_H */
