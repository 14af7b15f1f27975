// SPDX-License-Identifier: GPL-2.0-only
/*
 * A known phase is believed at once.  A new one must be seen twice running, since
 * the interval in which a tenant changes looks like neither phase.
 */

#include <math.h>

#include "phases.h"

/* How far a signature may be from its phase's. */
#define SLOPE_FACTOR	1.3
#define PAGE_CACHE_GAP	0.25

/* Up to 1 for one phase. */
static double distance(struct signature a, struct signature b, double blur)
{
	if (!a.slope || !b.slope)
		return INFINITY;
	return fmax(fabs(log(a.slope / b.slope)) / (log(SLOPE_FACTOR) + blur),
		    fabs(a.page_cache - b.page_cache) / PAGE_CACHE_GAP);
}

/* 0 if none is near enough. */
static unsigned int nearest(const struct phases *phases, struct signature signature, double blur)
{
	unsigned int best = 0;
	double least = 1;

	for (unsigned int i = 1; i <= phases->count; i++) {
		double far = distance(phases->list[i].signature, signature, blur);

		if (far <= least) {
			least = far;
			best = i;
		}
	}
	return best;
}

static unsigned int make_room(struct phases *phases)
{
	unsigned int oldest = 1;

	if (phases->count < MAX_PHASES)
		return ++phases->count;
	for (unsigned int i = 2; i <= phases->count; i++)
		if (phases->list[i].seen < phases->list[oldest].seen)
			oldest = i;
	return oldest;
}

enum phase_match phases_name(struct phases *phases, struct signature signature, double blur)
{
	struct signature before = phases->stranger;
	unsigned int known = nearest(phases, signature, blur);

	phases->stranger = (struct signature){};
	if (distance(phases->list[phases->current].signature, signature, blur) <= 1)
		return SAME_PHASE;
	if (!known && distance(before, signature, blur) > 1) {
		phases->stranger = signature;
		return UNSURE_OF_PHASE;
	}

	phases->current = known ? known : make_room(phases);
	if (!known)
		phases->list[phases->current] = (struct phase){ .signature = signature };
	phases->list[phases->current].seen = ++phases->changes;
	return known ? KNOWN_PHASE : NEW_PHASE;
}
