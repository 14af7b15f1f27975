/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How busy a member is, and how fast.  The model is described in load.c.
 *
 * One worker owns a struct aclb_load.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_LOAD_H
#define ACLB_POLICY_LOAD_H

#include "params.h"

/* Queue depths and parallelism are kept in 256ths of a request. */
#define ACLB_DEPTH_ONE		256U

/* One epoch of a member's reads and writes.  Leave out flushes and discards. */
struct aclb_load_sample {
	/* Completed during the epoch. */
	u64 reads;
	u64 writes;
	u64 bytes;

	/*
	 * The completions that were timed.  Any subset will do, but a member
	 * is learned only from these, so time every one while they are few.
	 */
	u64 timed;
	u64 latency_ns;		/* summed */
	u64 depth;		/* summed: others in flight when it was submitted */

	/* At the end of the epoch. */
	u32 in_flight;
	u32 streams;		/* that have requests on the member */
	bool reading;		/* some of those in flight are reads */
};

/* All zeroes is a member of which nothing is known. */
struct aclb_load {
	/* Smoothed rates. */
	u64 milli_iops;
	u64 bytes_per_sec;

	/* As set, or else as learned; 0 while unknown. */
	u64 capacity_bytes_per_sec;
	u32 capacity_iops;
	u32 service_ns;		/* between completions when it is kept busy */
	u32 usual_ns;		/* likewise, without the pauses and the noise */

	u32 writes;		/* in the last sample */
	u32 in_flight;
	u32 streams;
	bool reading;

	/* Private to policy/. */
	u64 learned_bytes_per_sec;
	u64 stalled_ns;		/* with requests in flight and none finishing */
	u32 unusual_us;		/* for which @service_ns has been far from @usual_ns */
	u32 learned_ns;		/* service time */
	u32 unloaded_ns;	/* latency with no queue */
	u32 parallelism;	/* requests served at once */
	bool saturated;		/* @parallelism is measured, not just a floor */
};

/*
 * Account for an epoch that really took @elapsed_ns, which may be any length.
 * @pool_parallelism is the last plan's parallelism, or 0 before there is one.
 */
void aclb_load_update(struct aclb_load *load, const struct aclb_params *params,
		      const struct aclb_member_params *member,
		      const struct aclb_load_sample *sample, u64 elapsed_ns,
		      u32 pool_parallelism);

/* How long a new request would take.  0 while the member is unknown. */
u64 aclb_load_latency_ns(const struct aclb_load *load, u32 pool_parallelism);

#endif /* ACLB_POLICY_LOAD_H */
