/* SPDX-License-Identifier: GPL-2.0-only */
/* What happened in one run, in memory that does not grow with its length. */
#ifndef SIM_RECORD_H
#define SIM_RECORD_H

#include "policy/admission.h"
#include "policy/dispersion.h"
#include "report/histogram.h"
#include "report/timeline.h"
#include "trace/trace.h"

struct device_totals {
	u64 requests[2];	/* reads, then writes */
	u64 merges[2];		/* further pieces that went into those */
	u64 bytes[2];
	u64 busy_ns;		/* the sum of their service times */
	u64 latency_ns;		/* and with their time in its queue */
	u64 bare_ns;		/* what an origin would be busy for with no pool */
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
	u64 page_bytes;		/* of cells in use, at the end */
	u64 segment_bytes;	/* likewise */
	u64 ledger_bytes;
	u64 placed_blocks[ACLB_NR_REGIMES];
	struct aclb_class_counts classes[ACLB_NR_CLASSES];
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

struct volume_record {
	/* The model keeps these itself, as it does the totals. */
	struct device_totals origin;
	u64 held_up_ns;		/* how much later than in the trace its last request began */
	u64 used_bytes;		/* of slots and cells, at the end */
	u64 dirty_bytes;	/* likewise */
	u64 over_share_blocks;	/* written through, because it had its share of dirty data */

	struct stream_record stream;
	struct histogram latency_ns[2];
};

/* But for @totals, only the reports look inside, after record_finish(). */
struct record {
	struct totals totals;
	struct traffic traffic;		/* of all volumes */
	struct device_totals origins;	/* likewise */
	struct histogram latency_ns[2];
	struct histogram load_variance;

	/* The interval that is being added up for @load_variance. */
	u64 interval_ns;
	u64 interval_start_ns;
	u64 read_load_ns[ACLB_MAX_MEMBERS];

	unsigned int nr_members;
	unsigned int nr_volumes;
	struct timeline load_ns[ACLB_MAX_MEMBERS];
	struct volume_record *volumes[TRACE_MAX_VOLUMES];
};

struct record *record_create(unsigned int nr_members, u64 interval_ns);
void record_destroy(struct record *record);

/* For the volume with the next number. */
struct volume_record *record_add_volume(struct record *record);

/* After model_finish(). */
void record_finish(struct record *record);

/* A hit is a read served wholly from the cache, or a write to cached blocks only. */
void record_request(struct record *record, struct volume_record *volume, bool write, bool hit,
		    u64 bytes, u64 latency_ns);

/*
 * A member got a request at @now_ns, which never falls, that takes @load_ns of
 * its whole capacity: the service time over the requests that it serves at once.
 * Only a @trace_read counts towards the variance.
 */
void record_load(struct record *record, unsigned int member, bool trace_read, u64 now_ns,
		 u64 load_ns);

/* The verdict on a stream that was not silent for the @elapsed_ns up to @now_ns. */
void record_verdict(struct stream_record *stream, u64 now_ns, u64 elapsed_ns,
		    const struct aclb_verdict *verdict);

#endif /* SIM_RECORD_H */
