// SPDX-License-Identifier: GPL-2.0-only
/* The tables, for a terminal. */

#include "lib/util/user_text.h"
#include "report/derived.h"
#include "report/report.h"

/* Only long names take a table past 80. */
#define MAX_COLUMNS	100
#define GAP		2

static void print_table(const struct table *table)
{
	char *(*rows)[TABLE_MAX_COLUMNS] = table->cells;
	int widths[TABLE_MAX_COLUMNS] = {}, room = MAX_COLUMNS;

	for (unsigned int column = 1; column < table->nr_columns; column++) {
		for (unsigned int row = 0; row < table->nr_rows; row++)
			widths[column] = max_t(int, widths[column], strlen(rows[row][column]));
		room -= GAP + widths[column];
	}
	room = max_t(int, room, strlen(rows[0][0]));
	for (unsigned int row = 0; row < table->nr_rows; row++)
		widths[0] = max_t(int, widths[0], strlen(fitted(rows[row][0], room).text));

	for (unsigned int row = 0; row < table->nr_rows; row++) {
		fputs(padded(rows[row][0], min(widths[0], room)).text, table->file);
		for (unsigned int column = 1; column < table->nr_columns; column++)
			fprintf(table->file, "%*s", GAP + widths[column], rows[row][column]);
		fputc('\n', table->file);
	}
}

static void print_next_table(const struct table *table)
{
	fputc('\n', table->file);
	print_table(table);
}

static void print_run(struct table *table, const struct run *run, const struct trace *trace)
{
	char *description __autofree = describe_run(run);

	if (*run->label)
		printf("\n== %s ==", run->label);
	printf("\n%s\n", description);
	summarise_run(table, run, trace);
}

void report_text(const struct trace *trace, const struct runs *runs, bool details)
{
	struct table table = { .show = print_table, .file = stdout };

	summarise_files(&table, trace);
	table.show = print_next_table;
	if (runs->nr_asked > 1)
		compare_runs(&table, runs);
	if (*note_on_runs(runs))
		printf("\n%s\n", note_on_runs(runs));
	if (runs->nr_asked == 1 || details)
		for (unsigned int i = 0; i < runs->nr_asked; i++)
			print_run(&table, &runs->each[i], trace);
}
