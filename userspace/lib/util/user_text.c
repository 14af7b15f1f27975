// SPDX-License-Identifier: GPL-2.0-only
/* Escaping, and widths on a terminal. */

#include <limits.h>
#include <wchar.h>

#include "user_text.h"

#define REPLACEMENT	"\xef\xbf\xbd"
#define ELLIPSIS	".."

/* The length of the character at @bytes, or 0 if it is not UTF-8. */
static size_t decode_utf8(const u8 *bytes, u32 *code)
{
	static const u32 least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = *bytes >= 0xf0 ? 4 : *bytes >= 0xe0 ? 3 : 2;

	*code = *bytes;
	if (*bytes < 0x80)
		return 1;
	if (*bytes < 0xc0 || *bytes > 0xf4)
		return 0;
	*code &= 0x7f >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

char *as_utf8(const char *bytes, bool keep_c0)
{
	char *text = allocate(strlen(bytes) * strlen(REPLACEMENT "ff") + 1), *out = text;

	while (*bytes) {
		u32 code;
		size_t length = decode_utf8((const u8 *)bytes, &code);

		if (!length || code == 0xfffd || (code < 0x20 && !keep_c0) ||
		    (code >= 0x7f && code < 0xa0)) {
			out += sprintf(out, REPLACEMENT "%02x", (u8)*bytes++);
		} else {
			out = mempcpy(out, bytes, length);
			bytes += length;
		}
	}
	return text;
}

struct glyph {
	char text[MB_LEN_MAX + 1];
	unsigned int columns;
};

/* The C library calls these printable, but they reorder the rest of a line. */
static bool sets_direction(wchar_t code)
{
	return code == 0x61c || code == 0x200e || code == 0x200f ||
	       (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

static struct glyph next_glyph(const char **bytes)
{
	struct glyph glyph = {};
	mbstate_t state = {};
	wchar_t code;
	size_t length = mbrtowc(&code, *bytes, strnlen(*bytes, MB_LEN_MAX), &state);

	if (length > MB_LEN_MAX || wcwidth(code) < 0 || sets_direction(code)) {
		glyph.columns = sprintf(glyph.text, "\\x%02x", (u8)(*bytes)[0]);
		length = 1;
	} else {
		memcpy(glyph.text, *bytes, length);
		glyph.columns = wcwidth(code);
	}
	*bytes += length;
	return glyph;
}

static unsigned int width_of(const char *bytes)
{
	unsigned int columns = 0;

	while (*bytes)
		columns += next_glyph(&bytes).columns;
	return columns;
}

/* As much of @bytes as takes no more than @columns. */
static void append(struct cell *cell, const char *bytes, unsigned int columns)
{
	size_t used = strlen(cell->text);

	while (*bytes) {
		struct glyph glyph = next_glyph(&bytes);

		if (glyph.columns > columns || used + strlen(glyph.text) >= sizeof(cell->text))
			return;
		used = stpcpy(cell->text + used, glyph.text) - cell->text;
		columns -= glyph.columns;
	}
}

struct cell clipped(const char *bytes, unsigned int columns)
{
	struct cell cell = {};

	append(&cell, bytes, columns);
	return cell;
}

struct cell fitted(const char *bytes, unsigned int columns)
{
	unsigned int rest = width_of(bytes), room;
	struct cell cell;

	if (rest <= columns || columns <= strlen(ELLIPSIS))
		return clipped(bytes, columns);
	cell = clipped(bytes, (columns - strlen(ELLIPSIS)) / 2);
	append(&cell, ELLIPSIS, columns);
	room = columns - width_of(cell.text);
	while (rest > room)
		rest -= next_glyph(&bytes).columns;
	append(&cell, bytes, room);
	return cell;
}

struct cell padded(const char *bytes, unsigned int columns)
{
	struct cell cell = fitted(bytes, columns);
	size_t used = strlen(cell.text);

	snprintf(cell.text + used, sizeof(cell.text) - used, "%*s",
		 (int)(columns - width_of(cell.text)), "");
	return cell;
}

char *unescaped(const char *text, u8 lowest)
{
	char *plain = allocate(strlen(text) + 1);

	for (char *out = plain; *text; out++) {
		bool escape = text[0] == '\\' && text[1] == 'x' && isxdigit((u8)text[2]) &&
			      isxdigit((u8)text[3]);
		long byte = escape ? strtol((char[]){ text[2], text[3], 0 }, NULL, 16) : -1;

		*out = (char)(byte >= lowest ? byte : *text);
		text += byte >= lowest ? 4 : 1;
	}
	return plain;
}
