// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "trace/fields.h"

#define MAX_DECIMALS	18
#define MAX_EXPONENT	99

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

static const char *fault_of(struct text text)
{
	if (!text_length(text))
		return "is missing";
	if (take_char(&text, '-', '-') && starts_with_digit(&text))
		return "is negative";
	if (starts_with_digit(&text) && (memmem(text.start, text_length(text), "E+", 2) ||
					 memmem(text.start, text_length(text), "e+", 2)))
		return "has an exponent, so a spreadsheet has probably rounded it";
	return "is not a number in plain digits";
}

const char *text_to_whole(struct text text, u64 *value)
{
	struct text rest = text;

	take_char(&rest, '+', '+');
	if (!starts_with_digit(&rest))
		return fault_of(text);
	*value = take_digits(&rest);
	/* Three zeroes could be thousands. */
	if (text_length(rest) && !text_among(rest, ".0 .00 ,0 ,00"))
		return fault_of(text);
	return *value == U64_MAX ? "is too large" : NULL;
}

/* Scripts print 2.5e-05 or 1.250000e+01, but a spreadsheet's 1.25E+11 has lost whole units. */
static bool take_exponent(struct text *text, unsigned int decimals, int *exponent)
{
	bool negative = take_char(text, '-', '-');
	u64 size;

	if (!negative)
		take_char(text, '+', '+');
	if (!starts_with_digit(text))
		return false;
	size = min_t(u64, take_digits(text), MAX_EXPONENT);
	*exponent = negative ? -(int)size : (int)size;
	return *exponent <= 0 || size < decimals;
}

const char *text_to_time(struct text text, u64 unit_ns, u64 *ns, bool *has_point)
{
	struct text rest = text;
	unsigned int decimals = 0;
	u64 whole, fraction = 0, scale = 1;
	__uint128_t time;
	int exponent = 0;

	take_char(&rest, '+', '+');
	if (!starts_with_digit(&rest) && (text_length(rest) < 2 || *rest.start != '.'))
		return fault_of(text);
	whole = take_digits(&rest);

	*has_point = take_char(&rest, '.', ',');
	for (; *has_point && starts_with_digit(&rest); rest.start++) {
		if (decimals < MAX_DECIMALS) {
			fraction = fraction * 10 + (*rest.start - '0');
			scale *= 10;
			decimals++;
		}
	}
	if (take_char(&rest, 'e', 'E')) {
		if (!take_exponent(&rest, decimals, &exponent))
			return fault_of(text);
		*has_point = true;
	}
	if (text_length(rest))
		return fault_of(text);

	for (; exponent > 0; exponent--) {
		scale /= 10;
		whole = whole < U64_MAX / 10 ? whole * 10 + fraction / scale : U64_MAX;
		fraction %= scale;
	}
	time = (__uint128_t)whole * unit_ns;
	if (fraction)
		time += (__uint128_t)fraction * unit_ns / scale;
	for (; exponent < 0; exponent++)
		time /= 10;
	*ns = time > U64_MAX ? U64_MAX : time;
	return NULL;
}
