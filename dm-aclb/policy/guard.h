/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether moves are worth making.  Private to rebalancing; guard.c has the model. */
#ifndef ACLB_POLICY_GUARD_H
#define ACLB_POLICY_GUARD_H

#include "rebalance.h"

/* What each interval gains when a forecast @load goes down a @gap of levels. */
u64 aclb_guard_gain(const struct aclb_params *params, u64 load, s64 gap);

bool aclb_guard_pays(const struct aclb_rebalance_plan *rb, const struct aclb_params *params,
		     u64 gain, u32 moves);

#endif /* ACLB_POLICY_GUARD_H */
