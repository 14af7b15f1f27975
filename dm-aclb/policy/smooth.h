/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_POLICY_SMOOTH_H
#define ACLB_POLICY_SMOOTH_H

#include "../base/portable.h"

/*
 * One step of a moving average: the mean of @old and @new with these weights,
 * whose sum must fit in 32 bits and not be 0.  It rounds towards @new, so that
 * a steady input is reached exactly.
 */
static inline u64 aclb_smooth(u64 old, u32 old_weight, u64 new, u32 new_weight)
{
	u32 total = old_weight + new_weight;

	if (old > new)
		return new + mul_u64_u32_div(old - new, old_weight, total);
	return new - mul_u64_u32_div(new - old, old_weight, total);
}

#endif /* ACLB_POLICY_SMOOTH_H */
