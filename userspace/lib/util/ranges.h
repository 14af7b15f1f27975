/* SPDX-License-Identifier: GPL-2.0-only */
/* A set of sectors.  It is empty when zeroed. */
#ifndef ACLB_LIB_UTIL_RANGES_H
#define ACLB_LIB_UTIL_RANGES_H

#include "cli.h"

struct range {
	u64 first;
	u64 end;
};

struct ranges {
	size_t count;
	struct range *all;
};

#define for_each_range(range, ranges) \
	for (size_t i_ = 0; i_ < (ranges)->count && ((range) = &(ranges)->all[i_]); i_++)

/* In any order; they may overlap. */
void ranges_add(struct ranges *ranges, u64 first, u64 end);
void ranges_add_all(struct ranges *ranges, const struct ranges *more);

/* Widen them to multiples of @grain, cut them off at @limit, and sort and merge them. */
void ranges_tidy(struct ranges *ranges, u64 grain, u64 limit);

/* These two are for sets that are tidy. */
void ranges_subtract(struct ranges *ranges, const struct ranges *others);
u64 ranges_bytes(const struct ranges *ranges);

void ranges_free(struct ranges *ranges);

#endif /* ACLB_LIB_UTIL_RANGES_H */
