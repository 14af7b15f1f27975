/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which versions each sector may hold. Any thread may call these.
 *
 * The volumes lie end to end here, so that no sector of one can pass for another's.
 * A flush is given the sectors of its volume, and promises nothing of the others.
 *
 * Begin an operation before submitting it. End it only if it succeeded before
 * any cut; otherwise leave it to model_cut().
 */
#ifndef POWERCUT_MODEL_H
#define POWERCUT_MODEL_H

#include <stdbool.h>

#define MAX_IO_SECTORS	2048

enum op_kind { OP_WRITE, OP_FUA, OP_ZERO, OP_DISCARD, OP_FLUSH };

extern const char * const op_names[];

/* A set of versions; model.c explains the terms. */
struct view {
	unsigned int floor;
	unsigned int discard_floor;
	unsigned int pinned;
};

struct reading {
	const char *source;
	unsigned int first;
	unsigned int count;
	unsigned int began;
	struct view views[MAX_IO_SECTORS];
};

/* Starts with a device of zeroes. */
void model_reset(unsigned int sectors);

/* Returns the operation's number, which is also the version that a write writes. */
unsigned int model_begin(enum op_kind kind, unsigned int first, unsigned int count);
void model_end(unsigned int number);

/* Set the first three fields, then begin. The end fails the test if @data is wrong. */
void model_begin_read(struct reading *reading);
void model_end_read(const struct reading *reading, const void *data);

/* Call this once nothing is in flight any more. */
void model_cut(void);

#endif
