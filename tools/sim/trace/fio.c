// SPDX-License-Identifier: GPL-2.0-only
/* fio's iolog: "FILE ACTION [OFFSET LENGTH]", after a time in version 3. */
#include "trace/format.h"

enum { NAME, ACTION, OFFSET, LENGTH, NR_FIELDS };

/* fio does not wait for less. */
#define MIN_WAIT_NS	(100 * NSEC_PER_USEC)

static bool is_version(const struct fields *fields)
{
	if (fields->nr == 1)
		return text_is(fields->field[0], "fio version 2 iolog") ||
		       text_is(fields->field[0], "fio version 3 iolog");
	return text_is(fields->field[0], "fio") && text_is(fields->field[1], "version");
}

/* @first is the field that names the file. */
static enum row_kind action_row(struct dialect *dialect, const struct fields *fields,
				unsigned int first, struct row *row)
{
	const struct text *field = fields->field + first;
	unsigned int nr = fields->nr - first;

	if (nr <= ACTION)
		return row_miscounted(row, fields->nr, first + NR_FIELDS);
	row->request.write = text_is(field[ACTION], "write");
	if (!row->request.write && !text_is(field[ACTION], "read")) {
		if (text_among(field[ACTION], "add open close"))
			return ROW_OTHER;
		if (text_among(field[ACTION], "sync datasync sync_file_range trim"))
			return ROW_IGNORED;
		return row_fault(row, "action", field[ACTION], "is not one of fio's");
	}
	if (nr != NR_FIELDS)
		return row_miscounted(row, fields->nr, first + NR_FIELDS);
	row->volume_name = field[NAME];
	return row_range(row, dialect, field[OFFSET], field[LENGTH]);
}

enum row_kind fio2_row(struct dialect *dialect, struct fields *fields, struct row *row)
{
	if (is_version(fields)) {
		dialect->has_version = true;
		return ROW_OTHER;
	}
	/* An MSR row of four columns would pass, with its time for a file's name. */
	if (!dialect->has_version && isdigit((u8)*fields->field[NAME].start))
		return row_fault(row, "file", fields->field[NAME], "looks like a number");
	if (fields->nr > OFFSET && text_is(fields->field[ACTION], "wait")) {
		if (!row_time(row, dialect, fields->field[OFFSET]))
			return ROW_DAMAGED;
		/* An absurd wait stays long enough to be noticed, but cannot wrap the sum. */
		if (row->request.time_ns >= MIN_WAIT_NS)
			dialect->waited_ns += min(row->request.time_ns, 365 * DAY_NS);
		return ROW_OTHER;
	}
	row->request.time_ns = dialect->waited_ns;
	return action_row(dialect, fields, 0, row);
}

enum row_kind fio3_row(struct dialect *dialect, struct fields *fields, struct row *row)
{
	if (is_version(fields))
		return ROW_OTHER;
	if (!row_time(row, dialect, fields->field[0]))
		return ROW_DAMAGED;
	return action_row(dialect, fields, 1, row);
}
