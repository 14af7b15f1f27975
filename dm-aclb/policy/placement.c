// SPDX-License-Identifier: GPL-2.0-only
/*
 * A member is chosen by narrowing down.  Members that the block would take past
 * a bound are out.  Members short of space step back if any others remain.  The
 * placement and the stream's regime choose among the rest:
 *
 *	calm	the one that leaves the pool best balanced (score.c)
 *	weak	a draw among the k_low idlest
 *	strong	a draw among the k_high idlest
 *
 * But a calm block goes to the idlest of its preferred members, if that is not busy.  And amid
 * many writes, the first block under a plan has only old queues to go by, as has every other
 * CPU's and host's.  So it is drawn among all members that are not far behind.
 *
 * The harder a stream spikes, the less the last measurement says about the next
 * moment, and the wider its blocks are spread.  Draws are weighted by desired
 * share (distribution.c).  That share leans towards empty members however slow
 * they are, so one whose queue is more than wait_margin behind sits the draw out.
 *
 * Between plans, the tally treats every block placed as still in flight.  That
 * overstates all queues, but busy members drain equal amounts of waiting time, so
 * the differences between their waits stay right.
 */
#include "placement.h"

#define K_LOW_PERCENT	30
#define K_HIGH_PERCENT	80

#define BUSY_LEVEL	(ACLB_LEVEL_FULL / 4)
#define QUEUEING_LEVEL	(ACLB_LEVEL_FULL / 2)
#define HERD_WRITES	6	/* in an epoch */

/* How far behind a member may be: for that draw, and to spare one that is overworn. */
#define OLD_MARGIN_US	2000
#define WEAR_MARGIN_US	20000

/* Levels go on rising when a plan is overdue; the score needs their sum to fit. */
#define MAX_LEVEL	(4 * ACLB_LEVEL_FULL)
#define MAX_OTHERS	1023U

static u32 placed(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		  unsigned int i)
{
	return tally->queued[i] - plan->member[i].in_flight;
}

static u64 wait_ns(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		   unsigned int i)
{
	return (u64)tally->queued[i] * plan->member[i].service_ns;
}

static u64 busyness(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		    unsigned int i)
{
	u64 streams;

	switch (tally->queue_metric) {
	case ACLB_QUEUE_REQUESTS:
		return tally->queued[i];
	case ACLB_QUEUE_STREAMS:
		/* Whoever placed a block has queued; requests break the ties. */
		streams = plan->member[i].streams + (placed(plan, tally, i) ? 1 : 0);
		return (streams << 32) | tally->queued[i];
	default:
		return wait_ns(plan, tally, i);
	}
}

/* Move the member at @rank back, behind all that are no busier. */
static void sink(const struct aclb_placement_plan *plan, struct aclb_tally *tally,
		 unsigned int rank)
{
	unsigned int i = tally->order[rank];
	u64 own = busyness(plan, tally, i);

	for (; rank + 1 < tally->nr_members; rank++) {
		if (busyness(plan, tally, tally->order[rank + 1]) > own)
			break;
		tally->order[rank] = tally->order[rank + 1];
	}
	tally->order[rank] = i;
}

void aclb_tally_reset(struct aclb_tally *tally, const struct aclb_placement_plan *plan,
		      const struct aclb_params *params)
{
	unsigned int rank;
	unsigned int i;

	tally->queue_metric = READ_ONCE(params->place.queue_metric);
	tally->nr_members = 0;
	tally->counted = false;
	aclb_for_each_id(i, plan->members) {
		unsigned int last = tally->nr_members++;

		tally->queued[i] = plan->member[i].in_flight;
		memcpy(tally->level[i], plan->member[i].level, sizeof(tally->level[i]));

		/* Idle members tie, and the same ones must not always lose. */
		tally->shuffle = tally->shuffle * 1664525 + 1013904223;
		rank = ((u64)tally->shuffle * tally->nr_members) >> 32;
		tally->order[last] = tally->order[rank];
		tally->order[rank] = i;
	}

	for (rank = tally->nr_members; rank--;)
		sink(plan, tally, rank);
}

static void count_block(const struct aclb_placement_plan *plan, struct aclb_tally *tally,
			const struct aclb_demand *demand, unsigned int i)
{
	unsigned int blocks = min(tally->others, MAX_OTHERS) + 1, rank = 0, r;

	for (r = 0; r < ACLB_NR_RESOURCES; r++) {
		u64 cost = aclb_plan_cost(&plan->member[i], r, demand) * blocks;

		tally->level[i][r] = min(tally->level[i][r] + cost, MAX_LEVEL);
	}
	tally->queued[i] += blocks;
	tally->counted = true;

	while (tally->order[rank] != i)
		rank++;
	sink(plan, tally, rank);
}

