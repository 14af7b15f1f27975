// SPDX-License-Identifier: GPL-2.0-only
/* There are no escapes, because systemd puts backslashes in the names of cgroups. */

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>

#include "ini.h"
#include "user_text.h"

/* Text that was pasted from a page, or joined from two files, has the odd ones. */
static const char *const spaces[] = {
	" ", "\t", "\f", "\u00a0", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff",
};

static const struct quotes {
	const char *open;
	const char *close;
} quotes[] = {
	{ "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" }, { "\u2018", "\u2019" },
};

/* By its byte order mark; NULL for UTF-8. */
static const char *wide_encoding(const char *bytes, size_t size)
{
	if (size >= 4 && (!memcmp(bytes, "\xff\xfe\0\0", 4) || !memcmp(bytes, "\0\0\xfe\xff", 4)))
		return "UTF-32";
	if (size >= 2 && (!memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2)))
		return "UTF-16";
	return NULL;
}

/* Moves @out past as much as could be converted. */
static bool convert(const char *encoding, const char *bytes, size_t size, char **out, size_t room)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	bool done;

	if ((intptr_t)converter == -1)
		return false;
	done = iconv(converter, (char **)&bytes, &size, out, &room) != (size_t)-1;
	iconv_close(converter);
	return done;
}

char *ini_decode(const char *bytes, size_t size, unsigned int *line, struct aclb_refusal *refusal)
{
	const char *encoding = wide_encoding(bytes, size), *in;
	char *text = allocate(2 * size + 1), *end = text, *out = text;
	bool whole = true;

	if (encoding)
		whole = convert(encoding, bytes, size, &end, 2 * size);
	else
		end = mempcpy(text, bytes, size);

	*line = 1;
	for (in = text; *in; in++) {
		if (in[0] == '\r' && in[1] == '\n')
			continue;
		*out = (char)(*in == '\r' ? '\n' : *in);
		*line += *out++ == '\n';
	}
	*out = '\0';
	if (in == end && whole)
		return text;
	if (in < end)
		snprintf(refusal->text, sizeof(refusal->text),
			 "there is a NUL byte: save it as UTF-8");
	else
		snprintf(refusal->text, sizeof(refusal->text), "this cannot be read as %s",
			 encoding);
	free(text);
	return NULL;
}

size_t spaces_at(const char *text)
{
	size_t length = 0, i = 0;

	while (i < ARRAY_SIZE(spaces)) {
		if (starts_with(text + length, spaces[i])) {
			length += strlen(spaces[i]);
			i = 0;
		} else {
			i++;
		}
	}
	return length;
}

static char *trim(char *text)
{
	char *end;

	text += spaces_at(text);
	for (end = text; end[spaces_at(end)];)
		end += spaces_at(end) + 1;
	*end = '\0';
	return text;
}

static const struct quotes *quotes_at(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++)
		if (starts_with(text, quotes[i].open))
			return &quotes[i];
	return NULL;
}

/* Just past the quote that closes the one at @text; NULL if either is missing. */
static char *past_quotes(char *text)
{
	const struct quotes *pair = quotes_at(text);
	char *close = pair ? strstr(text + strlen(pair->open), pair->close) : NULL;

	return close ? close + strlen(pair->close) : NULL;
}

char *unquote(char *text)
{
	const struct quotes *pair = quotes_at(text);
	char *end = past_quotes(text);

	if (!end || *end)
		return text;
	*(end - strlen(pair->close)) = '\0';
	return text + strlen(pair->open);
}

char *next_item(char **text)
{
	char *item = *text, *end;

	while (*item == ',' || spaces_at(item))
		item += *item == ',' ? 1 : spaces_at(item);
	if (!*item)
		return NULL;
	end = past_quotes(item) ?: item;
	while (*end && *end != ',' && !spaces_at(end))
		end++;
	*text = end + (*end == ',' ? 1 : spaces_at(end));
	*end = '\0';
	return unquote(item);
}

/* In the middle of a word, as in a path, a quote or a # is only a letter.  False if one is open. */
static bool cut_comment(char *text)
{
	bool section = text[spaces_at(text)] == '[', may_comment = true, may_quote = true;

	while (*text && !(may_comment && strchr("#;", *text))) {
		size_t gap = spaces_at(text);

		if (may_quote && quotes_at(text)) {
			text = past_quotes(text);
			if (!text)
				return false;
			may_comment = true;
			may_quote = false;
		} else {
			may_comment = gap || (section && *text == ']');
			may_quote = gap || strchr("=:,", *text);
			text += gap ?: 1;
		}
	}
	*text = '\0';
	return true;
}

static bool check_letters(const char *text, struct aclb_refusal *refusal)
{
	char *valid __autofree = as_utf8(text, true);

	for (const char *letter = text; *letter; letter++)
		if (iscntrl((u8)*letter) && !spaces_at(letter))
			return refuse(refusal, "there is a control character, 0x%02x", *letter);
	return !strcmp(valid, text) ||
	       refuse(refusal, "this is not UTF-8 text: save the file as UTF-8");
}

/* "Hit-Ratio" is hit_ratio. */
static char *fold(char *word)
{
	for (char *letter = word; *letter; letter++)
		*letter = (char)(*letter == '-' || *letter == ' ' ? '_' : tolower((u8)*letter));
	return word;
}

static bool split_section(char *text, bool strict, struct ini_line *line,
			  struct aclb_refusal *refusal)
{
	char *end = strict ? text + strlen(text) - 1 : strchrnul(text, ']');

	if (*end != ']')
		return refuse(refusal, "a section's line must end with ]");
	*end = '\0';
	text = trim(text + 1);
	for (end = text; *end && !spaces_at(end);)
		end++;
	line->kind = LINE_SECTION;
	line->text = end + spaces_at(end);
	*end = '\0';
	line->word = fold(text);
	return true;
}

bool ini_split(char *text, bool strict, struct ini_line *line, struct aclb_refusal *refusal)
{
	char *sign;

	*line = (struct ini_line){ .kind = LINE_BLANK };
	if (!cut_comment(text) && strict)
		return refuse(refusal, "a quote is not closed");
	if (strict && !check_letters(text, refusal))
		return false;
	text = trim(text);
	if (!*text)
		return true;
	if (*text == '[')
		return split_section(text, strict, line, refusal);
	sign = strpbrk(text, "=:");
	if (!sign || (strict && sign == text))
		return refuse(refusal, "expected 'key = value' or '[section]', not '%.60s'", text);
	*sign = '\0';
	*line = (struct ini_line){ LINE_KEY, fold(unquote(trim(text))), trim(sign + 1) };
	return true;
}
