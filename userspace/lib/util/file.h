/* SPDX-License-Identifier: GPL-2.0-only */
/* Small files, as a whole. */
#ifndef ACLB_LIB_UTIL_FILE_H
#define ACLB_LIB_UTIL_FILE_H

#include "cli.h"

/*
 * Give @path the contents @text, durably, so that a reader sees all of the old or
 * all of the new.  Anyone may read it.  On failure it only sets errno.
 */
bool replace_file(const char *path, const char *text);

/* Durably too.  It need not exist. */
bool remove_file(const char *path);

/* A small file without its last newline, for free(); quietly NULL if unreadable. */
char *read_value(const char *path);

#endif /* ACLB_LIB_UTIL_FILE_H */
