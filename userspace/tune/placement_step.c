// SPDX-License-Identifier: GPL-2.0-only
/*
 * A step changes a setting by a bounded factor.  But each setting has a wide range in
 * which it changes nothing: a threshold far from every stream's dispersion, or a
 * weight whose resource is drowned by another.  Steps there would all be undone as
 * useless, so a step is measured from the edge of that range.
 */

#include <math.h>

#include "placement_step.h"

#define THRESHOLD_FACTOR	2
#define WEIGHT_FACTOR		4

/* A regime with fewer of the blocks is not worth a trial. */
#define MIN_SHARE		0.05

#define MIN_RATE_GAP		0.33
#define MIN_STOCK_GAP		0.05

/* The module's limits, and what it takes a K of 0 for. */
#define MAX_THRESHOLD		1000000
#define MAX_WEIGHT		1000
#define WEIGHT_PARTS		1000
#define K_LOW_PERCENT		30
#define K_HIGH_PERCENT		80

const char *const knob_names[NR_KNOBS] = {
	"w_iops", "w_bandwidth", "w_space", "w_wear", "weak_threshold", "strong_threshold",
	"k_low", "k_high",
};

static const char *const regime_names[NR_REGIMES] = { "calm", "weak", "strong" };
static const char *const resource_names[NR_RESOURCES] = {
	"IOPS", "bandwidth", "space", "endurance",
};

/* To move the streams of @regime across the threshold @knob. */
static bool move_threshold(struct step *step, const struct reading *reading, enum knob knob,
			   enum regime regime, bool up)
{
	double seen = reading->dispersion[regime], *value = &step->to.value[knob];
	double next = up ? ceil(fmax(fmax(*value, seen), 1) * THRESHOLD_FACTOR) :
			   floor(fmin(*value, seen) / THRESHOLD_FACTOR);

	next = fmin(next, MAX_THRESHOLD);
	/* At 0, even a constant stream would count as spiking. */
	if (reading->share[regime] < MIN_SHARE || next < 1 || next == *value)
		return false;
	*value = next;
	snprintf(step->reason, sizeof(step->reason),
		 "%.0f%% of new blocks are from %s streams, whose dispersion is about %.0f",
		 100 * reading->share[regime], regime_names[regime], seen);
	return !step->to.fixed[knob];
}

static bool move_k(struct step *step, const struct reading *reading, enum regime regime, bool up)
{
	enum knob knob = regime == WEAK ? K_LOW : K_HIGH;
	unsigned int percent = regime == WEAK ? K_LOW_PERCENT : K_HIGH_PERCENT;
	unsigned int k = (unsigned int)step->to.value[knob], next;

	k = k ? min(k, reading->members) : DIV_ROUND_UP(reading->members * percent, 100);
	next = up ? min(2 * k, reading->members) : DIV_ROUND_UP(k, 2);
	if (reading->share[regime] < MIN_SHARE || next == k)
		return false;
	step->to.value[knob] = next;
	snprintf(step->reason, sizeof(step->reason),
		 "%.0f%% of new blocks are from %s streams, which draw among %u of %u members",
		 100 * reading->share[regime], regime_names[regime], k, reading->members);
	return !step->to.fixed[knob];
}

/* The weight at which @resource has as much say as the others together. */
static double parity(const double *weights, const struct reading *reading, enum resource resource)
{
	double others = 0;

	for (unsigned int r = 0; r < NR_RESOURCES; r++)
		if (r != resource)
			others += weights[r] / reading->balance[r].inertia;
	others *= reading->balance[resource].inertia;

	/* With less, the module does not keep calm blocks out of long queues. */
	if (is_rate(resource))
		others = fmax(others, weights[SPACE] + weights[WEAR]);
	return others;
}

static double as_weight(double weight)
{
	return round(fmin(weight, MAX_WEIGHT) * WEIGHT_PARTS) / WEIGHT_PARTS;
}

/* Only one of space and wear can decide.  This is the gap that @stock has to beat. */
static double gap_to_beat(enum resource stock, const struct knobs *knobs,
			  const struct reading *reading)
{
	enum resource other = stock == SPACE ? WEAR : SPACE;

	return fmax(knobs->fixed[other] ? 0 : reading->balance[other].gap, MIN_STOCK_GAP);
}

bool step_is_spent(enum resource stock, const struct knobs *knobs, const struct reading *reading)
{
	return reading->balance[stock].gap < gap_to_beat(stock, knobs, reading) / 2;
}

/*
 * Only their ratios count, so what one weight cannot rise by, the others fall by.  A
 * block is so small a part of a real SSD's wear that this can take them to 0.
 */
static bool favour(struct step *step, const struct reading *reading, enum resource resource)
{
	double *weights = step->to.value, even = parity(weights, reading, resource);
	double wanted = fmax(weights[resource], even) * WEIGHT_FACTOR;
	double gap = reading->balance[resource].gap;
	bool changed = false;

	if (reading->share[CALM] < MIN_SHARE || step->to.fixed[resource] ||
	    gap < (is_rate(resource) ? MIN_RATE_GAP : gap_to_beat(resource, &step->to, reading)))
		return false;
	/* It decides already. */
	if (weights[resource] > 0 && weights[resource] >= even * WEIGHT_FACTOR / 2)
		return false;

	for (unsigned int r = 0; r < NR_RESOURCES; r++) {
		double old = weights[r];

		if (r == resource)
			weights[r] = as_weight(fmax(wanted, 1.0 / WEIGHT_PARTS));
		else if (wanted > MAX_WEIGHT && !step->to.fixed[r])
			weights[r] = as_weight(old * MAX_WEIGHT / wanted);
		changed |= weights[r] != old;
	}
	step->aim = resource;
	snprintf(step->reason, sizeof(step->reason),
		 is_rate(resource) ? "one member uses %.0f%% less of its %s than another" :
				     "one member has %.0f%% less of its %s left than another",
		 100 * gap, resource_names[resource]);
	return changed;
}

bool step_propose(struct step *step, enum move move, const struct knobs *from,
		  const struct reading *reading)
{
	*step = (struct step){ .to = *from };
	if (reading->members < 2)
		return false;

	switch (move) {
	case LOWER_WEAK:
		return move_threshold(step, reading, WEAK_THRESHOLD, CALM, false);
	case LOWER_STRONG:
		return move_threshold(step, reading, STRONG_THRESHOLD,
				      from->fixed[WEAK_THRESHOLD] &&
				      reading->share[CALM] > reading->share[WEAK] ? CALM : WEAK,
				      false);
	case RAISE_WEAK:
		return move_threshold(step, reading, WEAK_THRESHOLD, WEAK, true);
	case RAISE_STRONG:
		return move_threshold(step, reading, STRONG_THRESHOLD, STRONG, true);
	case NARROW_LOW:
	case WIDEN_LOW:
		return move_k(step, reading, WEAK, move == WIDEN_LOW);
	case NARROW_HIGH:
	case WIDEN_HIGH:
		return move_k(step, reading, STRONG, move == WIDEN_HIGH);
	case FAVOUR_IOPS:
		return favour(step, reading, IOPS);
	case FAVOUR_BANDWIDTH:
		return favour(step, reading, BANDWIDTH);
	default:
		return favour(step, reading, move == FAVOUR_SPACE ? SPACE : WEAR);
	}
}
