// SPDX-License-Identifier: GPL-2.0-only
/* Finds a file's format and separator by trying each on its first lines. */
#include "trace/reader.h"

#define TRIAL_LINES	200
#define MIN_FIELDS	4	/* of any format's rows */

/* Hints weigh enough that a few damaged rows cannot hand a file to a laxer format. */
#define SCORE_REQUEST	2
#define SCORE_HINT	1

struct header {
	bool found;
	struct fields fields;
	char columns[MAX_FIELDS + 1];
};

struct choice {
	struct dialect dialect;
	u64 score;
	const char *rival;	/* another format with the same score */
};

/* A header counts only above rows as wide as itself; "Disk Number" may have been split. */
static void find_header(struct text head, char separator, struct header *header)
{
	struct fields fields;
	struct text line;

	header->found = false;
	do {
		if (!lines_take(&head, &line) || prose_is_data(line))
			return;
		fields_split(line, separator, &header->fields);
	} while (!prose_header(&header->fields, header->columns));

	for (int i = 0; i < TRIAL_LINES && !header->found && lines_take(&head, &line); i++) {
		fields_split(line, separator, &fields);
		header->found = fields.nr && fields.nr <= header->fields.nr &&
				fields.nr_all >= header->fields.nr;
	}
}

static bool same_columns(const char *columns, const char *others)
{
	for (const char *column = "TDOS"; *column; column++)
		if (strchr(columns, *column) - columns != strchr(others, *column) - others)
			return false;
	return true;
}

static bool uses_headings_of(const struct header *header, const struct trace_format *format)
{
	for (unsigned int i = 0; i < header->fields.nr; i++)
		if (header->columns[i] != '-' &&
		    !prose_heading_among(header->fields.field[i], format->headings))
			return false;
	return true;
}

/*
 * A format that begins with a time and allows more columns fits any row that begins with a
 * volume's number, such as SPC's with a damaged time.  So a row does not count for it if the
 * time has no point, or is as whole as "2.0" beside a size that looks like bytes.
 */
static bool fits_by_chance(const struct dialect *dialect, const struct fields *fields,
			   const struct row *row)
{
	if (!dialect->format->open_ended || *dialect->columns != 'T' ||
	    fields->nr_all == strlen(dialect->columns))
		return false;
	return !row->has_point ||
	       (!(row->request.time_ns % dialect->time_unit_ns) && !(row->size % TRACE_SECTOR));
}

static u64 score_rows(struct text head, struct dialect dialect, bool guessing, bool *mostly_damaged)
{
	enum clock_kind clock = dialect.format->clock;
	unsigned int good = 0, damaged = 0;
	struct fields fields;
	struct text line;
	struct row row;
	u64 score = 0;

	for (int i = 0; i < TRIAL_LINES && lines_take(&head, &line); i++) {
		enum row_kind kind;

		fields_split(line, dialect.separator, &fields);
		if (!fields.nr)
			continue;
		kind = row_parse(&dialect, &fields, &row);
		if (kind == ROW_DAMAGED) {
			damaged += prose_is_data(line);
			continue;
		}
		if (guessing && kind == ROW_REQUEST && fits_by_chance(&dialect, &fields, &row))
			continue;
		/* Any sentence with a colon could be from blkparse's summary. */
		if (dialect.format->parse == blkparse_row && !prose_is_data(line))
			continue;
		good++;
		score += kind == ROW_REQUEST ? SCORE_REQUEST : SCORE_HINT;
		if (kind != ROW_REQUEST)
			continue;
		if (clock == TIME_DECIMAL ? row.has_point :
					    time_is_date(clock, row.request.time_ns))
			score += SCORE_HINT;
	}
	*mostly_damaged = damaged > good;
	return score;
}

