// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "trace/bytes.h"
#include "trace/say.h"

#define READ_BYTES	(1 << 16)

int bytes_open(struct bytes *bytes, const char *path)
{
	bool is_stdin = !strcmp(path, "-");
	int fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	struct stat status;

	bytes->path = path;
	if (fd < 0)
		return trace_say(path, 0, "%s", strerror(errno));
	bytes->file = trace_need(gzdopen(fd, "r"));
	gzbuffer(bytes->file, READ_BYTES);
	if (fstat(fd, &status))
		return trace_say(path, 0, "%s", strerror(errno));
	if (S_ISDIR(status.st_mode))
		return trace_say(path, 0, "this is a directory; name the trace files in it");
	if (S_ISREG(status.st_mode) && !is_stdin)
		bytes->total = status.st_size;
	return 0;
}

ssize_t bytes_read(struct bytes *bytes, void *to, size_t size)
{
	int got = gzread(bytes->file, to, size), error;

	gzerror(bytes->file, &error);
	if (error == Z_ERRNO)
		return trace_say(bytes->path, 0, "%s", strerror(errno));
	if (error == Z_BUF_ERROR)
		return trace_say(bytes->path, 0, "the gzip data ends early; the file is truncated");
	if (error != Z_OK)
		return trace_say(bytes->path, 0, "the gzip data is damaged");
	bytes->done = bytes->total ? (u64)gzoffset(bytes->file) : bytes->done + got;
	/* zlib takes a damaged header of a later part for the end. */
	if ((size_t)got < size && bytes->done < bytes->total && !gzdirect(bytes->file))
		return trace_say(bytes->path, 0, "the gzip data is followed by something else");
	return got;
}

void bytes_close(struct bytes *bytes)
{
	if (bytes->file)
		gzclose(bytes->file);
}
