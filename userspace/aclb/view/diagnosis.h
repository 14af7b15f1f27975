/* SPDX-License-Identifier: GPL-2.0-only */
/* What is wrong with a pool or needs attention, and what to do about it. */
#ifndef ACLB_VIEW_DIAGNOSIS_H
#define ACLB_VIEW_DIAGNOSIS_H

#include "lib/pool/snapshot.h"
#include "problems.h"

/* For problems_free().  The gravest comes first.  A pool that is not healthy has at least one. */
struct problems diagnose(const struct pool_snapshot *pool);

/* The part of that which is about its volumes. */
void diagnose_volumes(struct problems *problems, const struct pool_snapshot *pool);

#endif /* ACLB_VIEW_DIAGNOSIS_H */
