// SPDX-License-Identifier: GPL-2.0-only
/* A file is replaced by writing beside it and renaming. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"

/* Print the caller's arguments from @format on into the array @path. */
#define format_path(path, format) do {			\
	va_list args;					\
							\
	va_start(args, format);				\
	vsnprintf(path, sizeof(path), format, args);	\
	va_end(args);					\
} while (0)

void close_fd(int *fd)
{
	int error = errno;

	if (*fd >= 0)
		close(*fd);
	errno = error;
}

static bool sync_folder(char *path)
{
	int fd __cleanup(close_fd) = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd >= 0 && !fsync(fd);
}

bool replace_file(const char *path, const char *text)
{
	char *temporary __autofree = text_of("%s.XXXXXX", path);
	int fd __cleanup(close_fd) = mkostemp(temporary, O_CLOEXEC), error;

	if (fd < 0)
		return false;
	if (!fchmod(fd, 0644) && dprintf(fd, "%s", text) >= 0 && !fsync(fd) &&
	    !rename(temporary, path))
		return sync_folder(temporary);
	error = errno;
	unlink(temporary);
	errno = error;
	return false;
}

bool remove_file(const char *path)
{
	char *copy __autofree = text_of("%s", path);

	return access(path, F_OK) || (!unlink(path) && sync_folder(copy));
}

/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): format_path() starts it */
char *read_value(const char *format, ...)
{
	char path[PATH_MAX], value[4096];
	ssize_t length;
	int fd;

	format_path(path, format);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return NULL;
	length = read(fd, value, sizeof(value));
	close(fd);
	if (length < 0)
		return NULL;
	if (length && value[length - 1] == '\n')
		length--;
	return text_of("%.*s", (int)length, value);
}

double read_number(const char *format, ...)
{
	char path[PATH_MAX], *value __autofree = NULL;

	format_path(path, format);
	value = read_value("%s", path);
	return number_after(value, "");
}

bool path_exists(const char *format, ...)
{
	char path[PATH_MAX];

	format_path(path, format);
	return !access(path, F_OK);
}

struct text_list glob_paths(const char *format, ...)
{
	struct text_list paths = {};
	char pattern[PATH_MAX];
	glob_t found;

	format_path(pattern, format);
	if (glob(pattern, GLOB_BRACE, NULL, &found))
		return paths;
	for (size_t i = 0; i < found.gl_pathc; i++)
		text_list_add(&paths, "%s", found.gl_pathv[i]);
	globfree(&found);
	return paths;
}

struct text_list list_folder(int (*compare)(const struct dirent **a, const struct dirent **b),
			     const char *format, ...)
{
	struct dirent **entries __autofree = NULL;
	struct text_list names = {};
	char path[PATH_MAX];
	int count;

	format_path(path, format);
	count = scandir(path, &entries, NULL, compare);
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;

		/* One that is made again during the listing may be in it twice. */
		if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 &&
		    !text_list_has(&names, name))
			text_list_add(&names, "%s", name);
		free(entries[i]);
	}
	return names;
}

/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

double number_after(const char *text, const char *key)
{
	const char *found = text ? strstr(text, key) : NULL;

	return found ? strtod(found + strlen(key), NULL) : -1;
}
