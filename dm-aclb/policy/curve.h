/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How often a tenant would miss, for each size of cache that it might have.  The
 * model is described in curve.c.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_CURVE_H
#define ACLB_POLICY_CURVE_H

#include "params.h"

#define ACLB_CURVE_DEPTH	1024U
#define ACLB_CURVE_POINTS	64U

struct aclb_curve {
	u32 span;		/* blocks that a full stack stands for */
	u32 threshold;		/* of the hashes that are sampled */
	u32 depth;
	u64 reads[ACLB_CURVE_POINTS];	/* by the last point at which they missed */
	u32 stack[ACLB_CURVE_DEPTH];	/* most recent first */
};

/* For sizes up to the pool's @slots. */
void aclb_curve_init(struct aclb_curve *curve, u32 slots);

/* Whether a use of @block is to be noted.  Needs no serialising. */
bool aclb_curve_wants(const struct aclb_curve *curve, u64 block);

/* The caller serialises this. */
void aclb_curve_note(struct aclb_curve *curve, u64 block, bool read);

/* The size at @point, and the reads that would have missed with it so far. */
u64 aclb_curve_blocks(const struct aclb_curve *curve, unsigned int point);
u64 aclb_curve_misses(const struct aclb_curve *curve, unsigned int point);

#endif /* ACLB_POLICY_CURVE_H */
