/* SPDX-License-Identifier: GPL-2.0-only */
/* How fast counters rose between two snapshots.  A negative rate is unknown. */
#ifndef ACLB_LIB_POOL_RATES_H
#define ACLB_LIB_POOL_RATES_H

#include "snapshot.h"

struct interval {
	const struct pool_snapshot *pool;
	const struct pool_snapshot *before;	/* NULL if it was not running */
	double seconds;
};

struct interval interval_of(const struct snapshot *before, const struct snapshot *after,
			    unsigned int pool);

double pool_rate(const struct interval *interval, enum pool_figure id);
double member_rate(const struct interval *interval, const struct member_snapshot *member,
		   enum member_figure id);
double stream_rate(const struct interval *interval, const struct stream_snapshot *stream,
		   enum stream_figure id);
double volume_rate(const struct interval *interval, const struct volume_snapshot *volume,
		   enum volume_figure id);

#endif /* ACLB_LIB_POOL_RATES_H */
