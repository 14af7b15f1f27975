/* SPDX-License-Identifier: GPL-2.0-only */
/* A short list of strings, which it owns.  It is empty when zeroed. */
#ifndef ACLB_LIB_UTIL_TEXT_LIST_H
#define ACLB_LIB_UTIL_TEXT_LIST_H

#include "cli.h"

struct text_list {
	char **texts;
	size_t count;
};

PRINTF_LIKE(2) void text_list_add(struct text_list *list, const char *format, ...);
bool text_list_has(const struct text_list *list, const char *text);
void text_list_clear(struct text_list *list);

#endif /* ACLB_LIB_UTIL_TEXT_LIST_H */
