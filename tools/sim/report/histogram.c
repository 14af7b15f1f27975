// SPDX-License-Identifier: GPL-2.0-only
/* A bucket stands for the value in its middle. */

#include <math.h>

#include "report/histogram.h"

/* @rank counts from 1. */
static double value_at(const struct histogram *histogram, u64 rank)
{
	union double_bits middle;
	s64 bucket = 0;

	if (!histogram->count)
		return NAN;
	while (rank > histogram->buckets[bucket])
		rank -= histogram->buckets[bucket++];
	if (!bucket)
		return 0;
	middle.bits = (2 * (HISTOGRAM_FIRST + bucket) + 1) << (HISTOGRAM_SHIFT - 1);
	return clamp(middle.value, histogram->least, histogram->most);
}

double histogram_mean(const struct histogram *histogram)
{
	return histogram->count ? histogram->sum / (double)histogram->count : NAN;
}

double histogram_median(const struct histogram *histogram)
{
	return (value_at(histogram, (histogram->count + 1) / 2) +
		value_at(histogram, histogram->count / 2 + 1)) / 2;
}

double histogram_quantile(const struct histogram *histogram, unsigned int permille)
{
	return value_at(histogram, DIV_ROUND_UP(histogram->count * permille, 1000));
}
