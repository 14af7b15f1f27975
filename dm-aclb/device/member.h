/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One SSD: its identity, and the count of its I/O.  Except where noted, the
 * functions are safe in any context.
 */
#ifndef ACLB_DEVICE_MEMBER_H
#define ACLB_DEVICE_MEMBER_H

#include <linux/blk_types.h>
#include <linux/percpu.h>

#include "base/refusal.h"
#include "base/shared_work.h"
#include "device/errors.h"
#include "format/layout.h"
#include "policy/sampling.h"

struct aclb_pool;

#define ACLB_COMMIT_PAGES	16

/* Latencies are counted in four classes to an octave, from 1024 ns. */
#define ACLB_LATENCY_CLASSES	96

/* Bits of commit_state.  All clear means that a commit would do nothing. */
enum aclb_commit_bit {
	ACLB_COMMIT_DATA,	/* dirty data is in the device's cache */
	ACLB_COMMIT_CLAIMS,	/* @urgent_pages has a bit set */
	ACLB_COMMIT_BUSY,
};

/* Carried by a request from aclb_member_begin() to aclb_member_end(). */
struct aclb_timing {
	u64 start_ns;		/* 0 if the request is not timed */
	u32 depth;
	u32 weight;		/* the requests that it stands for */
};

struct aclb_member {
	/* Fixed while the pool is loaded. */
	struct aclb_pool *pool;
	struct dm_dev *dev;	/* NULL for "-" */
	unsigned int index;
	unsigned long same_drive;	/* the members on its drive, itself included */
	u8 uuid[ACLB_UUID_BYTES];
	u32 serial;
	u32 first_slot;		/* in the index */
	struct aclb_geometry geometry;	/* no slots if it had failed already */
	struct aclb_member_counters __percpu *counters;	/* this_cpu operations only */

	/* Written by the monitor. */
	u32 timing_mask;	/* time one request in so many, plus one */
	u64 latency_ns;
	struct aclb_pace pace;
	struct aclb_load load ____cacheline_aligned_in_smp;
	struct aclb_member_counters sampled;

	/* Written under the monitor's plan lock. */
	u64 earlier_wear_bytes;	/* what the counters lack; it may have wrapped */
	struct aclb_foreign foreign;
	u64 foreign_until_ns;

	spinlock_t lock ____cacheline_aligned_in_smp;	/* guards @clock */
	struct aclb_clock clock;
	void *clock_memory;
	u64 placed;		/* under the placer's lock */
	struct aclb_errors errors;
	void *test_page;	/* is read into, and never looked at */

	/* Pages of the table that differ from the index.  Atomic bits. */
	unsigned long *urgent_pages;	/* in a claim */
	unsigned long *outdated_pages;	/* in anything else */
	unsigned long commit_state;
	atomic_t hint_allowance;	/* outdated pages that may be written */
	struct aclb_shared_work commit;
	struct page *commit_pages[ACLB_COMMIT_PAGES];	/* the commit's own */
	u32 hint_cursor;				/* likewise */

	/* Under pool->lock. */
	bool joining;		/* has not been formatted yet */
	unsigned int first_copy;	/* of the superblock, to write first */
};

/* These two may block.  The geometry must be set. */
int aclb_member_create(struct aclb_member *member);
void aclb_member_destroy(struct aclb_member *member);

const char *aclb_member_name(const struct aclb_member *member);

/* Like aclb_refuse(), with the member's name in front.  Returns -EINVAL. */
__printf(3, 4)
int aclb_member_refuse(const struct aclb_member *member, struct aclb_refusal *refusal,
		       const char *format, ...);

/* Over its whole life in the pool. */
u64 aclb_member_wear_bytes(const struct aclb_member *member);

/* Zeroes once it has expired. */
struct aclb_foreign aclb_member_foreign(const struct aclb_member *member);

static inline u32 aclb_member_used_slots(const struct aclb_member *member)
{
	return aclb_clock_used(&member->clock);
}

void aclb_member_sum(const struct aclb_member *member,
		     struct aclb_member_counters *sum);

/* Bracket each read and write. */
void aclb_member_begin(struct aclb_member *member, struct aclb_timing *timing, int direction);
void aclb_member_end(struct aclb_member *member, const struct aclb_timing *timing,
		     int direction, unsigned int bytes, blk_status_t status);

/* @random_share is the writing stream's, in thousandths. */
void aclb_member_wear(struct aclb_member *member, unsigned int bytes,
		      u32 random_share);

/* Stop writing to the member, at once and for good.  health.c does the rest. */
void aclb_member_fail(struct aclb_member *member, const char *cause);

/* Note that the record of slot @slot_nr has changed, and if in its @claim. */
void aclb_member_outdate(struct aclb_member *member, u32 slot_nr, bool claim);

/* Note that data which a record will claim is in the device's cache. */
static inline void aclb_member_needs_flush(struct aclb_member *member)
{
	set_bit(ACLB_COMMIT_DATA, &member->commit_state);
}

#endif /* ACLB_DEVICE_MEMBER_H */
