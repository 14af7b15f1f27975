/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing metrics.  A sample is begun, given any further labels, and ended. */
#ifndef ACLB_VIEW_METRICS_PAGE_H
#define ACLB_VIEW_METRICS_PAGE_H

#include "lib/pool/snapshot.h"

struct page {
	FILE *out;
	const char *metric;	/* the one being written */
};

/* With a NULL @help, it goes on with one that was begun. */
void begin_metric(struct page *page, const char *metric, const char *help);

void begin_sample(struct page *page, const struct pool_snapshot *pool);
void label(struct page *page, const char *key, const char *value);
void end_sample(struct page *page, u64 value);
void end_real_sample(struct page *page, double value);
void end_figure(struct page *page, const struct figure *figure, u64 value);

/* The parts of the page that have files of their own. */
void write_tenant_metrics(struct page *page, const struct snapshot *snapshot);
void write_volume_metrics(struct page *page, const struct snapshot *snapshot);

#endif /* ACLB_VIEW_METRICS_PAGE_H */
