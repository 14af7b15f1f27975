// SPDX-License-Identifier: GPL-2.0-only
/* A file is replaced by writing beside it and renaming. */

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"

static bool sync_folder(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	bool done = fd >= 0 && !fsync(fd);

	if (fd >= 0)
		close(fd);
	return done;
}

bool replace_file(const char *path, const char *text)
{
	char *temporary = text_of("%s.XXXXXX", path);
	int fd = mkostemp(temporary, O_CLOEXEC), error;
	bool done;

	done = fd >= 0 && !fchmod(fd, 0644) && dprintf(fd, "%s", text) >= 0 && !fsync(fd) &&
	       !rename(temporary, path);
	error = errno;
	if (fd >= 0 && !done)
		unlink(temporary);
	if (fd >= 0)
		close(fd);
	errno = error;
	done = done && sync_folder(temporary);
	free(temporary);
	return done;
}

bool remove_file(const char *path)
{
	char *copy = text_of("%s", path);
	bool done = access(path, F_OK) || (!unlink(path) && sync_folder(copy));

	free(copy);
	return done;
}

char *read_value(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char value[4096];
	ssize_t length;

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
