/* SPDX-License-Identifier: GPL-2.0-only */
/* Telling other hosts of this one's load, far more often than the timer for the metrics does. */
#ifndef ACLB_TUNE_LOAD_FILE_H
#define ACLB_TUNE_LOAD_FILE_H

#include "lib/pool/snapshot.h"

/* It starts as zeroes. */
struct load_file {
	bool failing;		/* which has been said */
};

void load_file_write(struct load_file *file, const struct snapshot *snapshot);

#endif /* ACLB_TUNE_LOAD_FILE_H */