static void try_format(struct text head, const struct trace_options *options,
		       const struct header *header, struct dialect dialect, struct choice *best)
{
	const struct trace_format *format = dialect.format;
	bool named = false, mostly_damaged;
	u64 score;

	dialect.time_unit_ns = options->time_unit_ns ?: format->time_unit_ns;
	dialect.offset_unit = options->offset_unit ?: format->offset_unit;
	dialect.size_unit = options->size_unit ?: format->size_unit;
	if (format->columns) {
		named = header->found && (options->format || uses_headings_of(header, format));
		if (header->found && !named && !same_columns(header->columns, format->columns))
			return;
		scnprintf(dialect.columns, sizeof(dialect.columns), "%s",
			  named ? header->columns : format->columns);
	}

	score = score_rows(head, dialect, !named && !options->format, &mostly_damaged);
	if (named)
		score = 2 * score + SCORE_HINT;
	else if (mostly_damaged && !options->format)
		return;
	if (score > best->score || (options->format && !best->dialect.format))
		*best = (struct choice){ .dialect = dialect, .score = score };
	else if (score && score == best->score &&
		 strcmp(format->name, best->dialect.format->name) != 0)
		best->rival = format->name;
}

/* Under a long title, the trial starts at the last line that is not a row. */
static struct text skip_title(struct text head)
{
	struct text rest = head, before = head, line;

	for (struct text at = rest; lines_take(&rest, &line); before = at, at = rest)
		if (prose_is_data(line))
			return before;
	return head;
}

/* The commas of "1,234,567;8,192" are not separators, so they are tried last. */
static void split_somehow(struct text line, struct fields *fields)
{
	for (const char *separator = ";\t|, "; *separator; separator++) {
		fields_split(line, *separator, fields);
		if (fields->nr_all >= MIN_FIELDS)
			return;
	}
}

/* True if @line has a fault that no format would allow.  That is put in @row. */
static bool has_plain_fault(struct text line, struct row *row)
{
	struct fields fields;

	split_somehow(line, &fields);
	for (unsigned int i = 0; fields.nr_all >= MIN_FIELDS && i < fields.nr_all; i++) {
		if (text_is_grouped(fields.field[i])) {
			row_fault(row, "the number", fields.field[i], GROUPED_FAULT);
			return true;
		}
		if (!text_length(fields.field[i]) && i <= MIN_FIELDS && prose_is_data(line)) {
			snprintf(row->fault, sizeof(row->fault), "field %u is empty", i + 1);
			return true;
		}
	}
	return false;
}

/* With no good row to learn from, the first line of numbers is all that can be shown. */
static int refuse(const char *path, struct text head)
{
	struct text line;
	struct row row;

	for (u64 number = 1; lines_take(&head, &line); number++) {
		if (has_plain_fault(line, &row))
			return trace_say(path, number, "%s", row.fault);
		if (!prose_is_data(line))
			continue;
		if (memmem(line.start, text_length(line), "E+", 2))
			return trace_say(path, number,
					 "the rows have exponents; use the file as it was before a spreadsheet rounded it");
		row_fault(&row, "the row", line, "is damaged, or in no known format");
		return trace_say(path, number, "%s; name the format with --format", row.fault);
	}
	return trace_say(path, 0, "it holds no requests in any known format");
}

static bool has_q_events(struct text head, struct dialect dialect)
{
	struct fields fields;
	struct text line;
	struct row row;

	while (!dialect.has_q_events && lines_take(&head, &line)) {
		fields_split(line, dialect.separator, &fields);
		if (fields.nr)
			row_parse(&dialect, &fields, &row);
	}
	return dialect.has_q_events;
}

int detect_dialect(const char *path, struct text head, const struct trace_options *options,
		   struct dialect *dialect)
{
	struct text rows = skip_title(head);
	struct choice best = {};
	struct header header;

	for (const char *separator = SEPARATORS; *separator; separator++) {
		struct dialect trial = { .separator = *separator };

		find_header(head, *separator, &header);
		if (header.found && prose_missing(header.columns))
			return trace_say(path, 0, "the header has no column for the %s",
					 prose_missing(header.columns));
		for (trial.format = trace_formats; trial.format->name; trial.format++)
			if (!options->format || !strcmp(options->format->name, trial.format->name))
				try_format(rows, options, &header, trial, &best);
	}
	if (!best.dialect.format)
		return refuse(path, head);
	if (best.rival)
		return trace_say(path, 0, "this could be %s or %s; say which with --format",
				 best.dialect.format->name, best.rival);

	*dialect = best.dialect;
	if (dialect->format->parse == blkparse_row)
		dialect->has_q_events = has_q_events(head, *dialect);
	return 0;
}
