/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A request as the application issued it, and what tiering makes of it.
 *
 * The target cuts a request into pieces of one block.  dm core brings the rest
 * straight back, in the same task, looking like a new request.
 */
#ifndef ACLB_STREAM_REQUEST_H
#define ACLB_STREAM_REQUEST_H

#include <linux/bio.h>
#include <linux/percpu.h>
#include <linux/spinlock.h>
#include <linux/timekeeping.h>

#include "policy/admission.h"

struct aclb_pool;

/* It lives on the stack of the map function, and is put by between pieces. */
struct aclb_arrival {
	struct aclb_request request;
	struct aclb_advice advice;
	u64 fetched_until;	/* blocks before this one were fetched for it */
	bool missed;		/* some piece has */
};

/* Changed with this_cpu operations only. */
struct aclb_intake_counters {
	struct aclb_class_counts classes[ACLB_NR_CLASSES];
	u64 reads;
	u64 reads_missed;
};

struct aclb_unfinished;

struct aclb_intake {
	struct aclb_extents extents;
	struct aclb_intake_counters __percpu *counters;
	struct aclb_unfinished *unfinished;
	atomic_t nr_readaheads ____cacheline_aligned_in_smp;	/* see readahead.h */
};

/* These three may block. */
int aclb_intake_create(struct aclb_pool *pool, u32 nr_slots);
void aclb_intake_destroy(struct aclb_intake *intake);

/* How many of the extents that are being followed are in @class. */
u32 aclb_intake_extents(struct aclb_pool *pool, enum aclb_class class);

/*
 * Bracket the mapping of each piece, in the map function.  The first returns true
 * for a request's first piece.  @next is the sector after the piece.
 */
bool aclb_intake_begin(struct aclb_pool *pool, const struct bio *bio,
		       struct aclb_arrival *arrival);
void aclb_intake_end(struct aclb_intake *intake, const struct aclb_arrival *arrival,
		     sector_t next);

void aclb_intake_sum(const struct aclb_intake *intake, struct aclb_intake_counters *sum);

/* Add one to a field of struct aclb_class_counts.  Any context. */
#define aclb_intake_count(intake, advice, field) \
	this_cpu_inc((intake)->counters->classes[(advice)->class].field)

/* The clock for tiering. */
static inline u32 aclb_intake_seconds(void)
{
	return ktime_get_seconds() + 1;
}

#endif /* ACLB_STREAM_REQUEST_H */
