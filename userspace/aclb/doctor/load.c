// SPDX-License-Identifier: GPL-2.0-only
/* The kernel counts a volume's request once for each block that it touches. */

#include <math.h>

#include "load.h"

/* The most slack that a member keeps is a share of its room, and one of its dirty data. */
#define SLACK_OF_ROOM	(1.0 / 8)
#define SLACK_OF_DIRTY	(1.0 / 5)
#define NEARLY_ALL	0.95

/* The kernel's times wrap at 32 bits. */
static double seconds_between(u64 before_ms, u64 after_ms)
{
	return (double)(u32)(after_ms - before_ms) / MSEC_PER_SEC;
}

static struct flow flow_between(const struct traffic *before, const struct traffic *after)
{
	if (after->requests < before->requests)
		return (struct flow){};
	return (struct flow){
		.requests = (double)(after->requests - before->requests),
		.bytes = (double)(after->bytes - before->bytes),
		.seconds = seconds_between(before->ms, after->ms),
	};
}

static bool both_know(const struct volume_snapshot *before, const struct volume_snapshot *after,
		      enum volume_figure id)
{
	return before && before->device == after->device && before->origin == after->origin &&
	       volume_knows(before, id) && volume_knows(after, id);
}

struct load load_of(const struct interval *interval, const struct volume_snapshot *volume)
{
	const struct volume_snapshot *before =
		volume_snapshot_called(&interval->before->volumes, volume->name);
	const struct activity *origin = &volume->origin_activity;
	struct load load = { .volume = volume };

	if (!both_know(before, volume, VOLUME_REQUESTS))
		return load;
	load.reads = flow_between(&before->activity.reads, &volume->activity.reads);
	load.writes = flow_between(&before->activity.writes, &volume->activity.writes);
	load.read_hits = volume_rate(interval, volume, VOLUME_READ_HITS) * interval->seconds;
	load.read_misses = volume_rate(interval, volume, VOLUME_READ_MISSES) * interval->seconds;
	if (!both_know(before, volume, VOLUME_ORIGIN_REQUESTS))
		return load;
	load.origin_reads = flow_between(&before->origin_activity.reads, &origin->reads);
	load.origin_writes = flow_between(&before->origin_activity.writes, &origin->writes);
	load.origin_busy = fmin(seconds_between(before->origin_activity.busy_ms, origin->busy_ms) /
				interval->seconds, 1);
	load.origin_service = share_of((double)origin->busy_ms / MSEC_PER_SEC,
				       (double)activity_requests(origin));
	return load;
}

static void add_flow(struct flow *sum, const struct flow *part)
{
	sum->requests += part->requests;
	sum->bytes += part->bytes;
	sum->seconds += part->seconds;
}

struct load load_of_pool(const struct interval *interval)
{
	struct load sum = {};

	for_each_volume(volume, interval->pool) {
		const struct load load = load_of(interval, volume);

		add_flow(&sum.reads, &load.reads);
		add_flow(&sum.writes, &load.writes);
		add_flow(&sum.origin_reads, &load.origin_reads);
		add_flow(&sum.origin_writes, &load.origin_writes);
		sum.read_hits += load.read_hits;
		sum.read_misses += load.read_misses;
	}
	return sum;
}

double pool_rise(const struct interval *interval, enum pool_figure id)
{
	return round(pool_rate(interval, id) * interval->seconds);
}

bool pool_is_full(const struct pool_snapshot *pool)
{
	double taken = (double)pool->figures[POOL_USED_BYTES];

	for (unsigned int i = 0; i < pool->nr_members; i++)
		taken += SLACK_OF_DIRTY * (double)pool->members[i].figures[MEMBER_HELD_BYTES];
	return taken >= (NEARLY_ALL - SLACK_OF_ROOM) * (double)pool->figures[POOL_SIZE_BYTES];
}
