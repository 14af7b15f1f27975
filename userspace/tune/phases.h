/* SPDX-License-Identifier: GPL-2.0-only */
/* The ways in which a tenant has been seen to behave, and the size that each needed. */
#ifndef ACLB_TUNE_PHASES_H
#define ACLB_TUNE_PHASES_H

#include "base/portable.h"

#define MAX_PHASES	32

struct signature {
	double page_cache;	/* hit ratio */
	double slope;		/* the pool's hit ratio per byte */
};

struct phase {
	struct signature signature;
	double bytes;
	double basis;		/* what the curve asked for when @bytes was found */
	u64 seen;		/* the value of @changes when it last began */
};

/* It starts as zeroes.  Phase 0 stands in until one has been named. */
struct phases {
	unsigned int count;
	unsigned int current;
	u64 changes;
	struct phase list[1 + MAX_PHASES];
	struct signature stranger;	/* the last one, if it fitted no phase; else zeroes */
};

enum phase_match { SAME_PHASE, KNOWN_PHASE, NEW_PHASE, UNSURE_OF_PHASE };

/*
 * Makes the phase with @signature current.  A new one has no size yet.  @blur is the
 * uncertainty in the logarithm of the slope.
 */
enum phase_match phases_name(struct phases *phases, struct signature signature, double blur);

#endif /* ACLB_TUNE_PHASES_H */