static u64 within_bound(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
			const struct aclb_demand *demand, u64 candidates,
			enum aclb_resource resource, u32 percent)
{
	u64 bound = ACLB_LEVEL_FULL / 100 * percent;
	unsigned int i;

	/* Even a saturated or worn-out SSD is likely to beat the origin. */
	if (percent >= 100)
		return candidates;

	aclb_for_each_id(i, candidates)
		if (tally->level[i][resource] +
		    aclb_plan_cost(&plan->member[i], resource, demand) > bound)
			candidates &= ~BIT_ULL(i);
	return candidates;
}

static u64 within_bounds(const struct aclb_placement_plan *plan, const struct aclb_params *params,
			 const struct aclb_tally *tally, const struct aclb_demand *demand,
			 u64 candidates)
{
	unsigned int i;

	aclb_for_each_id(i, candidates)
		if (placed(plan, tally, i) >= plan->member[i].room_blocks)
			candidates &= ~BIT_ULL(i);
	candidates = within_bound(plan, tally, demand, candidates, ACLB_IOPS,
				  READ_ONCE(params->place.max_iops));
	candidates = within_bound(plan, tally, demand, candidates, ACLB_BANDWIDTH,
				  READ_ONCE(params->place.max_bandwidth));
	return within_bound(plan, tally, demand, candidates, ACLB_WEAR,
			    READ_ONCE(params->place.max_wear));
}

static u64 avoid(u64 candidates, u64 unwanted)
{
	return candidates & ~unwanted ? candidates & ~unwanted : candidates;
}

static u64 roomiest(const struct aclb_placement_plan *plan, u64 candidates)
{
	return avoid(avoid(candidates, plan->clogged), plan->filled);
}

static u64 idlest(const struct aclb_tally *tally, u64 candidates, u32 k)
{
	unsigned int rank;
	u64 chosen = 0;

	for (rank = 0; k && rank < tally->nr_members; rank++) {
		u64 member = candidates & BIT_ULL(tally->order[rank]);

		chosen |= member;
		k -= member ? 1 : 0;
	}
	return chosen;
}

static u64 keeping_up(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		      u64 candidates, u32 margin_us)
{
	u64 margin_ns = (u64)margin_us * NSEC_PER_USEC, least_ns = U64_MAX;
	unsigned int i;

	if (!margin_us)
		return candidates;

	aclb_for_each_id(i, candidates)
		least_ns = min(least_ns, wait_ns(plan, tally, i));
	aclb_for_each_id(i, candidates)
		if (wait_ns(plan, tally, i) - least_ns > margin_ns)
			candidates &= ~BIT_ULL(i);
	return candidates;
}

static unsigned int pick_for_spike(const struct aclb_placement_plan *plan,
				   const struct aclb_params *params, const struct aclb_tally *tally,
				   const struct aclb_place_request *request, u64 candidates)
{
	u32 k, percent;

	if (request->regime == ACLB_STRONG) {
		/* It needs every member's speed, even at the cost of evicting. */
		candidates = avoid(candidates, plan->clogged);
		k = READ_ONCE(params->place.k_high);
		percent = K_HIGH_PERCENT;
	} else {
		candidates = roomiest(plan, candidates);
		k = READ_ONCE(params->place.k_low);
		percent = K_LOW_PERCENT;
	}
	if (!k)
		k = DIV_ROUND_UP(tally->nr_members * percent, 100);

	candidates = idlest(tally, candidates, k);
	candidates = keeping_up(plan, tally, candidates, READ_ONCE(params->place.wait_margin));
	return aclb_draw(plan->draw_weight, candidates, request->random);
}

/* Those of @members that are using more than @level of their speed. */
static u64 busier_than(const struct aclb_tally *tally, u64 members, u64 level)
{
	u64 busy = 0;
	unsigned int i;

	aclb_for_each_id(i, members) {
		const u64 *own = tally->level[i];

		if (max(own[ACLB_IOPS], own[ACLB_BANDWIDTH]) > level)
			busy |= BIT_ULL(i);
	}
	return busy;
}

/* Half an epoch's work in a queue, or half of a member's capacity. */
static bool is_queueing(const struct aclb_placement_plan *plan, const struct aclb_params *params,
			const struct aclb_tally *tally, u64 members)
{
	u64 long_ns = (u64)READ_ONCE(params->place.epoch) * NSEC_PER_MSEC / 2;
	unsigned int i;

	aclb_for_each_id(i, members)
		if (wait_ns(plan, tally, i) > long_ns)
			return true;
	return busier_than(tally, members, QUEUEING_LEVEL);
}

static bool load_comes_first(const struct aclb_params *params)
{
	return READ_ONCE(params->place.w_iops) + READ_ONCE(params->place.w_bandwidth) >
	       READ_ONCE(params->place.w_space) + READ_ONCE(params->place.w_wear);
}

