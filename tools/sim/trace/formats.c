// SPDX-License-Identifier: GPL-2.0-only
/* The list of formats, and the parser of those that are plain tables. */
#include "trace/format.h"

enum row_kind direction_in_words(struct text text, bool *write)
{
	*write = text_is(text, "w") || text_is(text, "write");
	if (*write || text_is(text, "r") || text_is(text, "read"))
		return ROW_REQUEST;
	*write = text_among(text, "ws wm wsm");
	if (*write || text_among(text, "ra rs rm"))
		return ROW_REQUEST;
	return text_among(text, "d discard trim unmap f flush sync") ? ROW_IGNORED : ROW_DAMAGED;
}

static enum row_kind direction_of_tencent(struct text text, bool *write)
{
	u64 type;

	if (text_to_whole(text, &type) || type > 1)
		return ROW_DAMAGED;
	*write = type;
	return ROW_REQUEST;
}

/* Returns -1 unless @text is one or two hexadecimal digits. */
static int hex_byte(struct text text)
{
	int value = 0;

	if (text_length(text) > 2 && text_is((struct text){ text.start, text.start + 2 }, "0x"))
		text.start += 2;
	if (!text_length(text) || text_length(text) > 2)
		return -1;
	for (const char *at = text.start; at < text.end; at++) {
		if (!isxdigit((u8)*at))
			return -1;
		value = value * 16 + (*at <= '9' ? *at - '0' : tolower((u8)*at) - 'a' + 10);
	}
	return value;
}

static enum row_kind direction_of_disksim(struct text text, bool *write)
{
	int flags = hex_byte(text);

	*write = !(flags & 1);
	return flags < 0 ? ROW_DAMAGED : ROW_REQUEST;
}

static enum row_kind direction_of_scsi(struct text text, bool *write)
{
	switch (hex_byte(text)) {
	case 0x08: case 0x28: case 0x88: case 0xa8:
		*write = false;
		return ROW_REQUEST;
	case 0x0a: case 0x2a: case 0x8a: case 0xaa:
	case 0x2e: case 0x8e: case 0xae:	/* WRITE AND VERIFY */
		*write = true;
		return ROW_REQUEST;
	case 0x35: case 0x91:			/* SYNCHRONIZE CACHE */
	case 0x41: case 0x42: case 0x93:	/* UNMAP and WRITE SAME */
		return ROW_IGNORED;
	default:
		return direction_in_words(text, write);
	}
}

static enum row_kind table_row(struct dialect *dialect, struct fields *fields, struct row *row)
{
	const struct trace_format *format = dialect->format;
	unsigned int nr = strlen(dialect->columns), offset = 0, size = 0;
	enum row_kind kind = ROW_REQUEST;
	u64 revision;

	if (fields->nr_all < nr || (fields->nr > nr && !format->open_ended))
		return row_miscounted(row, fields->nr, nr);

	for (unsigned int i = 0; i < nr; i++) {
		struct text field = fields->field[i];

		switch (dialect->columns[i]) {
		case 'T':
			if (!row_time(row, dialect, field))
				return ROW_DAMAGED;
			break;
		case 'H':
			if (!text_length(field))
				return row_fault(row, "host", field, "is missing");
			row->volume_name = field;
			break;
		case 'V':
			if (!row_whole(row, "volume", field, &row->volume_number))
				return ROW_DAMAGED;
			break;
		case 'R':
			if (!row_whole(row, "version", field, &revision))
				return ROW_DAMAGED;
			break;
		case 'D':
			kind = format->direction(field, &row->request.write);
			if (kind == ROW_DAMAGED)
				return row_fault(row, "type", field, "is not a read or a write");
			break;
		case 'O':
			offset = i;
			break;
		case 'S':
			size = i;
			break;
		}
	}
	if (kind == ROW_IGNORED)
		return kind;
	return row_range(row, dialect, fields->field[offset], fields->field[size]);
}

#define UNITS(time, offset, size) \
	.time_unit_ns = (time), .offset_unit = (offset), .size_unit = (size)

#define MSR_HEADINGS	"timestamp time hostname host disknumber disk type op operation iotype " \
			"offset size length"

const struct trace_format trace_formats[] = {
	{
		.name = "msr", .parse = table_row, .direction = direction_in_words,
		.clock = TIME_WINDOWS, UNITS(100, 1, 1),
		.columns = "THVDOS-", .headings = MSR_HEADINGS,
	}, {
		.name = "msr", .parse = table_row, .direction = direction_in_words,
		.clock = TIME_WINDOWS, UNITS(100, 1, 1),
		.columns = "TDOS", .headings = MSR_HEADINGS,
	}, {
		.name = "alibaba", .parse = table_row, .direction = direction_in_words,
		.clock = TIME_UNIX, UNITS(NSEC_PER_USEC, 1, 1),
		.columns = "VDOST", .headings = "deviceid opcode offset length timestamp",
	}, {
		.name = "tencent", .parse = table_row, .direction = direction_of_tencent,
		.clock = TIME_UNIX, UNITS(NSEC_PER_SEC, TRACE_SECTOR, TRACE_SECTOR),
		.columns = "TOSDV", .headings = "timestamp offset size iotype volumeid",
	}, {
		.name = "spc", .parse = table_row, .direction = direction_in_words,
		.clock = TIME_DECIMAL, UNITS(NSEC_PER_SEC, TRACE_SECTOR, 1),
		.columns = "VOSDT", .headings = "asu lba size opcode timestamp", .open_ended = true,
	}, {
		.name = "cloudphysics", .parse = table_row, .direction = direction_of_scsi,
		.clock = TIME_COUNTED, UNITS(NSEC_PER_USEC, TRACE_SECTOR, 1), .units_vary = true,
		.columns = "RTDSO", .headings = "version time op size lbn",
	}, {
		.name = "blkreplay", .parse = table_row, .direction = direction_in_words,
		.clock = TIME_DECIMAL, UNITS(NSEC_PER_SEC, TRACE_SECTOR, TRACE_SECTOR),
		.columns = "TOSD", .headings = "start sector length op", .open_ended = true,
	}, {
		.name = "disksim", .parse = table_row, .direction = direction_of_disksim,
		.clock = TIME_DECIMAL, UNITS(NSEC_PER_MSEC, TRACE_SECTOR, TRACE_SECTOR),
		.units_vary = true,
		.columns = "TVOSD", .headings = "time devno blkno bcount flags",
	}, {
		.name = "blkparse", .parse = blkparse_row,
		.clock = TIME_DECIMAL, UNITS(NSEC_PER_SEC, TRACE_SECTOR, TRACE_SECTOR),
	}, {
		.name = "fio", .parse = fio2_row, .clock = TIME_COUNTED, UNITS(NSEC_PER_USEC, 1, 1),
	}, {
		.name = "fio", .parse = fio3_row, .clock = TIME_COUNTED, UNITS(NSEC_PER_USEC, 1, 1),
	},
	{}
};
