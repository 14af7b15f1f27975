/* SPDX-License-Identifier: GPL-2.0-only */
/* The bytes of a file or a pipe, unpacked if they are gzipped. */
#ifndef SIM_BYTES_H
#define SIM_BYTES_H

#include <sys/types.h>

#include "base/portable.h"

struct bytes {
	const char *path;
	void *file;		/* zlib's, which passes plain files through */
	u64 done, total;	/* as stored; a pipe's total is 0, and it is counted unpacked */
};

/* Call bytes_close() even if this fails. */
int bytes_open(struct bytes *bytes, const char *path);
/* Returns less than @size only at the end, or -1. */
ssize_t bytes_read(struct bytes *bytes, void *to, size_t size);
void bytes_close(struct bytes *bytes);

#endif /* SIM_BYTES_H */
