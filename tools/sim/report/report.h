/* SPDX-License-Identifier: GPL-2.0-only */
/* The results of finished runs, in three forms. */
#ifndef SIM_REPORT_H
#define SIM_REPORT_H

#include "runs.h"

/* These two print to standard output. */
void report_json(const struct trace *trace, const struct runs *runs);
void report_text(const struct trace *trace, const struct runs *runs, bool details);

/* For free(). */
char *report_html(const struct trace *trace, const struct runs *runs);

#endif /* SIM_REPORT_H */
