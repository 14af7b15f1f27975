/* SPDX-License-Identifier: GPL-2.0-only */
/* The lines of a text file, whatever its encoding and its line ends. */
#ifndef SIM_LINES_H
#define SIM_LINES_H

#include "trace/fields.h"

/* The bytes of a file or a pipe, unpacked if they are gzipped. */
struct bytes {
	const char *path;
	void *file;		/* zlib's, which passes plain files through */
	u64 done, total;	/* as stored; a pipe's total is 0, and it is counted unpacked */
};

struct lines {
	struct bytes bytes;
	u64 number;		/* of the last line returned */
	bool unfinished;	/* that line had no line end */
	unsigned int width;	/* bytes to a character */
	bool big_endian, after_cr, ended;
	struct text unread;
	char buffer[1 << 18];
};

/* Call lines_close() even if this fails. */
int lines_open(struct lines *lines, const char *path);
/* Returns 1 with a line that lasts until the next call, 0 at the end, or -1. */
int lines_next(struct lines *lines, struct text *line);
void lines_close(struct lines *lines);

/* The first few thousand lines, without using them up.  Only before lines_next(). */
struct text lines_head(const struct lines *lines);
/* Moves the first line of @text to @line.  Returns false if @text is empty. */
bool lines_take(struct text *text, struct text *line);

#endif /* SIM_LINES_H */
