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
 * many writes, two things differ.  If most are not this tally's, its first block under a plan has
 * only old queues to go by, as has every other CPU's.  So it is drawn among all members that are
 * not far behind.  And a wait_margin of under half a request leaves only members that tie.  If they
 * are alike they take turns, which spaces each one's writes more evenly than chance would.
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
#define MANY_WRITES	6	/* in an epoch */

/* How far behind a member may be, for that draw, and to spare others an eviction. */
#define OLD_MARGIN_NS	(2 * NSEC_PER_MSEC)
#define FAIR_MARGIN_NS	NSEC_PER_MSEC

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
	tally->outnumbered = plan->writes >= MANY_WRITES + 2 * (u64)tally->counted;
	tally->counted = 0;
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
	tally->counted++;
	tally->next_turn = (i + 1) % ACLB_MAX_MEMBERS;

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
		      u64 candidates, u64 margin_ns)
{
	u64 least_ns = U64_MAX;
	unsigned int i;

	if (!margin_ns)
		return candidates;

	aclb_for_each_id(i, candidates)
		least_ns = min(least_ns, wait_ns(plan, tally, i));
	aclb_for_each_id(i, candidates)
		if (wait_ns(plan, tally, i) - least_ns > margin_ns)
			candidates &= ~BIT_ULL(i);
	return candidates;
}

static u64 wait_margin_ns(const struct aclb_params *params)
{
	return (u64)READ_ONCE(params->place.wait_margin) * NSEC_PER_USEC;
}

/* The margin, or 0 if the weights put something else before the queues. */
static u64 calm_margin_ns(const struct aclb_params *params)
{
	u32 w_iops = READ_ONCE(params->place.w_iops);

	if (!w_iops || w_iops + READ_ONCE(params->place.w_bandwidth) <=
		       READ_ONCE(params->place.w_space) + READ_ONCE(params->place.w_wear))
		return 0;
	return wait_margin_ns(params);
}

static unsigned int pick_for_spike(const struct aclb_placement_plan *plan,
				   const struct aclb_params *params, const struct aclb_tally *tally,
				   const struct aclb_place_request *request, u64 candidates)
{
	bool strong = request->regime == ACLB_STRONG;
	u32 k = strong ? READ_ONCE(params->place.k_high) : READ_ONCE(params->place.k_low);

	if (!k)
		k = DIV_ROUND_UP(tally->nr_members * (strong ? K_HIGH_PERCENT : K_LOW_PERCENT),
				 100);

	candidates = keeping_up(plan, tally, idlest(tally, candidates, k), wait_margin_ns(params));
	return aclb_draw(plan->draw_weight, candidates, request->random);
}

/* Those of @members that are not busy. */
static u64 at_ease(const struct aclb_tally *tally, u64 members)
{
	unsigned int i;

	aclb_for_each_id(i, members)
		if (max(tally->level[i][ACLB_IOPS], tally->level[i][ACLB_BANDWIDTH]) > BUSY_LEVEL)
			members &= ~BIT_ULL(i);
	return members;
}

static unsigned int pick_in_turn(const struct aclb_tally *tally, u64 candidates)
{
	return __ffs64(avoid(candidates, BIT_ULL(tally->next_turn) - 1));
}

static unsigned int pick_adaptively(const struct aclb_placement_plan *plan,
				    const struct aclb_params *params,
				    const struct aclb_tally *tally,
				    const struct aclb_place_request *request,
				    const struct aclb_demand *demand, u64 candidates)
{
	u64 margin_ns = calm_margin_ns(params), preferred;
	bool calm = request->regime == ACLB_CALM;

	if (margin_ns && tally->outnumbered && !tally->counted)
		return aclb_draw(plan->draw_weight,
				 keeping_up(plan, tally, roomiest(plan, candidates), OLD_MARGIN_NS),
				 request->random);

	/* A strong spike needs every member's speed, even at the cost of evicting. */
	candidates = request->regime == ACLB_STRONG ? avoid(candidates, plan->clogged) :
						      roomiest(plan, candidates);
	preferred = calm ? at_ease(tally, request->preferred & candidates) : 0;
	if (preferred)
		return __ffs64(idlest(tally, preferred, 1));

	if (margin_ns && margin_ns < plan->tie_ns && plan->writes >= MANY_WRITES &&
	    tally->queue_metric == ACLB_QUEUE_WAIT)
		return pick_in_turn(tally, keeping_up(plan, tally, candidates, plan->tie_ns));
	if (!calm)
		return pick_for_spike(plan, params, tally, request, candidates);

	/* The averages lag behind a burst, and only the queues show it. */
	return aclb_score_pick(plan, params, tally, demand,
			       keeping_up(plan, tally, candidates, margin_ns));
}

static unsigned int pick(const struct aclb_placement_plan *plan, const struct aclb_params *params,
			 const struct aclb_tally *tally, const struct aclb_place_request *request,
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
		return pick_adaptively(plan, params, tally, request, demand, candidates);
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

static u64 handicapped_ns(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
			  unsigned int i)
{
	return wait_ns(plan, tally, i) + plan->member[i].handicap_ns;
}

/* Of @members, those with no handicap, and any that is the idlest in spite of one. */
static u64 least_worn(const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		      u64 members)
{
	u64 least_ns = U64_MAX;
	unsigned int i;

	members = avoid(members & plan->members, plan->clogged);
	aclb_for_each_id(i, members)
		least_ns = min(least_ns, handicapped_ns(plan, tally, i));
	aclb_for_each_id(i, members)
		if (plan->member[i].handicap_ns && handicapped_ns(plan, tally, i) > least_ns)
			members &= ~BIT_ULL(i);
	return members;
}

/* The members that have evicted least are often the busiest, and must not be swamped. */
static u64 least_evicted(const struct aclb_placement_plan *plan, const struct aclb_params *params,
			 const struct aclb_tally *tally, const struct aclb_turnover *turnover,
			 u64 members)
{
	u64 fair = aclb_turnover_fair(turnover, members);

	if (fair != members && READ_ONCE(params->place.placement) == ACLB_PLACE_ADAPTIVE &&
	    !(fair & keeping_up(plan, tally, members & plan->members, FAIR_MARGIN_NS)))
		return members;
	return fair;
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
		fair.allowed = least_evicted(plan, params, tally, turnover, request->allowed);
	member = aclb_place(plan, params, tally, &fair);
	if (member == ACLB_BYPASS && fair.allowed != request->allowed)
		member = aclb_place(plan, params, tally, request);
	return member;
}
