/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A rolling window of samples and its index of dispersion.
 */
#ifndef ACLB_POLICY_SERIES_H
#define ACLB_POLICY_SERIES_H

#include "params.h"

/* Larger samples are taken as this. */
#define ACLB_MAX_SAMPLE		(BIT_ULL(51) - 1)

/* Zero it, then call aclb_series_resize(): that gives a window of zeroes. */
struct aclb_series {
	u64 total;		/* of the samples in the window */
	u32 window;
	u32 lags;
	u32 next;		/* where in @ring the next sample goes */

	bool indexed;		/* if not, nothing is kept up but @total and @ring */

	/* The sums below are of samples shifted right by this. */
	u32 shift;
	u64 sum;
	u64 squares;
	u64 products;		/* of every pair at most @lags apart */
	u64 oldest;		/* the first @lags samples */
	u64 newest;		/* the last @lags samples */
	u64 ends;		/* both of those, each sample once for each lag that it lacks */

	u32 ring[ACLB_MAX_WINDOW];
};

/*
 * Takes O(window) when a value changes, and keeps the history.  A series that is not
 * @indexed costs less, and has a total but no index.
 */
void aclb_series_resize(struct aclb_series *series, u32 window, u32 lags, bool indexed);

void aclb_series_push(struct aclb_series *series, u64 sample);

/* @alpha and the result are in thousandths. */
u32 aclb_series_index(const struct aclb_series *series, u32 alpha);

#endif /* ACLB_POLICY_SERIES_H */
