// SPDX-License-Identifier: GPL-2.0-only
/* The checks on a row that every format shares. */
#include "trace/format.h"

#define MAX_REQUEST_BYTES	(256ULL << 20)
#define MAX_VOLUME_BYTES	((u64)TRACE_SECTOR << TRACE_SECTOR_BITS)
#define YEAR_NS			(365 * DAY_NS)

bool time_is_date(enum clock_kind clock, u64 ns)
{
	u64 year = ns / YEAR_NS + (clock == TIME_WINDOWS ? 1601 : 1970);

	return (clock == TIME_UNIX || clock == TIME_WINDOWS) && year >= 1995 && year < 2100;
}

enum row_kind row_parse(struct dialect *dialect, struct fields *fields, struct row *row)
{
	row->volume_name = (struct text){ fields->field[0].start, fields->field[0].start };
	row->volume_number = NO_NUMBER;
	row->has_point = false;
	return dialect->format->parse(dialect, fields, row);
}

enum row_kind row_fault(struct row *row, const char *what, struct text text, const char *fault)
{
	char shown[41] = "";

	for (size_t i = 0; i < min(text_length(text), sizeof(shown) - 1); i++)
		shown[i] = isprint((u8)text.start[i]) ? text.start[i] : '?';
	snprintf(row->fault, sizeof(row->fault), "%s '%s' %s", what, shown, fault);
	return ROW_DAMAGED;
}

enum row_kind row_miscounted(struct row *row, unsigned int found, unsigned int expected)
{
	snprintf(row->fault, sizeof(row->fault), "expected %u fields but found %u",
		 expected, found);
	return ROW_DAMAGED;
}

bool row_whole(struct row *row, const char *what, struct text text, u64 *value)
{
	const char *fault = text_to_whole(text, value);

	if (fault)
		row_fault(row, what, text, fault);
	return !fault;
}

bool row_time(struct row *row, const struct dialect *dialect, struct text text)
{
	const char *fault = text_to_time(text, dialect->time_unit_ns, &row->request.time_ns,
					 &row->has_point);

	if (fault)
		row_fault(row, "time", text, fault);
	return !fault;
}

enum row_kind row_range(struct row *row, const struct dialect *dialect, struct text offset,
			struct text size)
{
	u64 start, bytes;

	if (!row_whole(row, "offset", offset, &row->offset) ||
	    !row_whole(row, "size", size, &row->size))
		return ROW_DAMAGED;
	if (!row->size)
		return ROW_IGNORED;
	if (check_mul_overflow(row->size, dialect->size_unit, &bytes) || bytes > MAX_REQUEST_BYTES)
		return row_fault(row, "size", size, "is more than 256 MiB (see --size-unit)");
	if (check_mul_overflow(row->offset, dialect->offset_unit, &start) ||
	    start > MAX_VOLUME_BYTES - bytes)
		return row_fault(row, "offset", offset, "is past 8 PiB (see --offset-unit)");

	row->request.sector = start / TRACE_SECTOR;
	row->request.sectors = DIV_ROUND_UP(start + bytes, TRACE_SECTOR) - row->request.sector;
	return ROW_REQUEST;
}
