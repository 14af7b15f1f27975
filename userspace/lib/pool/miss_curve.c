// SPDX-License-Identifier: GPL-2.0-only
/*
 * The slope is taken over the start of the curve, because that part is right as
 * soon as a phase begins.  The rest, like the space in use, still shows the blocks
 * of the phase before.
 */

#include <math.h>
#include <stdlib.h>

#include "miss_curve.h"

#define START	(1.0 / 3)	/* of the misses that the smallest size has */
#define NEARLY	0.95
#define SIGMAS	3

void miss_curve_parse(struct miss_curve *curve, char *text)
{
	for (unsigned int i = 0; text && i < ACLB_CURVE_POINTS; i++) {
		curve->bytes[i] = strtod(text, &text);
		curve->misses[i] = strtod(text, &text);
	}
}

void miss_curve_add(struct miss_curve *sum, double keep, const struct miss_curve *part)
{
	if (!part->reads)
		return;
	sum->reads = keep * sum->reads + part->reads;
	for (unsigned int i = 0; i < ACLB_CURVE_POINTS; i++) {
		sum->bytes[i] = part->bytes[i];
		sum->misses[i] = keep * sum->misses[i] + part->misses[i];
	}
}

double miss_curve_samples(const struct miss_curve *curve, double block_bytes)
{
	if (!curve->misses[0])
		return 0;
	return curve->misses[0] * block_bytes * ACLB_CURVE_DEPTH / curve->bytes[LAST_POINT];
}

double miss_curve_at(const struct miss_curve *curve, double bytes)
{
	unsigned int i = 0;

	while (i < LAST_POINT && curve->bytes[i] < bytes)
		i++;
	return curve->misses[i];
}

static double bytes_for(const struct miss_curve *curve, double misses)
{
	unsigned int i = 0;

	while (i < ACLB_CURVE_POINTS && curve->misses[i] > misses)
		i++;
	if (i == ACLB_CURVE_POINTS)
		return 0;
	if (!i)
		return curve->bytes[0];
	return curve->bytes[i] - (curve->bytes[i] - curve->bytes[i - 1]) *
	       (misses - curve->misses[i]) / (curve->misses[i - 1] - curve->misses[i]);
}

double miss_curve_fit(const struct miss_curve *curve, double ratio)
{
	return curve->reads ? bytes_for(curve, ratio * curve->reads) : 0;
}

double miss_curve_useful(const struct miss_curve *curve)
{
	double least = curve->misses[LAST_POINT];

	return bytes_for(curve, least + (1 - NEARLY) * (curve->misses[0] - least));
}

/* Sampling may overstate them. */
static double most_misses(const struct miss_curve *curve)
{
	return fmin(curve->misses[0] / curve->reads, 1);
}

/* All curves that never fall by @share count as one. */
static double bytes_to_fall(const struct miss_curve *curve, double share)
{
	return bytes_for(curve, (1 - share) * curve->misses[0]) ?: 2 * curve->bytes[LAST_POINT];
}

double miss_curve_slope(const struct miss_curve *curve)
{
	return START * most_misses(curve) / bytes_to_fall(curve, START);
}

double miss_curve_blur(const struct miss_curve *curve, double block_bytes)
{
	double error = SIGMAS * sqrt(START * (1 - START) / miss_curve_samples(curve, block_bytes));

	return log(bytes_to_fall(curve, START + error) / bytes_to_fall(curve, START - error)) / 2;
}

double miss_curve_extrapolate(const struct miss_curve *curve, double ratio)
{
	return fmax((most_misses(curve) - ratio) / miss_curve_slope(curve), curve->bytes[0]);
}
