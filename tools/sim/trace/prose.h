/* SPDX-License-Identifier: GPL-2.0-only */
/* Lines that are not rows: titles, comments and headers. */
#ifndef SIM_PROSE_H
#define SIM_PROSE_H

#include "trace/fields.h"

/* Is @line mostly numbers, so that it is a damaged row rather than a title? */
bool prose_is_data(struct text line);
/* A comment, or nothing but separators. */
bool prose_is_empty(struct text line);

/* If @fields are a header, sets @columns as in struct trace_format, and returns true. */
bool prose_header(const struct fields *fields, char *columns);
/* Returns what a trace needs and @columns lack, or NULL. */
const char *prose_missing(const char *columns);
/* Is @heading one of @words, but for case, punctuation and a remark in brackets? */
bool prose_heading_among(struct text heading, const char *words);

#endif /* SIM_PROSE_H */
