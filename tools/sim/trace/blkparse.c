// SPDX-License-Identifier: GPL-2.0-only
/* blkparse's default output: "8,16 3 5 0.000026421 3645 D R 4096 + 256 [java]" */
#include "trace/format.h"

enum { DEVICE, CPU, SEQUENCE, TIME, PID, ACTION, FLAGS, SECTOR, PLUS, SECTORS, PROGRAM };

static bool has(struct text text, char c)
{
	return memchr(text.start, c, text_length(text));
}

static bool has_letter(struct text text, char upper)
{
	return has(text, upper) || has(text, upper - 'A' + 'a');
}

/* What blkparse prints around the events: its inputs, and totals by CPU and by program. */
static bool is_summary(const struct fields *fields)
{
	struct text line = { fields->field[0].start, fields->field[fields->nr - 1].end };

	if (!text_length(line) || isdigit((u8)*line.start) || has(line, '['))
		return false;
	return has(line, ':') || line.end[-1] == ')' || text_is(fields->field[0], "input");
}

static bool is_device(struct text text)
{
	const char *comma = memchr(text.start, ',', text_length(text));
	u64 number;

	return comma && !text_to_whole((struct text){ text.start, comma }, &number) &&
	       !text_to_whole((struct text){ comma + 1, text.end }, &number);
}

/* Where commas separate the fields, they also split the device's number. */
static void rejoin_device(struct fields *fields)
{
	fields->field[DEVICE].end = fields->field[CPU].end;
	fields->nr--;
	memmove(&fields->field[CPU], &fields->field[SEQUENCE],
		(fields->nr - 1) * sizeof(fields->field[0]));
}

static enum row_kind event_row(struct dialect *dialect, struct fields *fields, struct row *row)
{
	const struct text *field = fields->field;

	if (fields->nr <= SECTOR)
		return row_miscounted(row, fields->nr, PROGRAM + 1);
	row->request.write = has_letter(field[FLAGS], 'W');
	if (!row->request.write && !has_letter(field[FLAGS], 'R')) {
		if (has_letter(field[FLAGS], 'D') || has_letter(field[FLAGS], 'F') ||
		    has_letter(field[FLAGS], 'N') || has_letter(field[FLAGS], 'E'))
			return ROW_IGNORED;
		return row_fault(row, "type", field[FLAGS], "is not a read or a write");
	}
	/* A flush has no range, and a SCSI command has only a length and its bytes. */
	if (has(field[SECTOR], '[') ||
	    (fields->nr > PLUS && (has(field[PLUS], '[') || has(field[PLUS], '('))))
		return ROW_IGNORED;
	/* Only the program's name shows that the length was not cut short. */
	if (fields->nr <= PROGRAM)
		return row_miscounted(row, fields->nr, PROGRAM + 1);
	if (!text_is(field[PLUS], "+"))
		return row_fault(row, "field", field[PLUS], "should be '+'");
	if (!row_time(row, dialect, field[TIME]))
		return ROW_DAMAGED;
	row->volume_name = field[DEVICE];
	return row_range(row, dialect, field[SECTOR], field[SECTORS]);
}

enum row_kind blkparse_row(struct dialect *dialect, struct fields *fields, struct row *row)
{
	const struct text *field = fields->field;

	if (is_summary(fields))
		return ROW_OTHER;
	if (dialect->separator == ',' && fields->nr > CPU && !has(field[DEVICE], ','))
		rejoin_device(fields);
	if (!is_device(field[DEVICE]))
		return row_fault(row, "device", field[DEVICE], "is not MAJOR,MINOR");
	if (fields->nr <= FLAGS)
		return row_miscounted(row, fields->nr, PROGRAM + 1);
	if (!text_length(field[ACTION]) || text_length(field[ACTION]) > 2 ||
	    !isalpha((u8)*field[ACTION].start))
		return row_fault(row, "action", field[ACTION], "is not one of blkparse's");

	/* Q is what a cache above the disk would get; D is what merging has left of it. */
	if (text_is(field[ACTION], "q"))
		dialect->has_q_events = true;
	else if (dialect->has_q_events || !text_is(field[ACTION], "d"))
		return ROW_OTHER;
	return event_row(dialect, fields, row);
}
