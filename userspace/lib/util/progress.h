/* SPDX-License-Identifier: GPL-2.0-only */
/* How far a long job is, and the time left, on standard error. */
#ifndef ACLB_LIB_UTIL_PROGRESS_H
#define ACLB_LIB_UTIL_PROGRESS_H

#include "cli.h"

/* Set @what, such as "Cleaning", and leave the rest 0. */
struct progress {
	const char *what;
	u64 most_bytes;
	double began;
	double shown;
};

/* Call it as often as is handy.  A terminal gets one line; a log gets a few. */
void progress_update(struct progress *progress, u64 bytes_left);

/* Make room for other output. */
void progress_end(struct progress *progress);

#endif /* ACLB_LIB_UTIL_PROGRESS_H */
