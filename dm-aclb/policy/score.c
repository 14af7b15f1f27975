// SPDX-License-Identifier: GPL-2.0-only
/*
 * The score of a pool is the weighted sum, over the four resources, of the
 * coefficient of variation (CV) of the members' levels.  A block goes where it
 * leaves the score lowest.
 *
 * Working that out in full takes a square root and a division for each member
 * and resource.  But only the change matters.  With n levels that sum to S and
 * whose squares sum to Q, adding d to the level x changes the CV by close to
 *
 *	   n      d       lean
 *	  --- * ----- * ------		lean = 2 (x - Q / S) + d (1 - Q / S^2)
 *	   2    S + D   spread		spread^2 = n Q - S^2 + (n - 1) D^2 / 4
 *
 * where D is the least d of any candidate.  The sign is exact.  Using D in the
 * denominators makes them the same for all candidates, who then cost a few
 * multiplications each; n / 2 is common to everything and is left out.
 *
 * d / (S + D) is near 1 for the load of an idle pool and 2^-40 for the wear of an
 * old one, so each resource is brought to a fixed number of bits and carries an
 * exponent.
 */
#include "placement.h"

#define TOTAL_BITS	28	/* of S + D, so that n Q fits */
#define COST_BITS	8	/* of D, as a factor */
#define MAX_COST_RATIO	256	/* of d to D */
#define MAX_LEAN	64	/* in spreads */
#define OWN_BITS	16
#define GAIN_BITS	38	/* dropped from lean * gain, which leaves 16 */

/* The parts of the formula that one resource has for all candidates. */
struct balance {
	u64 max_cost;
	s64 pivot;		/* Q / S */
	s64 max_lean;
	s64 gain;		/* 1 / ((S + D) * spread) */
	u32 own;		/* 1 - Q / S^2 */
	u32 weight;
	int level_shift;
	int cost_shift;
};

static u64 rescale(u64 value, int shift)
{
	return shift >= 0 ? value >> shift : value << -shift;
}

/* How many times the resource's term must be halved to compare with others. */
static int exponent(const struct balance *balance)
{
	return balance->level_shift - balance->cost_shift;
}

static void measure(struct balance *balance, enum aclb_resource resource,
		    const struct aclb_placement_plan *plan, const struct aclb_tally *tally,
		    const struct aclb_demand *demand, u64 candidates)
{
	u64 least = ACLB_LEVEL_FULL, total = 0, sum = 0, squares = 0;
	u64 n = tally->nr_members, pivot = 0, spread;
	unsigned int rank;

	for (rank = 0; rank < n; rank++) {
		unsigned int i = tally->order[rank];

		total += tally->level[i][resource];
		if (candidates & BIT_ULL(i))
			least = min(least, aclb_plan_cost(&plan->member[i], resource, demand));
	}
	total += least;
	balance->max_cost = least * MAX_COST_RATIO;
	balance->cost_shift = fls64(least) - COST_BITS;
	balance->level_shift = fls64(total) - TOTAL_BITS;
	total = max(rescale(total, balance->level_shift), 1ULL);
	least = rescale(least, balance->level_shift);

	for (rank = 0; rank < n; rank++) {
		u64 x = rescale(tally->level[tally->order[rank]][resource],
				balance->level_shift);

		sum += x;
		squares += x * x;
	}

	balance->own = BIT(OWN_BITS);
	if (sum) {
		pivot = div_u64(squares, sum);
		balance->own -= div_u64(pivot << OWN_BITS, sum);
	}
	spread = int_sqrt64(n * squares - sum * sum + (n - 1) * least * least / 4) + 1ULL;

	balance->pivot = (s64)pivot;
	balance->max_lean = (s64)spread * MAX_LEAN;
	balance->gain = (s64)div_u64(div_u64(BIT_ULL(32 + TOTAL_BITS - 1), total) <<
				     (GAIN_BITS + 16 - 32), spread);
}

/* At most 2^58 either way. */
static s64 change(const struct balance *balance, u64 level, u64 cost)
{
	s64 x, d, lean, factor;

	cost = min(cost, balance->max_cost);
	x = (s64)rescale(level, balance->level_shift);
	d = (s64)rescale(cost, balance->level_shift);
	factor = (s64)rescale(cost, balance->cost_shift) * balance->weight;

	lean = 2 * (x - balance->pivot) + ((d * balance->own) >> OWN_BITS);
	lean = clamp(lean, -balance->max_lean, balance->max_lean);
	return ((lean * balance->gain) >> GAIN_BITS) * factor;
}

unsigned int aclb_score_pick(const struct aclb_placement_plan *plan,
			     const struct aclb_params *params, const struct aclb_tally *tally,
			     const struct aclb_demand *demand, u64 candidates)
{
	struct balance balance[ACLB_NR_RESOURCES] = {
		[ACLB_IOPS].weight = READ_ONCE(params->place.w_iops),
		[ACLB_BANDWIDTH].weight = READ_ONCE(params->place.w_bandwidth),
		[ACLB_SPACE].weight = READ_ONCE(params->place.w_space),
		[ACLB_WEAR].weight = READ_ONCE(params->place.w_wear),
	};
	unsigned int best = 0, rank, r;
	s64 best_score = S64_MAX;
	int least_exponent = 64;

	for (r = 0; r < ACLB_NR_RESOURCES; r++) {
		if (!balance[r].weight)
			continue;
		measure(&balance[r], r, plan, tally, demand, candidates);
		least_exponent = min(least_exponent, exponent(&balance[r]));
	}

	for (rank = 0; rank < tally->nr_members; rank++) {
		unsigned int i = tally->order[rank];
		s64 score = 0;

		if (!(candidates & BIT_ULL(i)))
			continue;
		for (r = 0; r < ACLB_NR_RESOURCES; r++) {
			if (!balance[r].weight)
				continue;
			score += change(&balance[r], tally->level[i][r],
					aclb_plan_cost(&plan->member[i], r, demand)) >>
				 (exponent(&balance[r]) - least_exponent);
		}
		if (score < best_score) {
			best_score = score;
			best = i;
		}
	}
	return best;
}
