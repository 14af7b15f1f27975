/* SPDX-License-Identifier: GPL-2.0-only */
/* A tenant's miss-ratio curve over some time, and the sizes that it suggests. */
#ifndef ACLB_LIB_POOL_MISS_CURVE_H
#define ACLB_LIB_POOL_MISS_CURVE_H

#include "policy/curve.h"

#define LAST_POINT	(ACLB_CURVE_POINTS - 1)

struct miss_curve {
	double reads;
	double bytes[ACLB_CURVE_POINTS];
	double misses[ACLB_CURVE_POINTS];
};

/* All but @reads, from the stream's file in sysfs.  Without a partition @text is empty, or NULL. */
void miss_curve_parse(struct miss_curve *curve, char *text);

/* @sum becomes @keep times itself, plus @part. */
void miss_curve_add(struct miss_curve *sum, double keep, const struct miss_curve *part);

/* How many of the reads that the module sampled it rests on. */
double miss_curve_samples(const struct miss_curve *curve, double block_bytes);

/* The misses at the first point that has at least @bytes, or else at the last. */
double miss_curve_at(const struct miss_curve *curve, double bytes);

/* The size at which at most @ratio of the reads miss, or 0 if there is none. */
double miss_curve_fit(const struct miss_curve *curve, double ratio);

/* The size that gives nearly all of the hits that any size would. */
double miss_curve_useful(const struct miss_curve *curve);

/* Hit ratio per byte, over the start of the curve.  It must have samples. */
double miss_curve_slope(const struct miss_curve *curve);

/* The logarithm of the factor by which chance may have moved that slope. */
double miss_curve_blur(const struct miss_curve *curve, double block_bytes);

/* As miss_curve_fit(), were the curve to go on as it starts. */
double miss_curve_extrapolate(const struct miss_curve *curve, double ratio);

#endif /* ACLB_LIB_POOL_MISS_CURVE_H */
