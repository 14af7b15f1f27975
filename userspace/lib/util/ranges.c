// SPDX-License-Identifier: GPL-2.0-only
/* A range that goes on from the last is merged at once, which is the usual case. */

#include "policy/params.h"
#include "ranges.h"

void ranges_add(struct ranges *ranges, u64 first, u64 end)
{
	if (first >= end)
		return;
	if (ranges->count && ranges->all[ranges->count - 1].end == first) {
		ranges->all[ranges->count - 1].end = end;
		return;
	}
	ranges->all = grown(ranges->all, ranges->count, sizeof(*ranges->all));
	ranges->all[ranges->count++] = (struct range){ first, end };
}

void ranges_add_all(struct ranges *ranges, const struct ranges *more)
{
	const struct range *range;

	for_each_range(range, more)
		ranges_add(ranges, range->first, range->end);
}

static int compare(const void *a, const void *b)
{
	return ORDER(((const struct range *)a)->first, ((const struct range *)b)->first);
}

void ranges_tidy(struct ranges *ranges, u64 grain, u64 limit)
{
	struct ranges tidy = {};
	const struct range *range;
	u64 reached = 0;

	if (ranges->count)
		qsort(ranges->all, ranges->count, sizeof(*ranges->all), compare);
	for_each_range(range, ranges) {
		u64 end = min(DIV_ROUND_UP(range->end, grain) * grain, limit);

		ranges_add(&tidy, max(range->first / grain * grain, reached), end);
		reached = max(reached, end);
	}
	ranges_free(ranges);
	*ranges = tidy;
}

void ranges_subtract(struct ranges *ranges, const struct ranges *others)
{
	struct ranges rest = {};
	const struct range *range;
	size_t next = 0;

	for_each_range(range, ranges) {
		u64 first = range->first;

		for (; next < others->count && others->all[next].first < range->end; next++) {
			ranges_add(&rest, first, others->all[next].first);
			first = max(first, others->all[next].end);
			/* It may reach into the next one too. */
			if (first >= range->end)
				break;
		}
		ranges_add(&rest, first, range->end);
	}
	ranges_free(ranges);
	*ranges = rest;
}

u64 ranges_bytes(const struct ranges *ranges)
{
	const struct range *range;
	u64 sectors = 0;

	for_each_range(range, ranges)
		sectors += range->end - range->first;
	return sectors << ACLB_SECTOR_SHIFT;
}

void ranges_free(struct ranges *ranges)
{
	free(ranges->all);
	*ranges = (struct ranges){};
}
