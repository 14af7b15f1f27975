/* SPDX-License-Identifier: GPL-2.0-only */
/* What happened in one run, in memory that does not grow with its length. */
#ifndef SIM_RECORD_H
#define SIM_RECORD_H

#include "policy/admission.h"
#include "policy/dispersion.h"
#include "report/histogram.h"
#include "report/timeline.h"

/* As in the module: volumes past the first 256 share the last stream. */
#define RECORD_MAX_STREAMS	257

struct device_totals {
	u64 requests[2];	/* reads, then writes */
	u64 merges[2];		/* further pieces that went into those */
	u64 bytes[2];
	u64 busy_ns;		/* the sum of their service times */
};

struct member_totals {
	struct device_totals device;
	u64 placed_blocks;
	u64 used_bytes;
	u64 flash_bytes;	/* if it is a modelled SSD */
	u64 wear_bytes;		/* the module's estimate of that */
	u64 endurance_bytes;
};

/* The model keeps these itself.  They are complete after model_finish(). */
struct totals {
	u64 elapsed_ns;
	/* Pieces of requests, each in one block, as "dmsetup status" counts them. */
	u64 block_hits[2];
	u64 block_misses[2];
	u64 waiting_hits;	/* reads that hit data which was still being fetched */
	u64 prefetched_blocks;
	u64 prefetch_hits;	/* of those, read before they were evicted */
	u64 moved_blocks;
	u64 copies_added;
	u64 copies_dropped;	/* for having cooled or been written, not by eviction */
	u64 spilled_reads;	/* pieces that hit, but were read from the origin */
	u64 placed_blocks[ACLB_NR_REGIMES];
	struct aclb_class_counts classes[ACLB_NR_CLASSES];
	struct device_totals origin;
	struct member_totals members[ACLB_MAX_MEMBERS];
};

/* Pairs are reads, then writes. */
struct traffic {
	u64 requests[2];
	u64 hits[2];
	u64 bytes[2];
	u64 regime_ns[ACLB_NR_REGIMES];
};

struct stream_record {
	struct traffic traffic;
	struct timeline regime_ns[ACLB_NR_REGIMES];
	struct timeline index_ns;	/* the index of dispersion, times how long it held */
};

/* But for @totals, only the reports look inside, after record_finish(). */
struct record {
	struct totals totals;
	struct traffic traffic;		/* of all streams */
	struct histogram latency_ns[2];
	struct histogram load_variance;

	/* The interval that is being added up for @load_variance. */
	u64 interval_ns;
	u64 interval_start_ns;
	u64 read_load_ns[ACLB_MAX_MEMBERS];

	unsigned int nr_members;
	unsigned int nr_streams;
	struct timeline load_ns[ACLB_MAX_MEMBERS];
	struct stream_record streams[RECORD_MAX_STREAMS];
};

/* For free(). */
struct record *record_create(unsigned int nr_members, u64 interval_ns);

/* After model_finish(). */
void record_finish(struct record *record);

/* A hit is a read served wholly from the cache, or a write to cached blocks only. */
void record_request(struct record *record, u32 stream, bool write, bool hit, u64 bytes,
		    u64 latency_ns);

/*
 * A member got a request at @now_ns, which never falls, that takes @load_ns of
 * its whole capacity: the service time over the requests that it serves at once.
 * Only a @trace_read counts towards the variance.
 */
void record_load(struct record *record, unsigned int member, bool trace_read, u64 now_ns,
		 u64 load_ns);

/* The verdict on a stream that was not silent for the @elapsed_ns up to @now_ns. */
void record_verdict(struct record *record, u32 stream, u64 now_ns, u64 elapsed_ns,
		    const struct aclb_verdict *verdict);

#endif /* SIM_RECORD_H */
