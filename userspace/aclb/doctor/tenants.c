// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether a tenant would gain from more room.  The daemon says so of those that it manages.  For
 * a partition that was set by hand, the miss curve does.  That counts first reads and whole blocks,
 * so it understates the gain.
 */

#include <math.h>

#include "aclb/view/columns.h"
#include "tenants.h"

#define MIB		(1024.0 * 1024)
#define MANY_MISSES	0.1
#define WORTHWHILE	0.5	/* of its misses are left, at most */
#define NEXT_POINT	1.125	/* of a curve is at most so many times as far */
#define MOST_ROOM	0.75	/* of the pool, for all partitions and pins */

struct proposal {
	const struct stream_snapshot *stream;
	double miss_share;
	double bytes;
	double misses_left;	/* a share of those that it has now */
	double misses_saved;
};

static bool is_managed(const struct pool_snapshot *pool, const struct stream_snapshot *stream)
{
	for (size_t i = 0; i < pool->verdicts.count; i++)
		if (!strcmp(pool->verdicts.list[i].tenant, stream->name))
			return true;
	return false;
}

static double partition_bytes(const struct stream_snapshot *stream)
{
	return (double)stream->figures[STREAM_PARTITION_MIB] * MIB;
}

static double room_for(const struct pool_snapshot *pool, const struct stream_snapshot *stream)
{
	double room = MOST_ROOM * (double)pool->figures[POOL_SIZE_BYTES] -
		      (double)pool->figures[POOL_PINNED_BYTES];

	for (unsigned int i = 0; i < pool->nr_streams; i++)
		if (&pool->streams[i] != stream)
			room -= partition_bytes(&pool->streams[i]);
	return room;
}

/* It saves nothing unless it is worth making. */
static struct proposal proposal_for(const struct checkup *checkup, unsigned int index)
{
	const struct interval *interval = &checkup->interval;
	const struct pool_snapshot *pool = interval->pool;
	const struct stream_snapshot *stream = &pool->streams[index];
	const struct miss_curve *curve = &checkup->curves[index];
	double misses = stream_rate(interval, stream, STREAM_READ_MISSES);
	double has = fmax((double)stream->figures[STREAM_USED_BYTES], partition_bytes(stream));
	double now = miss_curve_at(curve, has), useful = miss_curve_useful(curve);
	double samples = miss_curve_samples(curve, pool->block_sectors * ACLB_SECTOR_BYTES) *
			 share_of(now, curve->misses[0]);
	struct proposal proposal = {
		.stream = stream,
		.miss_share = share_of(misses,
				       misses + stream_rate(interval, stream, STREAM_READ_HITS)),
		.bytes = ceil(useful * NEXT_POINT / MIB) * MIB,
	};

	proposal.misses_left = share_of(miss_curve_at(curve, useful), now);
	if (!is_managed(pool, stream) && misses * interval->seconds >= ENOUGH &&
	    proposal.miss_share >= MANY_MISSES && samples >= ENOUGH &&
	    proposal.bytes <= room_for(pool, stream) && proposal.misses_left <= WORTHWHILE)
		proposal.misses_saved = misses * (1 - proposal.misses_left);
	return proposal;
}

static void report_partition(struct findings *findings, const struct pool_snapshot *pool,
			     const struct proposal *proposal)
{
	const struct stream_snapshot *stream = proposal->stream;
	u64 used = stream->figures[STREAM_USED_BYTES];
	const struct evidence evidence = {
		"partition", stream->name, {
			{ "miss_share", proposal->miss_share }, { "used_bytes", (double)used },
			{ "wanted_bytes", proposal->bytes },
			{ "misses_left_share", proposal->misses_left },
		},
	};

	findings_add(findings, &evidence,
		     text_of("Tenant %s has %s of the cache, and %s of its reads miss.\n"
			     "With %s, a sample of them would have had %s fewer misses.",
			     fitted(stream->name, 32).text, in_bytes(used).text,
			     in_percent(proposal->miss_share, 1).text,
			     in_bytes((u64)proposal->bytes).text,
			     in_percent(1 - proposal->misses_left, 1).text),
		     text_of("To give it that room, at the others' cost:\n"
			     "  aclb set %s stream.%s.partition_mib %.0f",
			     name_for_shell(pool->name), name_for_shell(stream->name),
			     proposal->bytes / MIB));
}

static void check_partitions(struct findings *findings, const struct checkup *checkup)
{
	const struct pool_snapshot *pool = checkup->interval.pool;
	struct proposal best = {};

	for (unsigned int i = 0; i < pool->nr_streams; i++) {
		const struct proposal proposal = proposal_for(checkup, i);

		if (proposal.misses_saved > best.misses_saved)
			best = proposal;
	}
	if (best.stream && pool_is_full(pool) && !pool->figures[POOL_RATIONING])
		report_partition(findings, pool, &best);
}

static const struct verdict *foremost(const struct verdicts *verdicts, enum standing standing)
{
	const struct verdict *found = NULL;

	for (size_t i = 0; i < verdicts->count; i++)
		if (verdicts->list[i].standing == standing &&
		    (!found || verdicts->list[i].priority > found->priority))
			found = &verdicts->list[i];
	return found;
}

static struct words in_unit_of(const struct verdict *verdict, double value)
{
	return verdict->objective.kind == HIT_RATIO ? words_of("%.1f%% hits", 100 * value) :
						      words_of("%.2fms", MSEC_PER_SEC * value);
}

static void report_standing(struct findings *findings, const struct pool_snapshot *pool,
			    const struct verdict *verdict)
{
	const struct evidence evidence = {
		standing_names[verdict->standing], verdict->tenant, {
			{ "target", verdict->objective.value }, { "measured", verdict->measured },
			{ "wanted_bytes", (double)verdict->wanted_bytes },
		},
	};
	char *miss __autofree = text_of("Tenant %s gets %s, and is to get %s.",
					fitted(verdict->tenant, 32).text,
					in_unit_of(verdict, verdict->measured).text,
					in_unit_of(verdict, verdict->objective.value).text);

	if (verdict->standing == STANDING_CROWDED)
		findings_add(findings, &evidence,
			     text_of("%s\nIt needs %s, and the other tenants leave it less.", miss,
				     in_bytes(verdict->wanted_bytes).text),
			     text_of("Raise its priority in /etc/aclb.conf, or make room:\n"
				     "  aclb add %s NEW_SSD", name_for_shell(pool->name)));
	else
		findings_add(findings, &evidence,
			     text_of("%s\nThe whole pool would not be enough for that.", miss),
			     text_of("Ease its objective in /etc/aclb.conf."));
}

void find_limits_of_tenants(struct findings *findings, const struct checkup *checkup)
{
	const struct pool_snapshot *pool = checkup->interval.pool;

	check_partitions(findings, checkup);
	for (int standing = STANDING_CROWDED; standing <= STANDING_UNREACHABLE; standing++) {
		const struct verdict *verdict = foremost(&pool->verdicts, standing);

		if (verdict)
			report_standing(findings, pool, verdict);
	}
}
