// SPDX-License-Identifier: GPL-2.0-only
/* The lists are short, so they grow by one and are searched in order. */

#include "text_list.h"

void text_list_add(struct text_list *list, const char *format, ...)
{
	char **texts = reallocarray(list->texts, list->count + 1, sizeof(*texts));
	va_list args;

	if (!texts)
		die("out of memory");
	list->texts = texts;
	va_start(args, format);
	texts[list->count++] = text_of_list(format, args);
	va_end(args);
}

bool text_list_has(const struct text_list *list, const char *text)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->texts[i], text))
			return true;
	return false;
}

void text_list_clear(struct text_list *list)
{
	while (list->count)
		free(list->texts[--list->count]);
	free(list->texts);
	list->texts = NULL;
}
