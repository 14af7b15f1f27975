/* SPDX-License-Identifier: GPL-2.0-only */
/* The page's plots, each with its heading and legend. */
#ifndef SIM_CHARTS_H
#define SIM_CHARTS_H

#include "runs.h"

void chart_miss_ratio(FILE *file, const struct runs *runs);
void chart_load(FILE *file, const struct run *run);
void chart_streams(FILE *file, const struct run *run, const struct trace *trace);

#endif /* SIM_CHARTS_H */
