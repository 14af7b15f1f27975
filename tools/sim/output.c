// SPDX-License-Identifier: GPL-2.0-only
/* A trace may be the only copy, and a run may take an hour: neither must be lost. */

#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/util/file.h"
#include "lib/util/user_text.h"
#include "output.h"

#define PATH_COLUMNS	200

static noreturn void cannot_write(const char *path, int error)
{
	die("cannot write %s: %s", fitted(path, PATH_COLUMNS).text, strerror(error));
}

static bool is_same_file(const struct stat *output, const char *trace)
{
	struct stat input;

	if (!strcmp(trace, "-") ? fstat(STDIN_FILENO, &input) : stat(trace, &input))
		return false;
	return input.st_dev == output->st_dev && input.st_ino == output->st_ino;
}

void output_check(const char *path, char *const *traces, unsigned int nr_traces)
{
	struct stat status;

	if (stat(path, &status)) {
		char *copy __autofree = text_of("%s", path);

		if (errno != ENOENT || access(dirname(copy), W_OK | X_OK))
			cannot_write(path, errno);
		return;
	}
	for (unsigned int i = 0; i < nr_traces; i++)
		if (is_same_file(&status, traces[i]))
			usage_error("%s is a trace, and would be overwritten",
				    fitted(path, PATH_COLUMNS).text);
	if (S_ISBLK(status.st_mode))
		usage_error("%s is a block device", fitted(path, PATH_COLUMNS).text);
	if (S_ISDIR(status.st_mode))
		cannot_write(path, EISDIR);
	if (access(path, W_OK))
		cannot_write(path, errno);
}

void output_write(const char *path, const char *text)
{
	struct stat status;
	FILE *file;

	if (lstat(path, &status) || S_ISREG(status.st_mode)) {
		if (!replace_file(path, text))
			cannot_write(path, errno);
		return;
	}
	/* A rename would replace the link, pipe or device itself. */
	file = fopen(path, "we");
	if (!file || fputs(text, file) < 0 || fclose(file))
		cannot_write(path, errno);
}

int output_close(void)
{
	if (fflush(stdout) || ferror(stdout))
		cannot_write("to standard output", errno);
	return EXIT_SUCCESS;
}
