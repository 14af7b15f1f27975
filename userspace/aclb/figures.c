// SPDX-License-Identifier: GPL-2.0-only
/* Dashboards and scripts depend on these names. */

#include "figures.h"

const struct figure pool_figures[NR_POOL_FIGURES] = {
	[POOL_READ_HITS] = {
		"read_hits", "aclb_pool_read_hits_total",
		"Reads served from the cache, one for each block touched.",
	},
	[POOL_READ_MISSES] = {
		"read_misses", "aclb_pool_read_misses_total",
		"Reads that needed the origin, one for each block touched.",
	},
	[POOL_WRITE_HITS] = {
		"write_hits", "aclb_pool_write_hits_total",
		"Writes to a block that was cached.",
	},
	[POOL_WRITE_MISSES] = {
		"write_misses", "aclb_pool_write_misses_total",
		"Writes to a block that was not cached.",
	},
	[POOL_SIZE_BYTES] = {
		"size_bytes", "aclb_pool_size_bytes",
		"Room for data on the working members.",
	},
	[POOL_USED_BYTES] = {
		"used_bytes", "aclb_pool_used_bytes",
		"Room in use, counting whole blocks and each copy.",
	},
	[POOL_DIRTY_BYTES] = {
		"dirty_bytes", "aclb_pool_dirty_bytes",
		"Data that the origin lacks.",
	},
	[POOL_LONE_BYTES] = {
		"lone_bytes", "aclb_pool_lone_bytes",
		"Dirty data that is on one member only.",
	},
	[POOL_LOST_BYTES] = {
		"lost_bytes", "aclb_pool_lost_bytes",
		"Dirty data that is gone.",
	},
	[POOL_WARMING_BYTES] = {
		"warming_bytes", "aclb_pool_warming_bytes",
		"Data still to be cached again after a crash.",
	},
	[POOL_PLACED_CALM] = {
		"placed_calm", "aclb_pool_placed_blocks_total",
		"Blocks placed, by the regime of their stream.",
		.regime = "calm",
	},
	[POOL_PLACED_WEAK] = {
		"placed_weak", "aclb_pool_placed_blocks_total", .regime = "weak",
	},
	[POOL_PLACED_STRONG] = {
		"placed_strong", "aclb_pool_placed_blocks_total", .regime = "strong",
	},
	[POOL_CLEANING] = {
		"cleaning", "aclb_pool_cleaning",
		"1 while an order to clean everything is being carried out.",
	},
	[POOL_CLEAN_ERRORS] = {
		"clean_errors", "aclb_pool_clean_errors_total",
		"Batches in which some cleaning failed.",
	},
};

const struct figure member_figures[NR_MEMBER_FIGURES] = {
	[MEMBER_SIZE_BYTES] = {
		"size_bytes", "aclb_member_size_bytes",
		"Room for data.",
	},
	[MEMBER_USED_BYTES] = {
		"used_bytes", "aclb_member_used_bytes",
		"Room in use.",
	},
	[MEMBER_HELD_BYTES] = {
		"held_bytes", "aclb_member_held_bytes",
		"Room that cannot be freed until it is cleaned.",
	},
	[MEMBER_READS] = {
		"reads", "aclb_member_reads_total",
		"Completed reads, the pool's own included.",
	},
	[MEMBER_WRITES] = {
		"writes", "aclb_member_writes_total",
		"Completed writes, the pool's own included.",
	},
	[MEMBER_READ_BYTES] = {
		"read_bytes", "aclb_member_read_bytes_total",
		"Data read.",
	},
	[MEMBER_WRITTEN_BYTES] = {
		"written_bytes", "aclb_member_written_bytes_total",
		"Data written.",
	},
	[MEMBER_READ_ERRORS] = {
		"read_errors", "aclb_member_read_errors_total",
		"Users' reads that it failed.",
	},
	[MEMBER_PLACED] = {
		"placed", "aclb_member_placed_blocks_total",
		"Blocks placed on it.",
	},
	[MEMBER_IN_FLIGHT] = {
		"in_flight", "aclb_member_in_flight_requests",
		"Requests that it has now.",
	},
	[MEMBER_LATENCY_US] = {
		"latency_us", "aclb_member_latency_seconds",
		"Mean time of its latest requests, with queueing.",
		.per_second = USEC_PER_SEC,
	},
	[MEMBER_ESTIMATED_IOPS] = {
		"estimated_iops", "aclb_member_estimated_iops",
		"The rate of requests that it can reach; 0 if unknown.",
	},
	[MEMBER_WEAR_BYTES] = {
		"wear_bytes", "aclb_member_wear_bytes",
		"Data written since it joined, times write amplification.",
	},
	[MEMBER_ENDURANCE_BYTES] = {
		"endurance_bytes", "aclb_member_endurance_bytes",
		"The wear that it is taken to be good for.",
	},
};

const struct figure stream_figures[NR_STREAM_FIGURES] = {
	[STREAM_READ_HITS] = {
		"read_hits", "aclb_stream_read_hits_total",
		"Reads served from the cache, one for each block touched.",
	},
	[STREAM_READ_MISSES] = {
		"read_misses", "aclb_stream_read_misses_total",
		"Reads that needed the origin, one for each block touched.",
	},
	[STREAM_WRITE_HITS] = {
		"write_hits", "aclb_stream_write_hits_total",
		"Writes to a block that was cached.",
	},
	[STREAM_WRITE_MISSES] = {
		"write_misses", "aclb_stream_write_misses_total",
		"Writes to a block that was not cached.",
	},
	[STREAM_USED_BYTES] = {
		"used_bytes", "aclb_stream_used_bytes",
		"Room taken by the blocks that it brought in.",
	},
	[STREAM_CALM_MS] = {
		"calm_ms", "aclb_stream_regime_seconds_total",
		"Time in each regime, while not silent.",
		.regime = "calm", .per_second = MSEC_PER_SEC,
	},
	[STREAM_WEAK_MS] = {
		"weak_ms", "aclb_stream_regime_seconds_total",
		.regime = "weak", .per_second = MSEC_PER_SEC,
	},
	[STREAM_STRONG_MS] = {
		"strong_ms", "aclb_stream_regime_seconds_total",
		.regime = "strong", .per_second = MSEC_PER_SEC,
	},
};
