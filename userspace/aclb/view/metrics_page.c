// SPDX-License-Identifier: GPL-2.0-only
/* Prometheus's text format. */

#include "lib/util/user_text.h"
#include "metrics_page.h"

void begin_metric(struct page *page, const char *metric, const char *help)
{
	page->metric = metric;
	if (help)
		fprintf(page->out, "# HELP %s %s\n# TYPE %s %s\n", metric, help, metric,
			strcmp(strrchr(metric, '_'), "_total") ? "gauge" : "counter");
}

static void quote(struct page *page, const char *bytes)
{
	char *text __autofree = as_utf8(bytes, false);

	fputc('"', page->out);
	for (const char *letter = text; *letter; letter++) {
		if (*letter == '"' || *letter == '\\')
			fputc('\\', page->out);
		fputc(*letter, page->out);
	}
	fputc('"', page->out);
}

/* To Prometheus, an empty label is the same as none. */
void label(struct page *page, const char *key, const char *value)
{
	if (!value || !*value)
		return;
	fprintf(page->out, ",%s=", key);
	quote(page, value);
}

void begin_sample(struct page *page, const struct pool_snapshot *pool)
{
	fprintf(page->out, "%s{pool=", page->metric);
	quote(page, pool->name);
}

void end_sample(struct page *page, u64 value)
{
	fprintf(page->out, "} %llu\n", value);
}

void end_real_sample(struct page *page, double value)
{
	fprintf(page->out, "} %.15g\n", value);
}

void end_figure(struct page *page, const struct figure *figure, u64 value)
{
	label(page, "regime", figure->regime);
	if (figure->per_second)
		end_real_sample(page, (double)value / (double)figure->per_second);
	else
		end_sample(page, figure->in_mib ? value << 20 : value);
}
