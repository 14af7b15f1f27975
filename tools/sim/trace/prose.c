// SPDX-License-Identifier: GPL-2.0-only
/* Lines that are not rows: titles, comments and headers. */
#include "trace/format.h"

static const struct {
	char column;
	const char *headings;
} meanings[] = {
	{ 'T', "timestamp time ts start ticks seconds arrivaltime" },
	{ 'H', "hostname host" },
	{ 'V', "disknumber disk deviceid device devno volumeid volume asu" },
	{ 'D', "type iotype op opcode operation rw flags" },
	{ 'O', "offset lba lbn sector blkno" },
	{ 'S', "size length len bytes sectors bcount" },
	{ 'R', "version" },
};

static bool is_separator(char c)
{
	return c && strchr(SEPARATORS "\"", c);
}

/* Loosely, as damage leaves a number; but not a date or a time of day. */
static bool is_numeric(struct text word)
{
	bool digits = false;

	for (const char *at = word.start; at < word.end; at++) {
		if (isdigit((u8)*at))
			digits = true;
		else if (*at == '-' ? at > word.start && tolower((u8)at[-1]) != 'e' :
				      !strchr(".+eE", *at))
			return false;
	}
	return digits;
}

bool prose_is_data(struct text line)
{
	unsigned int words = 0, numbers = 0, directions = 0;
	bool starts_with_number = false, write;

	for (const char *at = line.start; at < line.end; at++) {
		struct text word = { at, at };

		while (at < line.end && !is_separator(*at))
			word.end = ++at;
		if (!text_length(word))
			continue;
		if (is_numeric(word)) {
			if (!words && at < line.end && *at != ' ')
				return true;
			starts_with_number |= !words;
			numbers++;
		} else if (direction_in_words(word, &write) == ROW_REQUEST) {
			directions++;
		}
		words++;
	}
	return numbers && 2 * (numbers + directions) + (starts_with_number || directions) > words;
}

bool prose_is_empty(struct text line)
{
	while (text_length(line) && is_separator(*line.start))
		line.start++;
	if (!text_length(line))
		return true;
	/* "#VALUE!" and "#####" in a row are a spreadsheet's damage. */
	return *line.start == '#' &&
	       (text_length(line) == 1 || line.start[1] == ' ' || !prose_is_data(line));
}

bool prose_heading_among(struct text heading, const char *words)
{
	char letters[32];
	size_t nr = 0;

	for (const char *at = heading.start; at < heading.end && *at != '(' && *at != '['; at++)
		if (isalpha((u8)*at) && nr < sizeof(letters))
			letters[nr++] = *at;
	return text_among((struct text){ letters, letters + nr }, words);
}

const char *prose_missing(const char *columns)
{
	static const char *const needed[] = { "time", "direction", "offset", "size" };

	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (!strchr(columns, toupper(*needed[i])))
			return needed[i];
	return NULL;
}

bool prose_header(const struct fields *fields, char *columns)
{
	memset(columns, 0, MAX_FIELDS + 1);
	for (unsigned int i = 0; i < fields->nr; i++) {
		char column = '-';

		for (size_t k = 0; k < ARRAY_SIZE(meanings); k++)
			if (prose_heading_among(fields->field[i], meanings[k].headings))
				column = meanings[k].column;
		if (column != '-' && strchr(columns, column))
			return false;
		columns[i] = column;
	}
	return !prose_missing(columns) || (fields->nr >= 3 && !strchr(columns, '-'));
}
