// SPDX-License-Identifier: GPL-2.0-only
/* The lists are short, so they grow by one and are searched in order. */

#include "text_list.h"

void text_list_take(struct text_list *list, char *text)
{
	list->texts = grown(list->texts, list->count, sizeof(*list->texts));
	list->texts[list->count++] = text;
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
