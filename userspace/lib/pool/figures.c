// SPDX-License-Identifier: GPL-2.0-only
/* Dashboards and scripts depend on these names. */

#include "figures.h"

const struct figure pool_figures[NR_POOL_FIGURES] = {
	[POOL_READ_HITS] = {
		.key = "read_hits", .metric = "aclb_pool_read_hits_total",
		.help = "Reads served from the cache, one for each block touched.",
	},
	[POOL_READ_MISSES] = {
		.key = "read_misses", .metric = "aclb_pool_read_misses_total",
		.help = "Reads that needed the origin, one for each block touched.",
	},
	[POOL_WRITE_HITS] = {
		.key = "write_hits", .metric = "aclb_pool_write_hits_total",
		.help = "Writes to a block that was cached.",
	},
	[POOL_WRITE_MISSES] = {
		.key = "write_misses", .metric = "aclb_pool_write_misses_total",
		.help = "Writes to a block that was not cached.",
	},
	[POOL_SIZE_BYTES] = {
		.key = "size_bytes", .metric = "aclb_pool_size_bytes",
		.help = "Room for data on the working members.",
	},
	[POOL_USED_BYTES] = {
		.key = "used_bytes", .metric = "aclb_pool_used_bytes",
		.help = "Room in use, counting whole blocks and each copy.",
	},
	[POOL_DIRTY_BYTES] = {
		.key = "dirty_bytes", .metric = "aclb_pool_dirty_bytes",
		.help = "Data that the origin lacks.",
	},
	[POOL_LONE_BYTES] = {
		.key = "lone_bytes", .metric = "aclb_pool_lone_bytes",
		.help = "Dirty data that is on one drive only.",
	},
	[POOL_LOST_BYTES] = {
		.key = "lost_bytes", .metric = "aclb_pool_lost_bytes",
		.help = "Dirty data that only failed members have, and that cannot be read.",
	},
	[POOL_WARMING_BYTES] = {
		.key = "warming_bytes", .metric = "aclb_pool_warming_bytes",
		.help = "Data still to be cached again after a crash.",
	},
	[POOL_PLACED_CALM] = {
		.key = "placed_calm", .metric = "aclb_pool_placed_blocks_total",
		.help = "Blocks placed, by their stream's regime.",
		.regime = "calm",
	},
	[POOL_PLACED_WEAK] = {
		.key = "placed_weak", .metric = "aclb_pool_placed_blocks_total",
		.regime = "weak",
	},
	[POOL_PLACED_STRONG] = {
		.key = "placed_strong", .metric = "aclb_pool_placed_blocks_total",
		.regime = "strong",
	},
	[POOL_CLEANING] = {
		.key = "cleaning", .metric = "aclb_pool_cleaning",
		.help = "1 while an order to clean everything is being carried out.",
	},
	[POOL_CLEAN_ERRORS] = {
		.key = "clean_errors", .metric = "aclb_pool_clean_errors_total",
		.help = "Batches in which some cleaning failed.",
	},
	[POOL_READ_REQUESTS] = {
		.key = "read_requests", .metric = "aclb_pool_read_requests_total",
		.help = "Reads, as they were issued.",
	},
	[POOL_READ_REQUESTS_MISSED] = {
		.key = "read_requests_missed",
		.metric = "aclb_pool_read_requests_missed_total",
		.help = "Reads that were not wholly hits.",
	},
	[POOL_MOVED_BLOCKS] = {
		.key = "moved_blocks", .metric = "aclb_pool_moved_blocks_total",
		.help = "Blocks that rebalancing moved to another member.",
	},
	[POOL_COPIED_BLOCKS] = {
		.key = "copied_blocks", .metric = "aclb_pool_copied_blocks_total",
		.help = "Extra copies that rebalancing made of hot blocks.",
	},
	[POOL_SPILLED_READS] = {
		.key = "spilled_reads", .metric = "aclb_pool_spilled_reads_total",
		.help = "Hits sent to the origin because a member was slower.",
	},
	[POOL_WRITE_BACK] = {
		.key = "write_back", .metric = "aclb_pool_write_back",
		.help = "1 while writes are in fact written back, not through.",
		.optional = true,
	},
	[POOL_DRIVES] = {
		.key = "drives", .metric = "aclb_pool_drives",
		.help = "Independent drives among the working members.",
		.optional = true,
	},
	[POOL_RESCUE_BYTES] = {
		.key = "rescue_bytes", .metric = "aclb_pool_rescue_bytes",
		.help = "Dirty data still to be copied off a failed member.",
		.optional = true,
	},
	[POOL_SILENT_ORIGINS] = {
		.key = "silent_origins", .metric = "aclb_pool_silent_origins",
		.help = "Origins that have I/O, and have ended none for member_timeout_ms.",
		.optional = true,
	},
	[POOL_FORMAT] = {
		.key = "format", .metric = "aclb_pool_format",
		.help = "The version of its on-disk format.",
		.optional = true,
	},
	[POOL_CHECKSUM_ERRORS] = {
		.key = "checksum_errors", .metric = "aclb_pool_checksum_errors_total",
		.help = "Sectors that did not match their checksums, on all members.",
		.optional = true,
	},
	[POOL_CORRUPT_BYTES] = {
		.key = "corrupt_bytes", .metric = "aclb_pool_corrupt_bytes",
		.help = "Dirty data that no member has intact.",
		.optional = true,
	},
	[POOL_VERIFYING] = {
		.key = "verifying", .metric = "aclb_pool_verifying",
		.help = "1 while every read is verified.",
		.optional = true,
	},
	[POOL_SCRUB_BYTES] = {
		.key = "scrub_bytes", .metric = "aclb_pool_scrub_bytes",
		.help = "What a scrub has still to go through; 0 if none runs.",
		.optional = true,
	},
	[POOL_UNSETTLED_BYTES] = {
		.key = "unsettled_bytes", .metric = "aclb_pool_unsettled_bytes",
		.help = "Cached data whose checksums are not durable yet.",
		.optional = true,
	},
	[POOL_WITNESS] = {
		.key = "witness", .metric = "aclb_pool_witness",
		.help = "1 if it has a witness.",
		.optional = true,
	},
	[POOL_RANDOM_HITS] = {
		.key = "random_hits", .metric = "aclb_pool_random_hits_total",
		.help = "Reads that were wholly hits and not in sequence: each has saved a seek.",
		.optional = true,
	},
	[POOL_RATIONING] = {
		.key = "rationing", .metric = "aclb_pool_rationing",
		.help = "1 while a write budget holds caching back.",
		.optional = true,
	},
	[POOL_PINNED_BYTES] = {
		.key = "pinned_bytes", .metric = "aclb_pool_pinned_bytes",
		.help = "Room that pinned data takes.",
		.optional = true,
	},
};

