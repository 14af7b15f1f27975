/* SPDX-License-Identifier: GPL-2.0-only */
/* A short list of strings, which it owns.  It is empty when zeroed. */
#ifndef ACLB_LIB_UTIL_TEXT_LIST_H
#define ACLB_LIB_UTIL_TEXT_LIST_H

#include "cli.h"

struct text_list {
	char **texts;
	size_t count;
};

#define text_list_add(list, ...)	text_list_take(list, text_of(__VA_ARGS__))

void text_list_take(struct text_list *list, char *text);
bool text_list_has(const struct text_list *list, const char *text);
void text_list_clear(struct text_list *list);

#endif /* ACLB_LIB_UTIL_TEXT_LIST_H */
