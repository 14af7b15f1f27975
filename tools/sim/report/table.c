// SPDX-License-Identifier: GPL-2.0-only
/* Rows are kept until the end, since a terminal needs each column's width. */

#include "report/table.h"

void table_row(struct table *table, const char *name, const char *format, ...)
{
	char *rest, **row;
	va_list args;

	va_start(args, format);
	rest = text_of_list(format, args);
	va_end(args);
	table->cells = grown(table->cells, table->nr_rows, sizeof(*table->cells));

	row = table->cells[table->nr_rows++];
	row[0] = text_of("%s", name);
	for (table->nr_columns = 1; rest; table->nr_columns++) {
		assert(table->nr_columns < TABLE_MAX_COLUMNS);
		row[table->nr_columns] = strsep(&rest, "\t");
	}
}

void table_end(struct table *table)
{
	table->show(table);
	for (unsigned int i = 0; i < table->nr_rows; i++) {
		free(table->cells[i][0]);
		free(table->cells[i][1]);
	}
	free(table->cells);
	table->cells = NULL;
	table->nr_rows = 0;
}
