/* SPDX-License-Identifier: GPL-2.0-only */
/* The distribution of any number of values, each kept to within 0.8%. */
#ifndef SIM_HISTOGRAM_H
#define SIM_HISTOGRAM_H

#include "base/portable.h"

/* From 2^-96, which counts as 0, to 2^64, with 2^6 buckets for each doubling. */
#define HISTOGRAM_LEAST_POWER	(-96)
#define HISTOGRAM_STEP_BITS	6
#define HISTOGRAM_BUCKETS	((64 - HISTOGRAM_LEAST_POWER) << HISTOGRAM_STEP_BITS)

/* The top bits of a double are its exponent and then its fraction: a logarithm for free. */
#define HISTOGRAM_SHIFT		(52 - HISTOGRAM_STEP_BITS)
#define HISTOGRAM_FIRST		((1023 + HISTOGRAM_LEAST_POWER) << HISTOGRAM_STEP_BITS)

union double_bits {
	double value;
	s64 bits;
};

/* All zeroes is empty. */
struct histogram {
	u64 count;
	double sum;
	double least;
	double most;
	u64 buckets[HISTOGRAM_BUCKETS];
};

static inline void histogram_add(struct histogram *histogram, double value)
{
	union double_bits number = { value };
	s64 bucket = (number.bits >> HISTOGRAM_SHIFT) - HISTOGRAM_FIRST;

	histogram->buckets[clamp_t(s64, bucket, 0, HISTOGRAM_BUCKETS - 1)]++;
	histogram->least = histogram->count++ ? min(histogram->least, value) : value;
	histogram->most = max(histogram->most, value);
	histogram->sum += value;
}

/* These give NAN if it is empty. */
double histogram_mean(const struct histogram *histogram);
double histogram_median(const struct histogram *histogram);
/* The least value that @permille thousandths of all do not exceed. */
double histogram_quantile(const struct histogram *histogram, unsigned int permille);

#endif /* SIM_HISTOGRAM_H */
