/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A request as the application issued it, and what admission makes of it.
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

#include "base/types.h"
#include "policy/admission.h"

/* It lives on the stack of the map function, and is put by between pieces. */
struct aclb_request_state {
	struct aclb_request request;
	struct aclb_advice advice;
	aclb_block_t fetched_until;	/* blocks before this one were fetched for it */
	bool missed;		/* some piece has */
};

struct aclb_read_counts {
	u64 missed;		/* first, so that a sum never has more of these */
	u64 all;
};

/* Changed with this_cpu operations only. */
struct aclb_request_counters {
	struct aclb_class_counts classes[ACLB_NR_CLASSES];
	struct aclb_read_counts reads;
	u64 random_hits;	/* of those reads: each has saved a seek */
};

struct aclb_unfinished;

struct aclb_requests {
	struct aclb_extents extents;
	struct aclb_request_counters __percpu *counters;
	struct aclb_unfinished *unfinished;
};

/* These three may block. */
int aclb_requests_create(struct aclb_requests *requests, u32 nr_slots, unsigned int block_sectors);
void aclb_requests_destroy(struct aclb_requests *requests);

/* How many of the extents that are being followed are in @class. */
u32 aclb_requests_extents(const struct aclb_requests *requests, const struct aclb_params *params,
			  enum aclb_class class);

/* In the map function, before the piece at @address.  Returns true for a request's first. */
bool aclb_requests_begin(struct aclb_requests *requests, const struct aclb_params *params,
			 const struct bio *bio, sector_t address,
			 struct aclb_request_state *state);

/* After a piece that is not the last.  The rest begins at address @next. */
void aclb_requests_put_by(struct aclb_requests *requests, const struct aclb_request_state *state,
			  sector_t next);

/* Add one to a field of struct aclb_class_counts.  Any context. */
#define aclb_requests_count(requests, advice, field) \
	this_cpu_inc((requests)->counters->classes[(advice)->class].field)

/* The clock for admission. */
static inline u32 aclb_requests_seconds(void)
{
	return ktime_get_seconds() + 1;
}

#endif /* ACLB_STREAM_REQUEST_H */
