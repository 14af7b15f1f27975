/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * INI files as text: their encoding, lines, comments, spaces and quotes.  inih
 * will not do, since it cuts long lines and section names short without a word.
 */
#ifndef ACLB_LIB_UTIL_INI_H
#define ACLB_LIB_UTIL_INI_H

#include "base/refusal.h"
#include "cli.h"

/* Fills in @refusal, and is false. */
#define refuse(refusal, ...)	aclb_refuse(refusal, false, __VA_ARGS__)

/* "[word text]" or "word = text".  Both point into the file's text. */
struct ini_line {
	enum { LINE_BLANK, LINE_SECTION, LINE_KEY } kind;
	char *word;		/* in lower case */
	char *text;		/* trimmed, but with its quotes */
};

/* UTF-8 with only \n between lines, for free().  If NULL, the cause is in @line. */
char *ini_decode(const char *bytes, size_t size, unsigned int *line, struct aclb_refusal *refusal);

/*
 * These three change @text.  Unless @strict, a line may have any bytes, a quote that is
 * not closed, an empty key, or more after a section's name.
 */
bool ini_split(char *text, bool strict, struct ini_line *line, struct aclb_refusal *refusal);
char *unquote(char *text);

/* The next item of a list with commas or spaces, unquoted; NULL at the end. */
char *next_item(char **text);

/* How many bytes of white space @text begins with. */
size_t spaces_at(const char *text);

#endif /* ACLB_LIB_UTIL_INI_H */
