// SPDX-License-Identifier: GPL-2.0-only
#include "trace/reader.h"

#define MAX_DAMAGE_SHOWN	5
#define UNTIMED_GAP_NS		NSEC_PER_MSEC
#define ROWS_TO_KNOW_SIZES	100

int reader_open(struct reader *reader, const char *path, const struct trace_options *options)
{
	struct text head;

	reader->file.path = path;
	reader->skip_damaged = options->skip_damaged;
	if (lines_open(&reader->lines, path))
		return -1;
	head = lines_head(&reader->lines);
	if (detect_dialect(path, head, options, &reader->dialect))
		return -1;
	reader->file.format = reader->dialect.format->name;
	return detect_units(path, head, options, &reader->dialect, &reader->timing);
}

/* A file cut off within a size still ends in a number, but hardly in a whole sector. */
static bool is_cut_short(const struct reader *reader, const struct row *row)
{
	const char *columns = reader->dialect.columns;

	return reader->lines.unfinished && reader->rows >= ROWS_TO_KNOW_SIZES &&
	       !reader->odd_sizes && row->size * reader->dialect.size_unit % TRACE_SECTOR &&
	       (!*columns || columns[strlen(columns) - 1] == 'S');
}

static enum row_kind parse_line(struct reader *reader, struct text line, struct row *row)
{
	bool had_q_events = reader->dialect.has_q_events;
	char columns[MAX_FIELDS + 1];
	struct fields fields;
	enum row_kind kind;

	fields_split(line, reader->dialect.separator, &fields);
	if (!fields.nr || (*line.start == '#' && prose_is_empty(line)))
		return ROW_OTHER;
	kind = row_parse(&reader->dialect, &fields, row);
	if (kind == ROW_REQUEST && is_cut_short(reader, row))
		return row_fault(row, "size", fields.field[fields.nr - 1], "seems to be cut short");
	if (reader->dialect.has_q_events != had_q_events && reader->rows)
		trace_say(reader->file.path, reader->lines.number,
			  "Q events start here, and take the place of D events");
	if (kind != ROW_DAMAGED) {
		/* A title with a colon in it passes for a line of blkparse's summary. */
		if (kind != ROW_OTHER || reader->dialect.format->parse != blkparse_row)
			reader->past_title = true;
		return kind;
	}

	if (prose_is_empty(line) || (!reader->past_title && !prose_is_data(line)))
		return ROW_OTHER;
	/* Files joined with cat repeat their header. */
	if (prose_header(&fields, columns) &&
	    !strncmp(columns, reader->dialect.columns, strlen(reader->dialect.columns)))
		return ROW_OTHER;
	return ROW_DAMAGED;
}

static int report_damage(struct reader *reader, const struct row *row)
{
	struct trace_file *file = &reader->file;

	if (!reader->skip_damaged)
		return trace_say(file->path, reader->lines.number,
				 "%s; --skip-damaged leaves out such %s rows",
				 row->fault, file->format);
	if (++file->damaged <= MAX_DAMAGE_SHOWN)
		trace_say(file->path, reader->lines.number, "%s; skipped%s", row->fault,
			  file->damaged == MAX_DAMAGE_SHOWN ? ", and any more only counted" : "");
	return 0;
}

static int accept(struct reader *reader, const struct row *row, struct trace_request *request)
{
	/* Host names ignore case, and the names of fio's files do not. */
	int volume = volumes_find(&reader->volumes, row, reader->dialect.format->columns);

	if (volume < 0)
		return trace_say(reader->file.path, reader->lines.number,
				 "there are more volumes than the %u of a pool; filter some out",
				 TRACE_MAX_VOLUMES);
	*request = row->request;
	request->volume = volume;
	if (reader->timing.absent) {
		reader->paced_ns += request->time_ns ? 0 : UNTIMED_GAP_NS;
		request->time_ns += reader->paced_ns;
	}
	reader->rows++;
	reader->odd_sizes += !!(row->size * reader->dialect.size_unit % TRACE_SECTOR);
	return 1;
}

int reader_next(struct reader *reader, struct trace_request *request)
{
	struct text line;
	struct row row;
	int result;

	while ((result = lines_next(&reader->lines, &line)) > 0) {
		enum row_kind kind = parse_line(reader, line, &row);

		if (kind == ROW_REQUEST)
			return accept(reader, &row, request);
		if (kind == ROW_DAMAGED && report_damage(reader, &row))
			return -1;
		reader->file.ignored += kind == ROW_IGNORED;
	}
	if (!result && !reader->rows)
		return trace_say(reader->file.path, 0, "it holds no requests");
	return result;
}

void reader_close(struct reader *reader)
{
	lines_close(&reader->lines);
	volumes_free(&reader->volumes);
}
