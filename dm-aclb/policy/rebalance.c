// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every method goes through blocks from the hottest down, and gives each to the
 * member where it meets the lowest level (levels.c).
 *
 * Greedy first lifts all known blocks off their members, and partial the hottest
 * share of them.  They go by the mean of the window, and guard.c takes or leaves
 * their whole plan.
 *
 * Predict keeps a level for each of the next intervals, so blocks whose peaks fall
 * apart end up together.  It leaves a block where it is until it comes to it, and
 * the guard judges each move.  It also copies a clean block that is too hot for any
 * one member, and drops the copies when it has cooled.
 */
#include "rebalance.h"

/* Predict starts when the highest level is so far above even, and stops at so far. */
#define START_PERCENT	6
#define START_INTERVALS	2
#define STOP_PERCENT	2
#define NOISE_SIGMAS	3

/* A copy is added above one part in so many of the even level, and dropped below. */
#define HOT_SHARE	6
#define COOL_SHARE	24
#define COOL_INTERVALS	8U

#define PERIOD_SAMPLES	8	/* fewer show no period */
#define SLIGHT_SHARE	4	/* of a hot block's load */
#define POUR_PARTS	8
#define LEAST_MOVES	8U	/* that predict's share always allows */

struct round {
	struct aclb_rebalance_plan *rb;
	struct aclb_levels *levels;
	const struct aclb_heat *heat;
	const struct aclb_params *params;
	u32 window;
	u32 count;		/* of segments in the order */
	u32 hottest;		/* the most that one copy of those has */
	s64 even;
	struct aclb_burden burden;
};

static bool is_replicated(const struct aclb_segment *segment)
{
	return !segment->dirty && hweight64(segment->members) > 1;
}

static bool is_written(const struct round *round, const struct aclb_segment *segment)
{
	return round->heat->interval - segment->written <= round->window;
}

/* Put the known, cached blocks in the order, with their periods and means. */
static void survey(struct round *round, bool predicting)
{
	const struct aclb_heat *heat = round->heat;
	struct aclb_segment *segment;

	round->levels->horizon = 1;
	for (segment = heat->entries; segment < heat->entries + heat->size; segment++) {
		u32 span;

		if (!aclb_rebalance_needs(round->rb, heat, segment))
			continue;
		segment->members &= round->rb->members;
		if (!segment->members)
			continue;
		segment->period = predicting && segment->samples >= PERIOD_SAMPLES ?
				  aclb_history_period(heat, &segment->history, round->window) : 0;
		span = segment->period ? 2 * segment->period : round->window;
		segment->mean = div_u64(aclb_history_sum(heat, &segment->history, span) *
					ACLB_FORECAST_ONE, span);
		if (segment->period)
			round->levels->horizon = ACLB_HORIZON;
		if (segment->mean || is_replicated(segment))
			round->rb->order[round->count++] = segment;
	}
}

/* Make round->burden one of @parts of what @history foretells. */
static void take_up(struct round *round, const struct aclb_history *history, u32 period,
		    u32 parts)
{
	/* Every long loop comes through here. */
	cond_resched();
	aclb_history_forecast(round->heat, history, round->window, period, round->burden.load,
			      round->levels->horizon);
	aclb_burden_prepare(round->levels, &round->burden, parts);
}

/* One copy's load.  Mirrors share their reads, but each gets every write. */
static void take_up_copy(struct round *round, const struct aclb_segment *segment)
{
	take_up(round, &segment->history, segment->period,
		is_written(round, segment) ? 1 : hweight64(segment->members));
}

static void lay_out(struct round *round)
{
	struct aclb_segment **order = round->rb->order;
	struct aclb_levels *levels = round->levels;
	unsigned int i, n, part;

	aclb_for_each_id(i, levels->members) {
		const struct aclb_history *history = &round->heat->rest[i];

		memset(levels->level[i], 0, sizeof(levels->level[i]));
		take_up(round, history, levels->horizon > 1 ?
			aclb_history_period(round->heat, history, round->window) : 0, 1);
		aclb_levels_add(levels, &round->burden, i, 1);
	}
	for (n = 0; n < round->count; n++) {
		if (is_replicated(order[n]))
			continue;
		take_up_copy(round, order[n]);
		aclb_for_each_id(i, order[n]->members)
			aclb_levels_add(levels, &round->burden, i, 1);
	}

	/* Reads go to the idlest copy, so their load runs to the lowest level. */
	for (n = 0; n < round->count; n++) {
		u32 parts = POUR_PARTS * hweight64(order[n]->members);

		if (!is_replicated(order[n]))
			continue;
		take_up(round, &order[n]->history, order[n]->period, parts);
		for (part = 0; part < parts; part++)
			aclb_levels_add(levels, &round->burden,
					aclb_levels_lowest(levels, &round->burden,
							   order[n]->members, 1), 1);
	}
	round->even = aclb_levels_even(levels);
}

