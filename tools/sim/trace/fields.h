/* SPDX-License-Identifier: GPL-2.0-only */
/* The fields of a line, and the numbers in them. */
#ifndef SIM_FIELDS_H
#define SIM_FIELDS_H

#include "base/portable.h"

#define MAX_FIELDS	24
#define SEPARATORS	",;\t| "

struct text {
	const char *start, *end;
};

struct fields {
	unsigned int nr;	/* up to the last that is not empty */
	unsigned int nr_all;
	struct text field[MAX_FIELDS];
};

static inline size_t text_length(struct text text)
{
	return text.end - text.start;
}

/* @word is in lower case; @text may be in any. */
static inline bool text_is(struct text text, const char *word)
{
	for (; text.start < text.end; text.start++, word++) {
		char c = *text.start;

		if (!*word || (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) != *word)
			return false;
	}
	return !*word;
}

/* Is @text one of @words, which spaces separate? */
bool text_among(struct text text, const char *words);

/* Takes off blanks and quotes.  A @separator of ' ' stands for any run of blanks. */
void fields_split(struct text line, char separator, struct fields *fields);

/* Is it a number with thousands separators? */
bool text_is_grouped(struct text text);
#define GROUPED_FAULT	"has thousands separators; save the file without them"

/* These return NULL, or what is wrong with @text. */
const char *text_to_whole(struct text text, u64 *value);
/* A time too large for 64 bits becomes U64_MAX. */
const char *text_to_time(struct text text, u64 unit_ns, u64 *ns, bool *has_point);

#endif /* SIM_FIELDS_H */