const struct figure volume_figures[NR_VOLUME_FIGURES] = {
	[VOLUME_READ_HITS] = {
		.key = "read_hits", .metric = "aclb_volume_read_hits_total",
		.help = "Reads served from the cache, one for each block touched.",
	},
	[VOLUME_READ_MISSES] = {
		.key = "read_misses", .metric = "aclb_volume_read_misses_total",
		.help = "Reads that needed the origin, one for each block touched.",
	},
	[VOLUME_WRITE_HITS] = {
		.key = "write_hits", .metric = "aclb_volume_write_hits_total",
		.help = "Writes to a block that was cached.",
	},
	[VOLUME_WRITE_MISSES] = {
		.key = "write_misses", .metric = "aclb_volume_write_misses_total",
		.help = "Writes to a block that was not cached.",
	},
	[VOLUME_ORIGIN_BYTES] = {
		.key = "origin_bytes", .metric = "aclb_volume_origin_bytes",
		.help = "The length of its device.",
	},
	[VOLUME_USED_BYTES] = {
		.key = "used_bytes", .metric = "aclb_volume_used_bytes",
		.help = "Room in use, counting whole blocks and each copy.",
	},
	[VOLUME_DIRTY_BYTES] = {
		.key = "dirty_bytes", .metric = "aclb_volume_dirty_bytes",
		.help = "Data that its origin lacks.",
	},
	[VOLUME_LONE_BYTES] = {
		.key = "lone_bytes", .metric = "aclb_volume_lone_bytes",
		.help = "Dirty data that is on one drive only.",
	},
	[VOLUME_LOST_BYTES] = {
		.key = "lost_bytes", .metric = "aclb_volume_lost_bytes",
		.help = "Dirty data that only failed members have, and that cannot be read.",
	},
	[VOLUME_GROWN_BYTES] = {
		.key = "grown_bytes", .metric = "aclb_volume_grown_bytes",
		.help = "What its origin has gained since the volume was given its length.",
	},
	[VOLUME_CLEAN_ERRORS] = {
		.key = "clean_errors", .metric = "aclb_volume_clean_errors_total",
		.help = "Batches in which some cleaning failed.",
	},
	[VOLUME_REQUESTS] = {
		.key = "requests", .metric = "aclb_volume_requests_total",
		.help = "Reads and writes that its device has completed.",
	},
	[VOLUME_REQUEST_MS] = {
		.key = "request_ms", .metric = "aclb_volume_request_seconds_total",
		.help = "The time that those took, added up.",
		.per_second = MSEC_PER_SEC,
	},
	[VOLUME_ORIGIN_REQUESTS] = {
		.key = "origin_requests", .metric = "aclb_volume_origin_requests_total",
		.help = "Reads and writes that its origin has completed, for anyone.",
	},
	[VOLUME_ORIGIN_REQUEST_MS] = {
		.key = "origin_request_ms",
		.metric = "aclb_volume_origin_request_seconds_total",
		.help = "The time that the origin's requests took, added up.",
		.per_second = MSEC_PER_SEC,
	},
	[VOLUME_ORIGIN_BUSY_MS] = {
		.key = "origin_busy_ms", .metric = "aclb_volume_origin_busy_seconds_total",
		.help = "The time for which its origin has had any request.",
		.per_second = MSEC_PER_SEC,
	},
};

