/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The settings that steer the policies.  A field's name is the setting's name.
 * config/settings.c has the defaults.
 *
 * The caller keeps each field within the range given here.  Nothing else is
 * asked of it: fields need not agree with each other, and any of them may be
 * stored to (with WRITE_ONCE) while a policy function is running.
 *
 * "milli" marks a fraction kept in thousandths, which users write as a
 * decimal.  Its range is given as stored.
 */
#ifndef ACLB_POLICY_PARAMS_H
#define ACLB_POLICY_PARAMS_H

#include "../format/layout.h"

#define ACLB_MAX_WINDOW		256
#define ACLB_MAX_LAGS		64
#define ACLB_MAX_WEIGHT		1000000
#define ACLB_MAX_PREFETCH_KIB	992
#define ACLB_HISTORY		32	/* intervals of rebalancing */
#define ACLB_MILLI		1000U
#define ACLB_SECTOR_SHIFT	9

/* Each member in a set, which is evaluated once. */
#define aclb_for_each_id(i, set) \
	for (u64 rest_ = (set); rest_ && ((i) = __ffs64(rest_), true); rest_ &= rest_ - 1)

enum aclb_placement {
	ACLB_PLACE_ADAPTIVE,
	ACLB_PLACE_DISTRIBUTION,
	ACLB_PLACE_GREEDY,
	ACLB_PLACE_RANDOM,
	ACLB_PLACE_ROUND_ROBIN,
	ACLB_NR_PLACEMENTS
};

/* What makes one member idler than another. */
enum aclb_queue_metric {
	ACLB_QUEUE_WAIT,	/* "wait": requests in flight * service time */
	ACLB_QUEUE_REQUESTS,	/* "requests": requests in flight */
	ACLB_QUEUE_STREAMS,	/* "streams": streams with requests there */
	ACLB_NR_QUEUE_METRICS
};

enum aclb_rebalancing {
	ACLB_REBALANCE_OFF,
	ACLB_REBALANCE_GREEDY,
	ACLB_REBALANCE_PARTIAL,
	ACLB_REBALANCE_PREDICT,
};

enum aclb_promotion { ACLB_CACHE, ACLB_LEAVE };
enum aclb_demotion { ACLB_KEEP, ACLB_DEMOTE };

struct aclb_burst_params {
	/* The index of dispersion. */
	u32 tick;		/* ms a sample, 1..1000 */
	u32 window;		/* samples, 8..ACLB_MAX_WINDOW */
	u32 lags;		/* 0..ACLB_MAX_LAGS; at most window - 1 count */
	u32 alpha;		/* milli, 0..100000 */

	/* Its aspects: milli, 0..ACLB_MAX_WEIGHT.  All 0 means bytes alone. */
	u32 aspect_bytes;
	u32 aspect_requests;
	u32 aspect_working_set;
	u32 aspect_writes;
	u32 aspect_sequential;

	/* Regimes.  Where the thresholds cross, strong wins. */
	u32 weak_threshold;	/* index, 0..1000000 */
	u32 strong_threshold;	/* index, 0..1000000 */
	u32 hysteresis;		/* percent of a threshold, 0..99 */
	u32 min_rate;		/* requests a second, 0..10000000 */

	/* Surges. */
	u32 surge_factor;	/* milli, times the baseline, 1000..1000000 */
	u32 surge_requests;	/* allowance on top of that, 1..1000000 */
	u32 surge_index;	/* what a surge scores, 0 (off)..1000000 */
	u32 surge_hold;		/* ms, 0..60000 */
};

struct aclb_placement_params {
	/* Member load. */
	u32 epoch;		/* ms between plans, 1..10000 */
	u32 smoothing;		/* ms that rates are averaged over, 1..60000 */

	/* The choice of a member. */
	u32 placement;		/* enum aclb_placement */
	u32 queue_metric;	/* enum aclb_queue_metric */
	u32 k_low;		/* members, 0 (30% of them)..ACLB_MAX_MEMBERS */
	u32 k_high;		/* members, 0 (80% of them)..ACLB_MAX_MEMBERS */
	u32 wait_margin;	/* us, 0 (no limit)..10000000 */

	/* The calm score: milli, 0..ACLB_MAX_WEIGHT. */
	u32 w_iops;
	u32 w_bandwidth;
	u32 w_space;
	u32 w_wear;

	/* Upper bounds: percent of a member's capacity, 0..100 (no bound). */
	u32 max_iops;
	u32 max_bandwidth;
	u32 max_space;
	u32 max_wear;

	/* Desired shares. */
	u32 balance_threshold;	/* percentage points, 0..100 */
	u32 skew;		/* milli, 0..100000 */
	u32 full_threshold;	/* percent, 0..100 */
};

struct aclb_admission_params {
	u32 large_kib;		/* 0..2048 (nothing is large) */
	u32 deviation_kib;	/* 0..1024 */
	u32 frequent_requests;	/* 0..255 */
	u32 large_inconsistent;		/* enum aclb_promotion */
	u32 large_inconsistent_cached;	/* enum aclb_demotion */
	u32 small_inconsistent_cached;	/* likewise */
	u32 min_residence;	/* seconds, 0..86400 */
	u32 few_members;	/* 0 (spread everything)..ACLB_MAX_MEMBERS */
	u32 write_price;	/* ms of a disk's time for each MiB, 0..1000 */
	u32 write_budget_mib;	/* a day, 0 (none of its own)..1000000000 */
	u32 scan_kib;		/* 0 (there are no scans)..1073741824 */

	/* Prefetch. */
	u32 prefetch_kib;	/* 0 (off)..ACLB_MAX_PREFETCH_KIB */
	u32 prefetch_threshold;	/* percent, 0..100 */
	u32 origin_depth;	/* requests, 1..65536 */
};

struct aclb_rebalance_params {
	u32 rebalance;		/* enum aclb_rebalancing */
	u32 rebalance_interval;	/* ms, 10..600000 */
	u32 rebalance_window;	/* intervals, 1..ACLB_HISTORY - 1 */
	u32 rebalance_share;	/* percent of the known blocks, 1..100 */
	u32 rebalance_payback;	/* seconds, 0 (no guard)..86400 */
	u32 rebalance_budget;	/* percent of the time, 1..100 */
	u32 max_copies;		/* 1..ACLB_MAX_MEMBERS */
	u32 spill_wait;		/* us, 0 (never)..10000000 */
};

struct aclb_params {
	struct aclb_burst_params burst;
	struct aclb_placement_params place;
	struct aclb_admission_params admit;
	struct aclb_rebalance_params move;
};

struct aclb_member_params {
	u32 capacity_iops;	/* 0 (learn it)..100000000 */
	u32 capacity_mbps;	/* MB/s, 0 (learn it)..1000000 */
	u32 endurance_gb;	/* GB, 0 (600 times its size)..1000000000 */
	u32 wa_base;		/* milli, of sequential writes, 1000..100000 */
	u32 wa_random;		/* milli, added by random ones, 0..100000 */
	u32 write_budget_mib;	/* a day, 0 (by endurance_gb, if set)..1000000000 */
};

#define ACLB_MEMBER_PARAMS_DEFAULT {		\
	.wa_base = 1000,			\
	.wa_random = 300,			\
}

#endif /* ACLB_POLICY_PARAMS_H */
