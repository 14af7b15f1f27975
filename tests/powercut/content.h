/* SPDX-License-Identifier: GPL-2.0-only */
/* What is written: each sector names its position and its version. */
#ifndef POWERCUT_CONTENT_H
#define POWERCUT_CONTENT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#define SECTOR_BYTES	((size_t)512)
#define PAGE_SECTORS	8

/* Every other version is the number of the write that made it. */
#define VERSION_ZEROES	0
#define VERSION_FOREIGN	UINT_MAX

void content_fill(void *data, unsigned int sector, unsigned int version);
void content_spoil(void *data);
unsigned int content_version(const void *data, unsigned int sector);

/* Whether @data is what some write put in some sector. */
bool content_was_written(const void *data);

/* Says in words what @data is, wherever it belongs. */
void content_describe(const void *data, char *text, size_t size);

#endif
