// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "trace/fields.h"

#define MAX_DECIMALS	18

bool text_among(struct text text, const char *words)
{
	while (*words) {
		size_t length = strcspn(words, " ");

		if (length == text_length(text) && !strncasecmp(text.start, words, length))
			return true;
		words += length + !!words[length];
	}
	return false;
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

/* Returns where the field ends: at a separator or at @end. */
static const char *take_field(const char *at, const char *end, char separator, struct text *field)
{
	const char *start = at, *stop;

	if (at < end && *at == '"') {
		stop = memchr(at + 1, '"', end - at - 1);
		at = stop ? stop : at;
	}
	if (separator == ' ') {
		while (at < end && !is_blank(*at))
			at++;
	} else if (at < end) {
		at = memchr(at, separator, end - at) ?: end;
	}
	for (stop = at; stop > start && is_blank(stop[-1]);)
		stop--;
	if (stop - start >= 2 && *start == '"' && stop[-1] == '"') {
		for (start++, stop--; start < stop && is_blank(*start);)
			start++;
		while (stop > start && is_blank(stop[-1]))
			stop--;
	}
	*field = (struct text){ start, stop };
	return at;
}

void fields_split(struct text line, char separator, struct fields *fields)
{
	const char *at = line.start;
	unsigned int all = 0, used = 0;

	for (;;) {
		struct text *field = &fields->field[all++];

		while (at < line.end && is_blank(*at) && (*at != separator || separator == ' '))
			at++;
		at = take_field(at, line.end, separator, field);
		if (text_length(*field))
			used = all;
		if (at == line.end || all == MAX_FIELDS)
			break;
		at++;
	}
	fields->nr = used;
	/* Blanks at the end of a line do not make an empty field. */
	fields->nr_all = separator == ' ' ? used : all;
}

static bool starts_with_digit(const struct text *text)
{
	return text->start < text->end && (u8)(*text->start - '0') < 10;
}

static bool take_char(struct text *text, char one, char other)
{
	if (text->start == text->end || (*text->start != one && *text->start != other))
		return false;
	text->start++;
	return true;
}

#define EACH_BYTE(byte)	(0x0101010101010101ULL * (byte))

/* Times and offsets are long, and their digits are much of the cost of a row. */
static inline bool take_eight_digits(struct text *text, u64 *value)
{
	__le64 bytes;
	u64 digits;

	if (text_length(*text) < sizeof(bytes))
		return false;
	memcpy(&bytes, text->start, sizeof(bytes));
	digits = le64_to_cpu(bytes) ^ EACH_BYTE('0');
	if ((digits | (digits + EACH_BYTE(6))) & EACH_BYTE(0xf0))
		return false;
	/* Neighbours join into twos, then fours, then all eight. */
	digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ffULL;
	digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffffULL;
	*value = (u32)(digits * 10000 + (digits >> 32));
	text->start += sizeof(bytes);
	return true;
}

/* Returns U64_MAX on overflow. */
static inline u64 take_digits(struct text *text)
{
	u64 value = 0, eight;

	while (value < U64_MAX / 1000000000 && take_eight_digits(text, &eight))
		value = value * 100000000 + eight;
	while (starts_with_digit(text)) {
		unsigned int digit = *text->start++ - '0';

		value = value < U64_MAX / 10 ? value * 10 + digit : U64_MAX;
	}
	return value;
}

/* Returns the length of the mark that a spreadsheet may have put at the start of @text, or 0. */
static size_t thousands_mark(struct text text)
{
	static const char *const marks[] = { ",", ".", "'", " ", "\u00a0", "\u202f" };

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (text_length(text) >= strlen(marks[i]) &&
		    !memcmp(text.start, marks[i], strlen(marks[i])))
			return strlen(marks[i]);
	return 0;
}

bool text_is_grouped(struct text text)
{
	for (unsigned int groups = 1;; groups++) {
		const char *start = text.start;
		size_t digits, mark;

		take_digits(&text);
		digits = text.start - start;
		if (!digits || digits > 3 || (groups > 1 && digits < 3))
			return false;
		mark = thousands_mark(text);
		/* One mark could be a decimal point. */
		if (!mark)
			return groups > 2 && !text_length(text);
		text.start += mark;
	}
}

static const char *fault_of(struct text text)
{
	if (!text_length(text))
		return "is missing";
	if (text_is_grouped(text))
		return GROUPED_FAULT;
	if (take_char(&text, '-', '-') && starts_with_digit(&text))
		return "is negative";
	if (starts_with_digit(&text) && (memmem(text.start, text_length(text), "E+", 2) ||
					 memmem(text.start, text_length(text), "e+", 2)))
		return "has an exponent, so a spreadsheet has probably rounded it";
	return "is not a number in plain digits";
}

/* (whole + fraction / scale) / 10^shrink.  A @whole that is too large is U64_MAX. */
struct decimal {
	u64 whole, fraction, scale, shrink;
	bool has_point;		/* or would have, without its exponent */
	bool has_exponent;
};

/* Scripts print 2.5e-05 or 1.250000e+01, but a spreadsheet's 1.25E+11 has lost whole units. */
static bool take_exponent(struct text *text, struct decimal *number)
{
	bool negative = take_char(text, '-', '-');
	u64 size;

	if (!negative)
		take_char(text, '+', '+');
	if (!starts_with_digit(text))
		return false;
	size = take_digits(text);
	for (; !negative && size; size--) {
		if (number->scale == 1)
			return false;
		number->scale /= 10;
		number->whole = number->whole < U64_MAX / 10 ?
				number->whole * 10 + number->fraction / number->scale : U64_MAX;
		number->fraction %= number->scale;
	}
	number->shrink = size;
	number->has_exponent = true;
	number->has_point = negative || number->scale > 1;
	return true;
}

static inline bool read_decimal(struct text text, struct decimal *number)
{
	take_char(&text, '+', '+');
	if (!starts_with_digit(&text) && (text_length(text) < 2 || *text.start != '.'))
		return false;
	*number = (struct decimal){ .whole = take_digits(&text), .scale = 1 };

	number->has_point = take_char(&text, '.', ',');
	for (int i = 0; number->has_point && starts_with_digit(&text); i++, text.start++) {
		if (i < MAX_DECIMALS) {
			number->fraction = number->fraction * 10 + (*text.start - '0');
			number->scale *= 10;
		}
	}
	return (!take_char(&text, 'e', 'E') || take_exponent(&text, number)) && !text_length(text);
}

const char *text_to_whole(struct text text, u64 *value)
{
	struct decimal number;

	/* Three zeroes could be thousands.  With more, it is likelier a time than a count. */
	if (!read_decimal(text, &number) || number.fraction || number.shrink ||
	    (number.scale > 100 && !number.has_exponent))
		return fault_of(text);
	*value = number.whole;
	return *value == U64_MAX ? "is too large" : NULL;
}

const char *text_to_time(struct text text, u64 unit_ns, u64 *ns, bool *has_point)
{
	struct decimal number;
	__uint128_t time;

	if (!read_decimal(text, &number))
		return fault_of(text);
	time = (__uint128_t)number.whole * unit_ns;
	if (number.fraction)
		time += (__uint128_t)number.fraction * unit_ns / number.scale;
	for (; number.shrink && time; number.shrink--)
		time /= 10;
	*ns = time > U64_MAX ? U64_MAX : time;
	*has_point = number.has_point;
	return NULL;
}
