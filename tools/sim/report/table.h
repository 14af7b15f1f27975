/* SPDX-License-Identifier: GPL-2.0-only */
/* A table that the terminal and the page can both show. */
#ifndef SIM_TABLE_H
#define SIM_TABLE_H

#include "lib/util/cli.h"

#define TABLE_MAX_COLUMNS	12

/* Row 0 is the heading.  Column 0 holds names, of any bytes; the rest are ASCII. */
struct table {
	/* Set these two, and leave the rest 0. */
	void (*show)(const struct table *table);
	FILE *file;

	unsigned int nr_rows;
	unsigned int nr_columns;
	char *(*cells)[TABLE_MAX_COLUMNS];
};

/* @format gives the cells after @name, with tabs between them. */
PRINTF_LIKE(3) void table_row(struct table *table, const char *name, const char *format, ...);

/* Show it, and empty it for the next. */
void table_end(struct table *table);

#endif /* SIM_TABLE_H */
