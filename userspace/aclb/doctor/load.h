/* SPDX-License-Identifier: GPL-2.0-only */
/* What was asked of the volumes and of their origins while the doctor watched.  It does no I/O. */
#ifndef ACLB_DOCTOR_LOAD_H
#define ACLB_DOCTOR_LOAD_H

#include "lib/pool/rates.h"

/* Nothing is concluded from fewer requests, hits or misses than this. */
#define ENOUGH	100

struct flow {
	double requests;
	double bytes;
	double seconds;		/* that they took, added up */
};

struct load {
	const struct volume_snapshot *volume;	/* NULL in a sum */
	struct flow reads;
	struct flow writes;
	double read_hits;
	double read_misses;

	/* The rest are 0 if the kernel keeps no counts for the origin. */
	struct flow origin_reads;
	struct flow origin_writes;
	double origin_busy;	/* a share of the time; 0 in a sum */
	double origin_service;	/* seconds that a request has kept it busy, ever; likewise */
};

/* All is 0 unless the volume ran, and was counted, at both ends. */
struct load load_of(const struct interval *interval, const struct volume_snapshot *volume);
struct load load_of_pool(const struct interval *interval);

/* By how much a counter of the pool rose. */
double pool_rise(const struct interval *interval, enum pool_figure id);

/* Whether a miss has to evict something to be cached. */
bool pool_is_full(const struct pool_snapshot *pool);

/* 0 if there is no @whole. */
static inline double share_of(double part, double whole)
{
	return whole > 0 ? part / whole : 0;
}

static inline double mean_seconds(const struct flow *flow)
{
	return share_of(flow->seconds, flow->requests);
}

static inline double mean_bytes(const struct flow *flow)
{
	return share_of(flow->bytes, flow->requests);
}

#endif /* ACLB_DOCTOR_LOAD_H */
