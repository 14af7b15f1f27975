/* SPDX-License-Identifier: GPL-2.0-only */
/* Small files, as a whole. */
#ifndef ACLB_LIB_UTIL_FILE_H
#define ACLB_LIB_UTIL_FILE_H

#include <dirent.h>

#include "text_list.h"

/* For __cleanup(), on a descriptor that may be negative.  It leaves errno alone. */
void close_fd(int *fd);

/*
 * Give @path the contents @text, durably, so that a reader sees all of the old or
 * all of the new.  Anyone may read it.  On failure it only sets errno.
 */
bool replace_file(const char *path, const char *text);

/* Durably too.  It need not exist. */
bool remove_file(const char *path);

/* These five take the path as a format, and are quiet. */

/* A small file without its last newline, for free(); NULL if unreadable. */
PRINTF_LIKE(1) char *read_value(const char *format, ...);

/* The number in it, or -1. */
PRINTF_LIKE(1) double read_number(const char *format, ...);

PRINTF_LIKE(1) bool path_exists(const char *format, ...);

/* The paths that match a pattern of the shell's, which may have braces. */
PRINTF_LIKE(1) struct text_list glob_paths(const char *format, ...);

/* The names in a folder, each once, in the order of scandir()'s @compare. */
PRINTF_LIKE(2)
struct text_list list_folder(int (*compare)(const struct dirent **a, const struct dirent **b),
			     const char *format, ...);

/* The number after @key, as in /proc/meminfo, in @text, which may be NULL; or -1. */
double number_after(const char *text, const char *key);

#endif /* ACLB_LIB_UTIL_FILE_H */
