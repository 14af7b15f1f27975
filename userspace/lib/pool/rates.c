// SPDX-License-Identifier: GPL-2.0-only
/* Counters can restart, and members and volumes come and go, so nothing goes by position. */

#include "rates.h"

#define UNKNOWN	(-1.0)

struct interval interval_of(const struct snapshot *before, const struct snapshot *after,
			    unsigned int pool)
{
	struct interval interval = {
		.pool = &after->pools[pool],
		.seconds = after->taken - before->taken,
	};

	for (unsigned int i = 0; i < before->nr_pools && interval.seconds > 0; i++)
		if (!strcmp(before->pools[i].uuid.text, interval.pool->uuid.text))
			interval.before = &before->pools[i];
	return interval;
}

static double rate(const struct interval *interval, u64 before, u64 after)
{
	return (double)(after >= before ? after - before : after) / interval->seconds;
}

double pool_rate(const struct interval *interval, enum pool_figure id)
{
	if (!interval->before)
		return UNKNOWN;
	return rate(interval, interval->before->figures[id], interval->pool->figures[id]);
}

double member_rate(const struct interval *interval, const struct member_snapshot *member,
		   enum member_figure id)
{
	if (!interval->before || !member->measured)
		return UNKNOWN;
	for (unsigned int i = 0; i < interval->before->nr_members; i++) {
		const struct member_snapshot *before = &interval->before->members[i];

		if (before->measured && before->device == member->device)
			return rate(interval, before->figures[id], member->figures[id]);
	}
	return UNKNOWN;
}

double stream_rate(const struct interval *interval, const struct stream_snapshot *stream,
		   enum stream_figure id)
{
	const struct stream_snapshot *before;

	/* A pool always has a stream, so with none, sysfs was away. */
	if (!interval->before || !interval->before->nr_streams)
		return UNKNOWN;
	before = stream_called(interval->before, stream->name);
	return rate(interval, before ? before->figures[id] : 0, stream->figures[id]);
}

double volume_rate(const struct interval *interval, const struct volume_snapshot *volume,
		   enum volume_figure id)
{
	const struct volume_snapshot *before;

	if (!interval->before)
		return UNKNOWN;
	before = volume_snapshot_called(&interval->before->volumes, volume->name);
	return before ? rate(interval, before->figures[id], volume->figures[id]) : UNKNOWN;
}
