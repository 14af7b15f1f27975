// SPDX-License-Identifier: GPL-2.0-only
/* Objectives and verdicts in words. */

#include "tenant_list.h"

#define FORMAT		"%.800s %-14s %8s %5s %9s  %s"
#define FIGURE_COLUMNS	57U
#define MIN_NAME_COLUMNS	12U
#define MAX_NAME_COLUMNS	40U

static const char *const answers[NR_STANDINGS] = {
	[STANDING_IDLE] = "idle",
	[STANDING_MET] = "yes",
	[STANDING_MISSED] = "no",
	[STANDING_CROWDED] = "no: crowded",
	[STANDING_UNREACHABLE] = "no: unreachable",
};

static const struct words none = { "-" };

/* @value is in the unit of @objective. */
static struct words amount(const char *prefix, const struct objective *objective, double value)
{
	if (value < 0)
		return none;
	if (objective->kind == HIT_RATIO)
		return words_of("%s%.4g%%", prefix, 100 * value);
	if (value * USEC_PER_SEC < 999.5)
		return words_of("%s%.3gus", prefix, value * USEC_PER_SEC);
	if (value * MSEC_PER_SEC < 999.5)
		return words_of("%s%.3gms", prefix, value * MSEC_PER_SEC);
	return words_of("%s%.3gs", prefix, value);
}

static struct words partition_of(const struct stream_snapshot *stream)
{
	u64 mib = stream ? stream->figures[STREAM_PARTITION_MIB] : 0;

	return mib ? in_bytes(mib << 20) : none;
}

static bool is_missed(const struct verdict *verdict)
{
	return verdict->standing != STANDING_IDLE && verdict->standing != STANDING_MET;
}

static void fill_row(struct tenant_row *row, const struct pool_snapshot *pool,
		     const struct verdict *verdict, unsigned int name_columns)
{
	const struct objective *objective = &verdict->objective;

	row->missed = is_missed(verdict);
	snprintf(row->line.text, sizeof(row->line.text), FORMAT,
		 padded(verdict->tenant, name_columns).text,
		 amount(objective->kind == LATENCY ? "latency " : "hits ", objective,
			objective->value).text,
		 amount("", objective, verdict->measured).text,
		 verdict->phase ? in_count(verdict->phase).text : none.text,
		 partition_of(stream_called(pool, verdict->tenant)).text,
		 answers[verdict->standing]);
}

static bool has_verdict(const struct verdicts *verdicts, const char *name)
{
	for (size_t i = 0; i < verdicts->count; i++)
		if (!strcmp(verdicts->list[i].tenant, name))
			return true;
	return false;
}

struct tenant_list tenant_list_of(const struct pool_snapshot *pool, unsigned int columns)
{
	const struct verdicts *verdicts = &pool->verdicts;
	unsigned int name_columns = clamp(columns, FIGURE_COLUMNS + MIN_NAME_COLUMNS,
					  FIGURE_COLUMNS + MAX_NAME_COLUMNS) - FIGURE_COLUMNS;
	struct tenant_list list = {
		.rows = allocate((verdicts->count + pool->nr_streams) * sizeof(*list.rows)),
	};

	snprintf(list.heading.text, sizeof(list.heading.text), FORMAT,
		 padded("TENANT", name_columns).text, "OBJECTIVE", "MEASURED", "PHASE", "PARTITION",
		 "MET");
	for (int missed = 1; missed >= 0; missed--) {
		for (size_t i = 0; i < verdicts->count; i++) {
			const struct verdict *verdict = &verdicts->list[i];

			if (is_missed(verdict) == missed && pool_shows_tenant(pool, verdict))
				fill_row(&list.rows[list.count++], pool, verdict, name_columns);
		}
	}

	for (unsigned int i = 0; i < pool->nr_streams; i++) {
		const struct stream_snapshot *stream = &pool->streams[i];

		if (stream->figures[STREAM_PARTITION_MIB] && !has_verdict(verdicts, stream->name))
			snprintf(list.rows[list.count++].line.text, sizeof(struct cell), FORMAT,
				 padded(stream->name, name_columns).text, none.text, none.text,
				 none.text, partition_of(stream).text, none.text);
	}
	return list;
}