static int hotter_first(const void *a, const void *b)
{
	const struct aclb_segment *x = *(struct aclb_segment *const *)a;
	const struct aclb_segment *y = *(struct aclb_segment *const *)b;

	if (x->mean != y->mean)
		return x->mean > y->mean ? -1 : 1;
	return x->block < y->block ? -1 : 1;
}

static void sort_order(struct round *round)
{
	sort(round->rb->order, round->count, sizeof(struct aclb_segment *), hotter_first, NULL);
}

/* Returns false if the list is full. */
static bool add_move(struct round *round, struct aclb_segment *segment, unsigned int from,
		     unsigned int to)
{
	struct aclb_rebalance_plan *rb = round->rb;

	if (rb->nr_moves == round->heat->size)
		return false;
	rb->moves[rb->nr_moves++] = (struct aclb_move){ segment->block, from, to };
	if (from != ACLB_NO_MEMBER)
		segment->members &= ~BIT_ULL(from);
	if (to != ACLB_NO_MEMBER)
		segment->members |= BIT_ULL(to);
	return true;
}

/* Place round->burden, which is lifted off @from.  Returns the gap to its @best member. */
static s64 best_place(struct round *round, const struct aclb_segment *segment, unsigned int from,
		      unsigned int *best)
{
	u64 others = round->rb->takers & round->rb->members & ~segment->members;

	*best = aclb_levels_lowest(round->levels, &round->burden, others | BIT_ULL(from), 1);
	return aclb_levels_met(round->levels, &round->burden, from) -
	       aclb_levels_met(round->levels, &round->burden, *best);
}

static u32 share_of(const struct round *round)
{
	return DIV_ROUND_UP(round->count * READ_ONCE(round->params->move.rebalance_share), 100);
}

static u64 layout_cost(const struct round *round)
{
	const struct aclb_levels *levels = round->levels;
	u64 cost = 0;
	unsigned int i;

	aclb_for_each_id(i, levels->members)
		cost += aclb_guard_gain(round->params,
					div_u64(levels->level[i][0], levels->unit_ns[i]),
					levels->level[i][0]) / 2;
	return cost;
}

static void plan_afresh(struct round *round, u32 count)
{
	struct aclb_segment **order = round->rb->order;
	u32 before = round->rb->nr_moves, moves, n;
	u64 cost = layout_cost(round);
	unsigned int from, to;

	sort_order(round);
	for (n = 0; n < count; n++) {
		if (is_replicated(order[n]))
			continue;
		take_up_copy(round, order[n]);
		aclb_levels_add(round->levels, &round->burden, __ffs64(order[n]->members), -1);
	}
	for (n = 0; n < count; n++) {
		if (is_replicated(order[n]))
			continue;
		take_up_copy(round, order[n]);
		from = __ffs64(order[n]->members);
		if (!best_place(round, order[n], from, &to) || !add_move(round, order[n], from, to))
			to = from;
		aclb_levels_add(round->levels, &round->burden, to, 1);
	}

	moves = round->rb->nr_moves - before;
	cost -= min(cost, layout_cost(round));
	if (moves && !aclb_guard_pays(round->rb, round->params, cost, moves))
		round->rb->nr_moves = before;
}

/* Whether a copy's @load on @member is above one part in @share of the even level. */
static bool exceeds(const struct round *round, u64 load, unsigned int member, u32 share)
{
	return (s64)load * round->levels->unit_ns[member] > div_s64(round->even, (s32)share);
}

static bool keeps_copies(const struct round *round, const struct aclb_segment *segment,
			 u32 max_copies)
{
	u32 copies = hweight64(segment->members);
	u32 span = max(max(round->window, COOL_INTERVALS), 2U * segment->period);
	u64 load = div_u64(aclb_history_sum(round->heat, &segment->history, span) *
			   ACLB_FORECAST_ONE, span);
	unsigned int i;

	if (copies > max_copies || is_written(round, segment))
		return false;
	aclb_for_each_id(i, segment->members)
		if (exceeds(round, div_u64(max_t(u64, load, segment->mean), copies - 1), i,
			    COOL_SHARE))
			return true;
	return false;
}

static void drop_copies(struct round *round, struct aclb_segment *segment, u32 max_copies)
{
	while (is_replicated(segment) && !keeps_copies(round, segment, max_copies)) {
		take_up_copy(round, segment);
		if (!add_move(round, segment,
			      aclb_levels_lowest(round->levels, &round->burden, segment->members,
						 -1), ACLB_NO_MEMBER))
			return;
	}
}

static bool one_pays(const struct round *round, u64 load, s64 gap)
{
	return aclb_guard_pays(round->rb, round->params,
			       aclb_guard_gain(round->params, load, gap), 1);
}

