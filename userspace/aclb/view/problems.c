// SPDX-License-Identifier: GPL-2.0-only
/* Wording and printing them. */

#include <ctype.h>

#include "columns.h"
#include "problems.h"

void problems_add(struct problems *problems, char *what, char *advice)
{
	assert(problems->count < MAX_PROBLEMS);
	problems->list[problems->count++] = (struct problem){ what, advice };
}

static void print_wrapped(FILE *out, const char *margin, const char *text)
{
	const size_t room = PAGE_COLUMNS - strlen(margin);

	for (; *text; margin = "    ") {
		size_t length = strcspn(text, "\n");

		if (length > room) {
			const char *space = memrchr(text, ' ', room + 1);

			length = space ? (size_t)(space - text) : room;
		}
		fprintf(out, "%s%.*s\n", margin, (int)length, text);
		text += length;
		text += *text == ' ' || *text == '\n';
	}
}

void problems_print(const struct problems *problems, FILE *out)
{
	fflush(stdout);
	for (unsigned int i = 0; i < problems->count; i++) {
		fputc('\n', out);
		print_wrapped(out, "  ! ", problems->list[i].what);
		print_wrapped(out, "    ", problems->list[i].advice);
	}
}

void problems_free(struct problems *problems)
{
	for (unsigned int i = 0; i < problems->count; i++) {
		free(problems->list[i].what);
		free(problems->list[i].advice);
	}
	problems->count = 0;
}

bool name_members(struct member_names *names, u64 members)
{
	bool several = members & (members - 1);
	char *indexes = names->indexes, *subject = names->subject;

	names->is = several ? "are" : "is";
	names->has = several ? "have" : "has";
	subject += sprintf(subject, several ? "SSDs" : "SSD");
	for (u64 left = members; left; left &= left - 1) {
		unsigned int index = __ffs64(left);

		indexes += sprintf(indexes, " %u", index);
		subject += sprintf(subject, "%s %u", left == members ? "" : ",", index);
	}
	return members;
}

const char *name_for_shell(const char *name)
{
	for (const char *letter = name; *letter; letter++)
		if (!isascii(*letter) || (!isalnum(*letter) && !strchr("._-+", *letter)))
			return "NAME";
	return *name == '-' ? "NAME" : name;
}
