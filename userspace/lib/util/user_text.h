/* SPDX-License-Identifier: GPL-2.0-only */
/* Names and paths may hold any bytes.  These make text of them. */
#ifndef ACLB_LIB_UTIL_USER_TEXT_H
#define ACLB_LIB_UTIL_USER_TEXT_H

#include "cli.h"

/*
 * Valid UTF-8, for free().  Each byte that is not, or is part of a control
 * character, becomes U+FFFD and two hex digits, so different names stay different.
 * @keep_c0 spares the controls below U+0020, for a format that can escape them.
 */
char *as_utf8(const char *bytes, bool keep_c0);

/* For free(), with the byte for each \xNN that is at least @lowest. */
char *unescaped(const char *text, u8 lowest);

struct cell {
	char text[1024];
};

/*
 * For a terminal in the current locale: what it cannot print becomes \xNN.  Text
 * wider than @columns loses its middle, since names tend to differ at the end.
 */
struct cell fitted(const char *bytes, unsigned int columns);

/* The same, with spaces up to @columns. */
struct cell padded(const char *bytes, unsigned int columns);

/* The same, but it is the end that is cut off. */
struct cell clipped(const char *bytes, unsigned int columns);

#endif /* ACLB_LIB_UTIL_USER_TEXT_H */
