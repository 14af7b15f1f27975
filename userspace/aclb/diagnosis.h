/* SPDX-License-Identifier: GPL-2.0-only */
/* What is wrong with a pool or needs attention, and what to do about it. */
#ifndef ACLB_DIAGNOSIS_H
#define ACLB_DIAGNOSIS_H

#include "snapshot.h"

#define MAX_PROBLEMS	12

/* The gravest comes first.  A pool that is not healthy has at least one. */
struct diagnosis {
	unsigned int count;
	struct problem {
		char *what;	/* sentences, in ASCII */
		char *advice;	/* likewise; a command has a line of its own */
	} problems[MAX_PROBLEMS];
};

void diagnose(struct diagnosis *diagnosis, const struct pool_snapshot *pool);
void diagnosis_free(struct diagnosis *diagnosis);

#endif /* ACLB_DIAGNOSIS_H */
