// SPDX-License-Identifier: GPL-2.0-only
/*
 * Moving load to a lower level gains that load times the gap, taken as a
 * share of the interval.  Within rebalance_payback, that must add up to the load of
 * reading and writing the block.  And some member must have been busy.
 */
#include "rebalance.h"

/* One part in so many: of the time, that makes a member busy or queue; of a like one's speed. */
#define BUSY_SHARE	20
#define URGENT_SHARE	2
#define LIKE_SHARE	8

/* Keep the arithmetic within 64 bits. */
#define MAX_UNIT_NS	BIT(24)
#define MAX_GAP_PPM	(16LL * ACLB_PPM)

u64 aclb_guard_gain(const struct aclb_params *params, u64 load, s64 gap)
{
	/* Nanoseconds a millisecond are millionths. */
	gap = div_s64(gap / ACLB_FORECAST_ONE, (s32)READ_ONCE(params->move.rebalance_interval));
	return load * clamp(gap, 0LL, MAX_GAP_PPM);
}

bool aclb_guard_is_urgent(const struct aclb_params *params, s64 level)
{
	s64 interval_ns = (s64)READ_ONCE(params->move.rebalance_interval) * NSEC_PER_MSEC;

	return !READ_ONCE(params->move.rebalance_payback) ||
	       level >= interval_ns * (ACLB_FORECAST_ONE / URGENT_SHARE);
}

bool aclb_guard_pays(const struct aclb_rebalance_plan *rb, const struct aclb_params *params,
		     u64 gain, u32 moves)
{
	u64 payback_ms = (u64)READ_ONCE(params->move.rebalance_payback) * MSEC_PER_SEC;
	/* The write counts double, for its wear. */
	u64 cost = 3ULL * aclb_heat_units(rb->block_sectors) * ACLB_FORECAST_ONE * ACLB_PPM;

	return !payback_ms ||
	       div_u64(gain, moves) >=
		       div64_u64(cost * READ_ONCE(params->move.rebalance_interval), payback_ms);
}

/* Measurements of like members differ a little, which is no reason to move anything. */
static u64 service_of_likes(const struct aclb_rebalance_plan *rb, u64 own_ns)
{
	u64 sum = 0;
	unsigned int i, count = 0;

	aclb_for_each_id(i, rb->members) {
		u64 other_ns = rb->service_ns[i];

		if (max(own_ns, other_ns) - min(own_ns, other_ns) <= own_ns / LIKE_SHARE) {
			sum += other_ns;
			count++;
		}
	}
	return count ? div_u64(sum, count) : own_ns;
}

static void set_units(struct aclb_rebalance_plan *rb, const struct aclb_heat *heat)
{
	u64 requests = aclb_history_sum(heat, &heat->requests, ACLB_HORIZON), units = 0;
	u32 fastest = U32_MAX, per_1024 = 1024;
	unsigned int i;

	aclb_for_each_id(i, rb->members) {
		units += aclb_history_sum(heat, &heat->all[i], ACLB_HORIZON);
		if (rb->service_ns[i])
			fastest = min(fastest, rb->service_ns[i]);
	}
	if (units > requests)
		per_1024 = div64_u64(requests * 1024, units);

	rb->levels.members = rb->members;
	aclb_for_each_id(i, rb->members) {
		u64 service_ns = service_of_likes(rb, rb->service_ns[i] ?: fastest);

		rb->levels.unit_ns[i] = clamp_t(u64, service_ns * per_1024 / 1024, 1, MAX_UNIT_NS);
	}
}

static void set_busy_loads(const struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
			   const struct aclb_params *params)
{
	u64 busy_ns = (u64)READ_ONCE(params->move.rebalance_interval) * NSEC_PER_MSEC / BUSY_SHARE;
	unsigned int i;

	if (!READ_ONCE(params->move.rebalance_payback))
		heat->busy_interval = heat->interval;
	aclb_for_each_id(i, rb->members)
		heat->busy_load[i] = min_t(u64, div_u64(busy_ns, rb->levels.unit_ns[i]), U32_MAX);
}

bool aclb_rebalance_wanted(struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
			   const struct aclb_params *params)
{
	u32 window = READ_ONCE(params->move.rebalance_window);
	u64 hottest;
	unsigned int i;

	rb->nr_moves = 0;
	set_units(rb, heat);
	set_busy_loads(rb, heat, params);
	if (rb->nr_replicated)
		return true;
	if (hweight64(rb->members) < 2 || !aclb_heat_is_busy(heat) ||
	    READ_ONCE(params->move.rebalance) == ACLB_REBALANCE_OFF)
		return false;

	/* No gap is wider than the highest level. */
	hottest = aclb_heat_ceiling(heat, window);
	aclb_for_each_id(i, hottest ? rb->members : 0) {
		u64 peak = aclb_history_ceiling(heat, &heat->all[i], window);
		u64 gain = aclb_guard_gain(params, hottest, (s64)peak * rb->levels.unit_ns[i]);

		if (peak && aclb_guard_pays(rb, params, gain, 1))
			return true;
	}
	rb->uneven_intervals = 0;
	return false;
}