const struct figure member_figures[NR_MEMBER_FIGURES] = {
	[MEMBER_SIZE_BYTES] = {
		.key = "size_bytes", .metric = "aclb_member_size_bytes",
		.help = "Room for data.",
	},
	[MEMBER_USED_BYTES] = {
		.key = "used_bytes", .metric = "aclb_member_used_bytes",
		.help = "Room in use.",
	},
	[MEMBER_HELD_BYTES] = {
		.key = "held_bytes", .metric = "aclb_member_held_bytes",
		.help = "Room that cannot be freed until it is cleaned.",
	},
	[MEMBER_READS] = {
		.key = "reads", .metric = "aclb_member_reads_total",
		.help = "Completed reads, the pool's own included.",
	},
	[MEMBER_WRITES] = {
		.key = "writes", .metric = "aclb_member_writes_total",
		.help = "Completed writes, the pool's own included.",
	},
	[MEMBER_READ_BYTES] = {
		.key = "read_bytes", .metric = "aclb_member_read_bytes_total",
		.help = "Data read.",
	},
	[MEMBER_WRITTEN_BYTES] = {
		.key = "written_bytes", .metric = "aclb_member_written_bytes_total",
		.help = "Data written.",
	},
	[MEMBER_READ_ERRORS] = {
		.key = "read_errors", .metric = "aclb_member_read_errors_total",
		.help = "Users' reads that it failed.",
	},
	[MEMBER_PLACED] = {
		.key = "placed", .metric = "aclb_member_placed_blocks_total",
		.help = "Blocks placed on it.",
	},
	[MEMBER_IN_FLIGHT] = {
		.key = "in_flight", .metric = "aclb_member_in_flight_requests",
		.help = "Requests that it has now.",
	},
	[MEMBER_LATENCY_US] = {
		.key = "latency_us", .metric = "aclb_member_latency_seconds",
		.help = "Mean time of its latest requests, with queueing.",
		.per_second = USEC_PER_SEC,
	},
	[MEMBER_ESTIMATED_IOPS] = {
		.key = "estimated_iops", .metric = "aclb_member_estimated_iops",
		.help = "The rate of requests that it can reach; 0 if unknown.",
	},
	[MEMBER_WEAR_BYTES] = {
		.key = "wear_bytes", .metric = "aclb_member_wear_bytes",
		.help = "Data written since it joined, times write amplification.",
	},
	[MEMBER_ENDURANCE_BYTES] = {
		.key = "endurance_bytes", .metric = "aclb_member_endurance_bytes",
		.help = "The wear that it is taken to be good for.",
	},
	[MEMBER_FOREIGN_IOPS] = {
		.key = "foreign_iops", .metric = "aclb_member_foreign_iops",
		.help = "Requests a second that other pools are taken to send to its SSD.",
		.optional = true,
	},
	[MEMBER_FOREIGN_BANDWIDTH] = {
		.key = "foreign_bandwidth", .metric = "aclb_member_foreign_bandwidth",
		.help = "Bytes a second in those requests.",
		.optional = true,
	},
	[MEMBER_DRIVE] = {
		.key = "drive", .metric = "aclb_member_drive",
		.help = "The index of the first member that shares a drive with it.",
		.optional = true,
	},
	[MEMBER_WRITE_ERRORS] = {
		.key = "write_errors", .metric = "aclb_member_write_errors_total",
		.help = "Writes of data that it failed, after any retries.",
		.optional = true,
	},
	[MEMBER_SILENT] = {
		.key = "silent", .metric = "aclb_member_silent",
		.help = "1 if it has answered nothing for member_timeout_ms.",
		.optional = true,
	},
	[MEMBER_BAD_PLACES] = {
		.key = "bad_places", .metric = "aclb_member_bad_places",
		.help = "Slots that have failed in the last day.",
		.optional = true,
	},
	[MEMBER_CHECKSUM_ERRORS] = {
		.key = "checksum_errors", .metric = "aclb_member_checksum_errors_total",
		.help = "Sectors that did not match their checksums.",
		.optional = true,
	},
	[MEMBER_CHECKSUMS] = {
		.key = "checksums", .metric = "aclb_member_checksums",
		.help = "1 if it has checksums of whole blocks.",
		.optional = true,
	},
	[MEMBER_DAILY_WRITE_BYTES] = {
		.key = "daily_write_bytes", .metric = "aclb_member_daily_write_bytes",
		.help = "What it is written in a day, on average over up to two weeks.",
		.optional = true,
	},
	[MEMBER_DAILY_WEAR_BYTES] = {
		.key = "daily_wear_bytes", .metric = "aclb_member_daily_wear_bytes",
		.help = "The wear from that.",
		.optional = true,
	},
	[MEMBER_DAILY_BUDGET_BYTES] = {
		.key = "daily_budget_bytes", .metric = "aclb_member_daily_budget_bytes",
		.help = "What it may be written in a day; 0 if there is no limit.",
		.optional = true,
	},
};