/* An idle member's wait follows from its IOPS, so it counts only if they do. */
static bool goes_by_waits(const struct aclb_params *params)
{
	return load_comes_first(params) && READ_ONCE(params->place.w_iops);
}

static unsigned int pick_for_calm(const struct aclb_placement_plan *plan,
				  const struct aclb_params *params, const struct aclb_tally *tally,
				  const struct aclb_demand *demand, u64 candidates, u64 preferred)
{
	preferred &= candidates & ~busier_than(tally, preferred & candidates, BUSY_LEVEL);
	if (preferred)
		return __ffs64(idlest(tally, preferred, 1));

	/* The averages lag behind a burst, and only the queues show it. */
	if (goes_by_waits(params) || (load_comes_first(params) &&
				      is_queueing(plan, params, tally, candidates)))
		candidates = keeping_up(plan, tally, candidates,
					READ_ONCE(params->place.wait_margin));
	return aclb_score_pick(plan, params, tally, demand, candidates);
}

static unsigned int pick_in_turn(struct aclb_tally *tally, u64 candidates)
{
	unsigned int i = __ffs64(avoid(candidates, BIT_ULL(tally->next_turn) - 1));

	tally->next_turn = (i + 1) % ACLB_MAX_MEMBERS;
	return i;
}

static bool could_herd(const struct aclb_placement_plan *plan, const struct aclb_params *params,
		       const struct aclb_tally *tally)
{
	return !tally->counted && plan->writes >= HERD_WRITES &&
	       READ_ONCE(params->place.wait_margin) && goes_by_waits(params);
}

static unsigned int pick(const struct aclb_placement_plan *plan, const struct aclb_params *params,
			 struct aclb_tally *tally, const struct aclb_place_request *request,
			 const struct aclb_demand *demand, u64 candidates)
{
	switch (READ_ONCE(params->place.placement)) {
	case ACLB_PLACE_RANDOM:
		return aclb_draw(NULL, candidates, request->random);
	case ACLB_PLACE_ROUND_ROBIN:
		return pick_in_turn(tally, candidates);
	case ACLB_PLACE_GREEDY:
		return __ffs64(idlest(tally, roomiest(plan, candidates), 1));
	case ACLB_PLACE_DISTRIBUTION:
		return aclb_distribution_pick(plan->share_ppm, tally->queued, plan->members,
					      roomiest(plan, candidates), request->random);
	default:
		if (could_herd(plan, params, tally))
			return aclb_draw(plan->draw_weight,
					 keeping_up(plan, tally, roomiest(plan, candidates),
						    OLD_MARGIN_US), request->random);
		if (request->regime != ACLB_CALM)
			return pick_for_spike(plan, params, tally, request, candidates);
		return pick_for_calm(plan, params, tally, demand, roomiest(plan, candidates),
				     request->preferred);
	}
}

int aclb_place(const struct aclb_placement_plan *plan, const struct aclb_params *params,
	       struct aclb_tally *tally, const struct aclb_place_request *request)
{
	const struct aclb_demand demand = {
		.sectors = clamp(request->bytes, 1U << ACLB_SECTOR_SHIFT, ACLB_MAX_DEMAND_BYTES) >>
			   ACLB_SECTOR_SHIFT,
		.random_1024ths = request->random_share * 1024 / ACLB_MILLI,
	};
	u64 candidates = within_bounds(plan, params, tally, &demand,
				       request->allowed & plan->members);
	unsigned int i;

	if (!candidates)
		return ACLB_BYPASS;

	i = pick(plan, params, tally, request, &demand, candidates);
	count_block(plan, tally, &demand, i);
	return (int)i;
}

static bool evens_wear(const struct aclb_placement_plan *plan, const struct aclb_params *params)
{
	return plan->evened && READ_ONCE(params->place.w_wear) &&
	       READ_ONCE(params->place.placement) == ACLB_PLACE_ADAPTIVE;
}

/* Those of @members that are not overworn, if any of them keeps up. */
static u64 least_worn(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		      u64 members)
{
	u64 others = members & ~plan->overworn & ~plan->clogged;

	return keeping_up(plan, tally, members & plan->members, WEAR_MARGIN_US) & others ? others :
											  members;
}

int aclb_place_fairly(const struct aclb_placement_plan *plan, const struct aclb_params *params,
		      struct aclb_tally *tally, const struct aclb_turnover *turnover,
		      const struct aclb_place_request *request, bool dirty)
{
	struct aclb_place_request fair = *request;
	int member;

	if (evens_wear(plan, params))
		fair.allowed = least_worn(plan, tally, request->allowed);
	else if (!dirty || request->regime != ACLB_STRONG)
		fair.allowed = aclb_turnover_fair(turnover, request->allowed);
	member = aclb_place(plan, params, tally, &fair);
	if (member == ACLB_BYPASS && fair.allowed != request->allowed)
		member = aclb_place(plan, params, tally, request);
	return member;
}
