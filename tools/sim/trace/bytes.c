// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "trace/bytes.h"
#include "trace/say.h"

#define GZIP_WINDOW	(MAX_WBITS + 16)

/* Fills the buffer, since a pipe may deliver even the magic number in pieces. */
static int refill(struct bytes *bytes)
{
	size_t filled = 0;

	while (!bytes->ended && filled < sizeof(bytes->stored)) {
		ssize_t got = read(bytes->fd, bytes->stored + filled,
				   sizeof(bytes->stored) - filled);

		if (got < 0 && errno == EINTR)
			continue;
		if (got < 0)
			return trace_say(bytes->path, 0, "%s", strerror(errno));
		bytes->ended = !got;
		filled += got;
	}
	bytes->done += filled;
	bytes->stream.next_in = bytes->stored;
	bytes->stream.avail_in = filled;
	return 0;
}

int bytes_open(struct bytes *bytes, const char *path)
{
	bool is_stdin = !strcmp(path, "-");
	struct stat status;

	bytes->path = path;
	bytes->fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	if (bytes->fd < 0 || fstat(bytes->fd, &status))
		return trace_say(path, 0, "%s", strerror(errno));
	if (S_ISDIR(status.st_mode))
		return trace_say(path, 0, "this is a directory; name the trace files in it");
	if (S_ISREG(status.st_mode) && !is_stdin)
		bytes->total = status.st_size;
	if (refill(bytes))
		return -1;

	bytes->gzipped = bytes->stream.avail_in >= 2 && !memcmp(bytes->stored, "\x1f\x8b", 2);
	if (bytes->gzipped && inflateInit2(&bytes->stream, GZIP_WINDOW) != Z_OK)
		return trace_say(path, 0, "zlib cannot start");
	return 0;
}

static int unpack(struct bytes *bytes)
{
	z_stream *stream = &bytes->stream;
	int result;

	/* Tapes and some archivers pad a file with zeroes. */
	if (!bytes->in_member && !*stream->next_in) {
		stream->next_in++;
		stream->avail_in--;
		return 0;
	}
	result = inflate(stream, Z_NO_FLUSH);
	if (result == Z_BUF_ERROR)
		return trace_say(bytes->path, 0, "the gzip data ends early; the file is truncated");
	if (result != Z_OK && result != Z_STREAM_END)
		return trace_say(bytes->path, 0, "the gzip data is damaged: %s",
				 stream->msg ? stream->msg : zError(result));
	bytes->in_member = result == Z_OK;
	if (!bytes->in_member)
		inflateReset(stream);
	return 0;
}

static void copy(z_stream *stream)
{
	size_t size = min(stream->avail_in, stream->avail_out);

	stream->next_out = mempcpy(stream->next_out, stream->next_in, size);
	stream->avail_out -= size;
	stream->next_in += size;
	stream->avail_in -= size;
}

ssize_t bytes_read(struct bytes *bytes, void *to, size_t size)
{
	z_stream *stream = &bytes->stream;

	stream->next_out = to;
	stream->avail_out = size;
	while (stream->avail_out) {
		if (!stream->avail_in && refill(bytes))
			return -1;
		if (!stream->avail_in && !bytes->in_member)
			break;
		if (!bytes->gzipped)
			copy(stream);
		else if (unpack(bytes))
			return -1;
	}
	return size - stream->avail_out;
}

void bytes_close(struct bytes *bytes)
{
	if (bytes->gzipped)
		inflateEnd(&bytes->stream);
	if (bytes->fd >= 0)
		close(bytes->fd);
}