const struct figure stream_figures[NR_STREAM_FIGURES] = {
	[STREAM_READ_HITS] = {
		.key = "read_hits", .metric = "aclb_stream_read_hits_total",
		.help = "Reads served from the cache, one for each block touched.",
	},
	[STREAM_READ_MISSES] = {
		.key = "read_misses", .metric = "aclb_stream_read_misses_total",
		.help = "Reads that needed the origin, one for each block touched.",
	},
	[STREAM_WRITE_HITS] = {
		.key = "write_hits", .metric = "aclb_stream_write_hits_total",
		.help = "Writes to a block that was cached.",
	},
	[STREAM_WRITE_MISSES] = {
		.key = "write_misses", .metric = "aclb_stream_write_misses_total",
		.help = "Writes to a block that was not cached.",
	},
	[STREAM_USED_BYTES] = {
		.key = "used_bytes", .metric = "aclb_stream_used_bytes",
		.help = "Room taken by the blocks that it brought in.",
	},
	[STREAM_CALM_MS] = {
		.key = "calm_ms", .metric = "aclb_stream_regime_seconds_total",
		.help = "Time in each regime, while not silent.",
		.regime = "calm", .per_second = MSEC_PER_SEC,
	},
	[STREAM_WEAK_MS] = {
		.key = "weak_ms", .metric = "aclb_stream_regime_seconds_total",
		.regime = "weak", .per_second = MSEC_PER_SEC,
	},
	[STREAM_STRONG_MS] = {
		.key = "strong_ms", .metric = "aclb_stream_regime_seconds_total",
		.regime = "strong", .per_second = MSEC_PER_SEC,
	},
	[STREAM_PREFETCHED_BLOCKS] = {
		.key = "prefetched_blocks", .metric = "aclb_stream_prefetched_blocks_total",
		.help = "Blocks fetched without being asked for.",
		.optional = true,
	},
	[STREAM_PREFETCH_HITS] = {
		.key = "prefetch_hits", .metric = "aclb_stream_prefetch_hits_total",
		.help = "Prefetched blocks that were then read.",
		.optional = true,
	},
	[STREAM_PARTITION_MIB] = {
		.key = "partition_mib", .metric = "aclb_stream_partition_bytes",
		.help = "The size of its partition; 0 if it has none.",
		.in_mib = true, .optional = true,
	},
};
