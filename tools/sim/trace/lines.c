// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "trace/format.h"
#include "trace/lines.h"

#define READ_BYTES	(1 << 16)
#define BYTE_ORDER_MARK	0xfeff
#define NO_BREAK_SPACE	0xa0
#define DOS_END_OF_FILE	0x1a
#define SNIFF_BYTES	512
#define MAX_WIDTH	4

static const struct {
	size_t offset;
	const char *magic, *advice;
} binaries[] = {
	{ 0, "\x07tae", "blktrace's binary output; run blkparse on it, and give its text" },
	{ 0, "eat\x07", "blktrace's binary output; run blkparse on it, and give its text" },
	{ 0, "\x28\xb5\x2f\xfd", "packed with zstd; pipe it through zstdcat" },
	{ 0, "\xfd\x37zXZ", "packed with xz; pipe it through xzcat" },
	{ 4, "1AY&SY", "packed with bzip2; pipe it through bzcat" },
	{ 0, "\x1f\x8b", "gzipped twice; pipe it through zcat" },
	{ 0, "PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV" },
	{ 257, "ustar", "a tar archive; unpack it, or pipe it through tar -xO" },
};

static int bytes_open(struct bytes *bytes, const char *path)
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

/* Returns less than @size only at the end, or -1. */
static ssize_t bytes_read(struct bytes *bytes, void *to, size_t size)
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

static const char *binary_kind(const char *data, size_t size)
{
	for (size_t i = 0; i < ARRAY_SIZE(binaries); i++) {
		size_t length = strlen(binaries[i].magic);

		if (size >= binaries[i].offset + length &&
		    !memcmp(data + binaries[i].offset, binaries[i].magic, length))
			return binaries[i].advice;
	}
	return NULL;
}

/* A trace is nearly all ASCII, so the zero bytes show UTF-16 and UTF-32 even with no mark. */
static void find_encoding(struct lines *lines, size_t size)
{
	size_t zeroes[MAX_WIDTH] = {}, most;

	size = min_t(size_t, size, 16 * SNIFF_BYTES);
	most = size / MAX_WIDTH / 2;
	for (size_t i = 0; i < size; i++)
		zeroes[i % MAX_WIDTH] += !lines->buffer[i];
	lines->big_endian = zeroes[0] > most;
	if (zeroes[1] > most && zeroes[2] > most)
		lines->width = 4;
	else
		lines->width = zeroes[1] > most || zeroes[2] > most ? 2 : 1;
}

/* Every field that matters is ASCII, so any other character may be lost. */
static size_t narrow(const struct lines *lines, char *data, size_t size)
{
	unsigned int width = lines->width;

	for (size_t i = 0; i < size / width; i++) {
		u32 code = 0;

		for (unsigned int k = 0; k < width; k++)
			code = code << 8 |
			       (u8)data[i * width + (lines->big_endian ? k : width - 1 - k)];
		if (code == BYTE_ORDER_MARK || code == NO_BREAK_SPACE)
			code = ' ';
		data[i] = code < 0x80 ? code : '?';
	}
	return size / width;
}

/* A CR ends the line, and the LF after it becomes a blank at the start of the next. */
static void unify_line_ends(struct lines *lines, char *data, size_t size)
{
	char *end = data + size;

	if (size && lines->after_cr && *data == '\n')
		*data = ' ';
	lines->after_cr = size && end[-1] == '\r';
	for (char *cr = memchr(data, '\r', size); cr; cr = memchr(cr, '\r', end - cr)) {
		*cr++ = '\n';
		if (cr < end && *cr == '\n')
			*cr = ' ';
	}
}

static int refill(struct lines *lines)
{
	size_t kept = text_length(lines->unread);
	size_t room = (sizeof(lines->buffer) - kept) / MAX_WIDTH * MAX_WIDTH;
	char *fresh = lines->buffer + kept;
	ssize_t size;

	if (!room)
		return trace_say(lines->bytes.path, lines->number + 1,
				 "the line is longer than %zu KiB", sizeof(lines->buffer) >> 10);
	memmove(lines->buffer, lines->unread.start, kept);
	size = bytes_read(&lines->bytes, fresh, room);
	if (size < 0)
		return -1;
	lines->ended = (size_t)size < room;

	if (!lines->width) {
		const char *kind = binary_kind(fresh, size);

		if (kind)
			return trace_say(lines->bytes.path, 0, "this is %s", kind);
		find_encoding(lines, size);
	}
	if (lines->width > 1)
		size = narrow(lines, fresh, size);
	if (lines->ended && size && fresh[size - 1] == DOS_END_OF_FILE)
		size--;
	unify_line_ends(lines, fresh, size);
	lines->unread = (struct text){ lines->buffer, fresh + size };
	return 0;
}

int lines_open(struct lines *lines, const char *path)
{
	size_t size, controls = 0;

	lines->unread = (struct text){ lines->buffer, lines->buffer };
	if (bytes_open(&lines->bytes, path) || refill(lines))
		return -1;

	size = min_t(size_t, text_length(lines->unread), SNIFF_BYTES);
	if (!size)
		return trace_say(path, 0, "the file is empty");
	for (size_t i = 0; i < size; i++)
		controls += iscntrl((u8)lines->buffer[i]) && !isspace((u8)lines->buffer[i]);
	if (controls > size / 16)
		return trace_say(path, 0, "this is a binary file, and traces are read as text");
	return 0;
}

bool lines_take(struct text *text, struct text *line)
{
	const char *end = memchr(text->start, '\n', text_length(*text));

	if (!text_length(*text))
		return false;
	*line = (struct text){ text->start, end ? end : text->end };
	text->start = end ? end + 1 : text->end;
	/* On any line, since files are joined with cat. */
	while (text_length(*line) && *line->start == ' ')
		line->start++;
	while (text_length(*line) >= 3 && !memcmp(line->start, "\xef\xbb\xbf", 3))
		line->start += 3;
	return true;
}

int lines_next(struct lines *lines, struct text *line)
{
	for (;;) {
		struct text rest = lines->unread;
		bool found = lines_take(&rest, line);

		lines->unfinished = !found || line->end == rest.end;
		if (!lines->unfinished || lines->ended) {
			lines->unread = rest;
			lines->number += found;
			return found;
		}
		if (refill(lines))
			return -1;
	}
}

struct text lines_head(const struct lines *lines)
{
	/* As much as the widest encoding holds, so that every encoding shows the same. */
	size_t size = min(text_length(lines->unread), sizeof(lines->buffer) / MAX_WIDTH);
	struct text head = { lines->buffer, lines->buffer + size };
	const char *last = memrchr(head.start, '\n', size);

	if (last && (!lines->ended || head.end != lines->unread.end))
		head.end = last;
	return head;
}

void lines_close(struct lines *lines)
{
	if (lines->bytes.file)
		gzclose(lines->bytes.file);
}
