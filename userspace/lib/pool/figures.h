/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The whole numbers that the kernel reports.  A row in one of these tables is all
 * that it takes to have one printed as JSON and as a metric; and but for a volume's, read.
 */
#ifndef ACLB_LIB_POOL_FIGURES_H
#define ACLB_LIB_POOL_FIGURES_H

#include "lib/util/cli.h"

struct figure {
	const char *key;	/* in the status or sysfs, and in JSON */
	const char *metric;	/* a counter if it ends in _total */
	const char *help;	/* NULL in the further rows of one metric */
	const char *regime;	/* a label that tells those rows apart */
	long per_second;	/* for a time, which a metric gives in seconds */
	bool in_mib;		/* for a size, which a metric gives in bytes */
	bool optional;		/* the module that is loaded may be too old to have it */
};

enum pool_figure {
	POOL_READ_HITS, POOL_READ_MISSES, POOL_WRITE_HITS, POOL_WRITE_MISSES,
	POOL_SIZE_BYTES, POOL_USED_BYTES, POOL_DIRTY_BYTES, POOL_LONE_BYTES, POOL_LOST_BYTES,
	POOL_WARMING_BYTES, POOL_PLACED_CALM, POOL_PLACED_WEAK, POOL_PLACED_STRONG,
	POOL_CLEANING, POOL_CLEAN_ERRORS, POOL_READ_REQUESTS, POOL_READ_REQUESTS_MISSED,
	POOL_MOVED_BLOCKS, POOL_COPIED_BLOCKS, POOL_SPILLED_READS, POOL_WRITE_BACK,
	POOL_DRIVES, POOL_RESCUE_BYTES, POOL_FORMAT, POOL_SILENT_ORIGINS, POOL_CHECKSUM_ERRORS,
	POOL_CORRUPT_BYTES, POOL_VERIFYING, POOL_SCRUB_BYTES, POOL_UNSETTLED_BYTES, POOL_WITNESS,
	POOL_RANDOM_HITS, POOL_RATIONING, POOL_PINNED_BYTES, NR_POOL_FIGURES
};

enum volume_figure {
	VOLUME_READ_HITS, VOLUME_READ_MISSES, VOLUME_WRITE_HITS, VOLUME_WRITE_MISSES,
	VOLUME_ORIGIN_BYTES, VOLUME_USED_BYTES, VOLUME_DIRTY_BYTES, VOLUME_LONE_BYTES,
	VOLUME_LOST_BYTES, VOLUME_GROWN_BYTES, VOLUME_CLEAN_ERRORS, VOLUME_REQUESTS,
	VOLUME_REQUEST_MS, VOLUME_ORIGIN_REQUESTS, VOLUME_ORIGIN_REQUEST_MS, VOLUME_ORIGIN_BUSY_MS,
	NR_VOLUME_FIGURES
};

enum member_figure {
	MEMBER_SIZE_BYTES, MEMBER_USED_BYTES, MEMBER_HELD_BYTES, MEMBER_READS, MEMBER_WRITES,
	MEMBER_READ_BYTES, MEMBER_WRITTEN_BYTES, MEMBER_READ_ERRORS, MEMBER_PLACED,
	MEMBER_IN_FLIGHT, MEMBER_LATENCY_US, MEMBER_ESTIMATED_IOPS, MEMBER_WEAR_BYTES,
	MEMBER_ENDURANCE_BYTES, MEMBER_FOREIGN_IOPS, MEMBER_FOREIGN_BANDWIDTH, MEMBER_DRIVE,
	MEMBER_WRITE_ERRORS, MEMBER_BAD_PLACES, MEMBER_SILENT, MEMBER_CHECKSUM_ERRORS,
	MEMBER_CHECKSUMS, MEMBER_DAILY_WRITE_BYTES, MEMBER_DAILY_WEAR_BYTES,
	MEMBER_DAILY_BUDGET_BYTES, NR_MEMBER_FIGURES
};

enum stream_figure {
	STREAM_READ_HITS, STREAM_READ_MISSES, STREAM_WRITE_HITS, STREAM_WRITE_MISSES,
	STREAM_USED_BYTES, STREAM_CALM_MS, STREAM_WEAK_MS, STREAM_STRONG_MS,
	STREAM_PREFETCHED_BLOCKS, STREAM_PREFETCH_HITS, STREAM_PARTITION_MIB, NR_STREAM_FIGURES
};

extern const struct figure pool_figures[NR_POOL_FIGURES];
extern const struct figure volume_figures[NR_VOLUME_FIGURES];
extern const struct figure member_figures[NR_MEMBER_FIGURES];
extern const struct figure stream_figures[NR_STREAM_FIGURES];

/* For the daemons of other hosts.  The labels are "uuid", which is the pool's, and "ssd". */
#define SSD_REQUESTS_METRIC	"aclb_ssd_requests_total"
#define SSD_BYTES_METRIC	"aclb_ssd_bytes_total"
#define SSD_TIME_METRIC		"aclb_ssd_timestamp_seconds"

#endif /* ACLB_LIB_POOL_FIGURES_H */
