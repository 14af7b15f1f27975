// SPDX-License-Identifier: GPL-2.0-only
/* The daemon's verdicts as metrics.  The label is "stream", to join with the streams' own. */

#include <math.h>

#include "metrics_page.h"

enum tenant_figure {
	TARGET_HIT_RATIO, MEASURED_HIT_RATIO, TARGET_LATENCY, MEASURED_LATENCY, MET, PRIORITY,
	PHASE, WANTED_BYTES, NR_TENANT_FIGURES
};

static const struct {
	const char *metric;
	const char *help;
} tenant_figures[NR_TENANT_FIGURES] = {
	{ "aclb_tenant_target_hit_ratio", "Its objective, if that is a hit ratio." },
	{ "aclb_tenant_measured_hit_ratio", "The share of its recent reads that hit." },
	{ "aclb_tenant_target_latency_seconds", "Its objective, if that is a mean read latency." },
	{ "aclb_tenant_measured_latency_seconds", "The mean latency of its recent reads." },
	{ "aclb_tenant_met", "Whether it meets its objective; absent while it is idle." },
	{ "aclb_tenant_priority", "The higher is served first." },
	{ "aclb_tenant_phase", "The number of the phase that it is in; 0 while it has none." },
	{ "aclb_tenant_wanted_bytes", "The partition that it asks for." },
};

/* NAN if it has no such figure. */
static double figure_of(const struct verdict *verdict, enum tenant_figure id)
{
	double measured = verdict->measured < 0 ? NAN : verdict->measured;
	bool latency = verdict->objective.kind == LATENCY;

	switch (id) {
	case TARGET_HIT_RATIO:
		return latency ? NAN : verdict->objective.value;
	case MEASURED_HIT_RATIO:
		return latency ? NAN : measured;
	case TARGET_LATENCY:
		return latency ? verdict->objective.value : NAN;
	case MEASURED_LATENCY:
		return latency ? measured : NAN;
	case MET:
		if (verdict->standing == STANDING_IDLE)
			return NAN;
		return verdict->standing == STANDING_MET;
	case PRIORITY:
		return verdict->priority;
	case PHASE:
		return verdict->phase;
	default:
		return (double)verdict->wanted_bytes;
	}
}

static void write_figure(struct page *page, const struct pool_snapshot *pool, enum tenant_figure id)
{
	for (size_t i = 0; i < pool->verdicts.count; i++) {
		double value = figure_of(&pool->verdicts.list[i], id);

		if (isnan(value))
			continue;
		begin_sample(page, pool);
		label(page, "stream", pool->verdicts.list[i].tenant);
		end_real_sample(page, value);
	}
}

static void write_standings(struct page *page, const struct pool_snapshot *pool)
{
	for (size_t i = 0; i < pool->verdicts.count; i++) {
		for (size_t standing = 0; standing < NR_STANDINGS; standing++) {
			begin_sample(page, pool);
			label(page, "stream", pool->verdicts.list[i].tenant);
			label(page, "standing", standing_names[standing]);
			end_sample(page, pool->verdicts.list[i].standing == standing);
		}
	}
}

void write_tenant_metrics(struct page *page, const struct snapshot *snapshot)
{
	for (size_t id = 0; id < NR_TENANT_FIGURES; id++) {
		begin_metric(page, tenant_figures[id].metric, tenant_figures[id].help);
		for_each_pool(pool, snapshot)
			write_figure(page, pool, id);
	}
	begin_metric(page, "aclb_tenant_standing", "1 for how it stands with its objective.");
	for_each_pool(pool, snapshot)
		write_standings(page, pool);
}