static void add_copies(struct round *round, struct aclb_segment *segment, u32 max_copies)
{
	u32 copies = hweight64(segment->members);
	unsigned int from, to;
	s64 gap;

	if (segment->dirty || is_written(round, segment))
		return;
	for (; copies < max_copies; copies++) {
		take_up(round, &segment->history, segment->period, copies + 1);
		from = aclb_levels_lowest(round->levels, &round->burden, segment->members, -1);
		gap = best_place(round, segment, from, &to);
		/* A slow member is no reason to copy: the block can move. */
		if (!gap || !exceeds(round, segment->mean / copies, from, HOT_SHARE) ||
		    !exceeds(round, segment->mean / copies, to, HOT_SHARE) ||
		    !one_pays(round, segment->mean / (copies + 1), gap) ||
		    !add_move(round, segment, ACLB_NO_MEMBER, to))
			return;
		aclb_levels_add(round->levels, &round->burden, to, 1);
	}
}

/*
 * A move's write can start a pause for garbage collection.  Unless requests queue, that is too
 * much to pay for a block that has only just warmed, or that is slight beside the hot ones.
 */
static bool may_relieve(const struct round *round, const struct aclb_segment *segment,
			unsigned int from)
{
	u64 load = (u64)segment->mean * SLIGHT_SHARE;

	if (aclb_guard_is_urgent(round->params,
				 aclb_levels_met(round->levels, &round->burden, from)))
		return true;
	return (segment->period || aclb_segment_is_steady(round->heat, segment, round->window)) &&
	       (load >= round->hottest || exceeds(round, load, from, HOT_SHARE));
}

static void move_if_it_pays(struct round *round, struct aclb_segment *segment)
{
	unsigned int from, to;
	s64 gap;

	take_up_copy(round, segment);
	from = aclb_levels_lowest(round->levels, &round->burden, segment->members, -1);
	aclb_levels_add(round->levels, &round->burden, from, -1);
	gap = best_place(round, segment, from, &to);
	if (gap <= round->even / 100 * STOP_PERCENT ||
	    aclb_levels_met(round->levels, &round->burden, from) < round->even ||
	    !may_relieve(round, segment, from) || !one_pays(round, segment->mean, gap) ||
	    !add_move(round, segment, from, to))
		to = from;
	aclb_levels_add(round->levels, &round->burden, to, 1);
}

/* Whether the levels have been further apart than chance explains, and for long enough. */
static bool is_uneven(struct round *round)
{
	u32 span = max(round->window, round->levels->horizon);
	/* A longer horizon has more levels, but no more samples behind each. */
	u64 samples = div_u64(aclb_history_sum(round->heat, &round->heat->samples, span) *
			      round->window, span);
	u32 noise = 100 * NOISE_SIGMAS /
		    (int_sqrt64(div_u64(samples, hweight64(round->rb->members))) + 1);
	u32 *intervals = &round->rb->uneven_intervals;
	u32 percent = *intervals < START_INTERVALS ? max_t(u32, START_PERCENT, noise) :
						     max_t(u32, STOP_PERCENT, noise / 2);

	if (aclb_levels_highest(round->levels) - round->even > round->even / 100 * percent)
		*intervals = min(*intervals + 1, (u32)START_INTERVALS);
	else
		*intervals = 0;
	return *intervals == START_INTERVALS;
}

static void plan_from_here(struct round *round, u32 max_copies)
{
	struct aclb_rebalance_plan *rb = round->rb;
	u32 limit = rb->nr_moves + max(share_of(round), LEAST_MOVES), n;

	sort_order(round);
	for (n = 0; n < round->count && rb->nr_moves < limit; n++)
		add_copies(round, rb->order[n], max_copies);
	lay_out(round);
	for (n = 0; n < round->count; n++)
		round->hottest = max_t(u32, round->hottest,
				       rb->order[n]->mean / hweight64(rb->order[n]->members));
	for (n = 0; n < round->count && rb->nr_moves < limit; n++)
		if (!is_replicated(rb->order[n]))
			move_if_it_pays(round, rb->order[n]);
}

void aclb_rebalance_plan(struct aclb_rebalance_plan *rb, struct aclb_heat *heat,
			 const struct aclb_params *params)
{
	struct round round = {
		.rb = rb, .levels = &rb->levels, .heat = heat, .params = params,
		.window = READ_ONCE(params->move.rebalance_window),
	};
	u32 method = READ_ONCE(params->move.rebalance), n;
	u32 max_copies = method == ACLB_REBALANCE_PREDICT ? READ_ONCE(params->move.max_copies) : 1;

	survey(&round, method == ACLB_REBALANCE_PREDICT);
	lay_out(&round);
	for (n = 0; n < round.count; n++)
		drop_copies(&round, rb->order[n], max_copies);
	if (rb->nr_moves)
		lay_out(&round);

	if (method == ACLB_REBALANCE_GREEDY)
		plan_afresh(&round, round.count);
	else if (method == ACLB_REBALANCE_PARTIAL)
		plan_afresh(&round, share_of(&round));
	else if (method == ACLB_REBALANCE_PREDICT && round.count && is_uneven(&round))
		plan_from_here(&round, max_copies);

	/* A drop is only certain once a later plan has seen it done. */
	rb->nr_replicated = rb->nr_moves && rb->moves[0].to == ACLB_NO_MEMBER;
	for (n = 0; n < round.count; n++)
		rb->nr_replicated += is_replicated(rb->order[n]);
}
