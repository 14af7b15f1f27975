// SPDX-License-Identifier: GPL-2.0-only
/* Counters start again with a stream or a partition.  That interval is left out. */

#include "meter.h"

double stream_number(const struct steered *pool, const char *stream, const char *file)
{
	return read_number("%s/streams/%s/%s", pool->running.folder.text, stream, file);
}

/* Without a partition there are no lines, and so no misses. */
static void read_curve(const struct steered *pool, const char *stream, struct miss_curve *curve)
{
	char *text __autofree = read_value("%s/streams/%s/miss_curve", pool->running.folder.text,
					   stream);

	miss_curve_parse(curve, text);
}

/* Returns false if a counter has fallen, or was not there. */
static bool take_difference(const struct meter *before, const struct meter *after,
			    struct observation *seen)
{
	struct reads *reads = &seen->reads;
	bool rose;

	*reads = (struct reads){
		after->reads.hits - before->reads.hits,
		after->reads.misses - before->reads.misses,
		after->reads.hit_seconds - before->reads.hit_seconds,
		after->reads.miss_seconds - before->reads.miss_seconds,
	};
	rose = reads->hits >= 0 && reads->misses >= 0 && reads->hit_seconds >= 0 &&
	       reads->miss_seconds >= 0;
	seen->curve = after->curve;
	seen->curve.reads = reads->hits + reads->misses;
	for (unsigned int i = 0; i < ACLB_CURVE_POINTS; i++) {
		seen->curve.misses[i] -= before->curve.misses[i];
		rose &= seen->curve.misses[i] >= 0;
	}
	return rose && before->started && after->started;
}

void meter_read(struct meter *meter, const struct steered *pool, const char *stream,
		struct observation *seen)
{
	char *cgroup __autofree = read_value("%s/streams/%s/cgroup", pool->running.folder.text,
					     stream);
	struct meter now = {
		.reads.hits = stream_number(pool, stream, "read_hits"),
		.reads.hit_seconds = stream_number(pool, stream, "read_hit_us") / USEC_PER_SEC,
		.reads.misses = stream_number(pool, stream, "read_misses"),
		.reads.miss_seconds = stream_number(pool, stream, "read_miss_us") / USEC_PER_SEC,
		.page_cache = meter->page_cache,
	};

	read_curve(pool, stream, &now.curve);
	seen->used_bytes = stream_number(pool, stream, "used_bytes");
	seen->block_bytes = read_number("%s/block_kib", pool->running.folder.text) * 1024;
	now.started = cgroup && seen->used_bytes >= 0 && seen->block_bytes > 0;
	if (cgroup && *cgroup)
		page_cache_sample(&now.page_cache, cgroup);
	seen->page_cache = now.page_cache.hit_ratio;

	if (!take_difference(meter, &now, seen)) {
		seen->reads = (struct reads){};
		seen->curve = (struct miss_curve){};
	}
	*meter = now;
}

void meter_free(struct meter *meter)
{
	page_cache_free(&meter->page_cache);
}
