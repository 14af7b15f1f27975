/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Direct I/O that keeps the model informed. An error while power is on fails
 * the test; the functions return false once power is off.
 */
#ifndef POWERCUT_IO_H
#define POWERCUT_IO_H

#include <linux/aio_abi.h>

#include "model.h"

/* A volume, as a range of the model's sectors. */
struct span {
	unsigned int first;
	unsigned int sectors;
	bool discards;
	int fd;			/* -1 while it is out of reach */
};

/* What one thread needs to do I/O. */
struct io {
	const struct span *span;
	char *data;		/* within the buffer; what the last read returned */
	char *buffer;
	aio_context_t aio;
	struct reading reading;
};

/* Never undone: destroying an AIO context takes longer than most steps of the test. */
void io_init(struct io *io);

/* @first counts from the start of the span. @source names the device in a report. */
bool io_read(struct io *io, const char *source, unsigned int first, unsigned int count);
bool io_change(struct io *io, enum op_kind kind, unsigned int first, unsigned int count);
bool io_flush(struct io *io);

#endif
