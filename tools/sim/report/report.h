/* SPDX-License-Identifier: GPL-2.0-only */
/* The results of finished runs, in three forms. */
#ifndef SIM_REPORT_H
#define SIM_REPORT_H

#include "report/table.h"
#include "runs.h"

/* These two print to standard output. */
void report_json(const struct trace *trace, const struct runs *runs);
void report_text(const struct trace *trace, const struct runs *runs, bool details);

/* For free(). */
char *report_html(const struct trace *trace, const struct runs *runs);

/* What the tables say.  Each of these shows one or more through @table. */
void summarise_files(struct table *table, const struct trace *trace);
void summarise_run(struct table *table, const struct run *run, const struct trace *trace);
void summarise_volumes(struct table *table, const struct run *run, const struct trace *trace);

/* If @counted, the number of requests comes before these. */
#define LATENCY_HEADING		"hits\tby block\tmean\tp50\tp90\tp99\tp99.9"
void latency_row(struct table *table, const char *name, const struct record *record, int way,
		 bool counted);

/* @more is any further cells, each after a tab. */
#define DEVICE_HEADING		"load\tbusy\treads\twrites\tread\twritten"
void device_row(struct table *table, const char *name, const struct device_totals *device,
		double utilisation, const char *more);

#define BENEFIT_HEADING		"origin's latency\tbusy with no pool\tsaved\tto SSDs a day"
void benefit_row(struct table *table, const char *name, const struct run *run);

#define REBALANCING_HEADING	"median variance\tblocks moved\tcopies added\tdropped\tspilled"
void rebalancing_row(struct table *table, const char *name, const struct run *run);

void compare_runs(struct table *table, const struct runs *runs);

/* A line of ASCII about the pool, for free(). */
char *describe_run(const struct run *run);

/* The page's plots, each with its heading and legend. */
void chart_miss_ratio(FILE *file, const struct runs *runs);
void chart_cost(FILE *file, const struct runs *runs);
void chart_load(FILE *file, const struct run *run);
void chart_streams(FILE *file, const struct run *run, const struct trace *trace);

/* Figures for people.  NAN is "-". */
struct words in_share(double share);		/* "45.4%" */
struct words in_time(double ns);		/* "4.03 ms", and so on up to years */
struct words in_variance(double variance);	/* "1.2e-05" */

#endif /* SIM_REPORT_H */
