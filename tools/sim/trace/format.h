/* SPDX-License-Identifier: GPL-2.0-only */
/* The formats of trace files, and what each makes of one line. */
#ifndef SIM_FORMAT_H
#define SIM_FORMAT_H

#include "lib/util/cli.h"
#include "trace/fields.h"
#include "trace/trace.h"

#define TRACE_SECTOR	512
#define NO_NUMBER	U64_MAX
#define DAY_NS		(86400ULL * NSEC_PER_SEC)

enum row_kind {
	ROW_REQUEST,
	ROW_IGNORED,		/* I/O that moves no data */
	ROW_OTHER,		/* part of the format, but not I/O */
	ROW_DAMAGED,
};

struct row {
	struct trace_request request;	/* on the file's own clock, and with no volume yet */
	struct text volume_name;
	u64 volume_number;
	u64 offset, size;		/* in the file's units */
	bool has_point;		/* in its time */
	char fault[200];
};

/* How one file is read. */
struct dialect {
	const struct trace_format *format;
	char separator;
	char columns[MAX_FIELDS + 1];
	u64 time_unit_ns, offset_unit, size_unit;

	bool has_q_events;	/* blkparse */
	bool has_version;	/* fio, version 2 */
	u64 waited_ns;
};

enum clock_kind {
	TIME_COUNTED,		/* whole units since some start */
	TIME_DECIMAL,		/* the same, with a fraction */
	TIME_UNIX,
	TIME_WINDOWS,		/* since 1601 */
};

struct trace_format {
	const char *name;
	enum row_kind (*parse)(struct dialect *dialect, struct fields *fields, struct row *row);
	u64 time_unit_ns, offset_unit, size_unit;
	enum clock_kind clock;
	bool units_vary;	/* between the files that are in circulation */

	/* The rest is for formats that are plain tables. */
	bool open_ended;	/* more columns may follow */
	const char *columns;	/* Time, Host, Volume, Direction, Offset, Size, Revision, '-' */
	const char *headings;	/* by which a header in another order is known */
	enum row_kind (*direction)(struct text text, bool *write);
};

/* Ends with an entry that has no name.  Versions of one format share a name. */
extern const struct trace_format trace_formats[];

enum row_kind blkparse_row(struct dialect *dialect, struct fields *fields, struct row *row);
enum row_kind fio2_row(struct dialect *dialect, struct fields *fields, struct row *row);
enum row_kind fio3_row(struct dialect *dialect, struct fields *fields, struct row *row);
enum row_kind direction_in_words(struct text text, bool *write);

/* Is @ns a date between 1995 and 2100? */
bool time_is_date(enum clock_kind clock, u64 ns);

/* What the parsers share.  Those that return false or ROW_DAMAGED have set @row->fault. */
enum row_kind row_parse(struct dialect *dialect, struct fields *fields, struct row *row);
enum row_kind row_fault(struct row *row, const char *what, struct text text, const char *fault);
enum row_kind row_miscounted(struct row *row, unsigned int found, unsigned int expected);
bool row_whole(struct row *row, const char *what, struct text text, u64 *value);
bool row_time(struct row *row, const struct dialect *dialect, struct text text);
enum row_kind row_range(struct row *row, const struct dialect *dialect, struct text offset,
			struct text size);

/* prose.c */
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

/* say.c */
/* A @line of 0 means the whole file.  Returns -1, for callers that fail. */
PRINTF_LIKE(3) int trace_say(const char *path, u64 line, const char *format, ...);

/* Returns @memory, and ends the program if there is none. */
void *trace_need(void *memory);

#endif /* SIM_FORMAT_H */
