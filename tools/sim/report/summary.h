/* SPDX-License-Identifier: GPL-2.0-only */
/* What the tables say.  Each of these shows one or more through @table. */
#ifndef SIM_SUMMARY_H
#define SIM_SUMMARY_H

#include "report/table.h"
#include "runs.h"

void summarise_files(struct table *table, const struct trace *trace);
void summarise_run(struct table *table, const struct run *run, const struct trace *trace);

/* If @counted, the number of requests comes before these. */
#define LATENCY_HEADING		"hits\tby block\tmean\tp50\tp90\tp99\tp99.9"
void latency_row(struct table *table, const char *name, const struct record *record, int way,
		 bool counted);

#define REBALANCING_HEADING	"median variance\tblocks moved\tcopies added\tdropped\tspilled"
void rebalancing_row(struct table *table, const char *name, const struct run *run);

void compare_runs(struct table *table, const struct runs *runs);

/* A line of ASCII about the pool, for free(). */
char *describe_run(const struct run *run);

#endif /* SIM_SUMMARY_H */
