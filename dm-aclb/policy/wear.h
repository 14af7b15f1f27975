/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How much of a member's life a write uses.  The model is described in wear.c.
 */
#ifndef ACLB_POLICY_WEAR_H
#define ACLB_POLICY_WEAR_H

#include "params.h"

/*
 * The wear, in bytes, from writing @bytes for a stream whose random share is
 * @random_share thousandths.  The caller keeps each member's lifetime total.
 */
u64 aclb_wear_bytes(const struct aclb_member_params *member, u64 bytes,
		    u32 random_share);

/* The wear that a member of @size_bytes is good for.  Never 0. */
u64 aclb_endurance_bytes(const struct aclb_member_params *member,
			 u64 size_bytes);

#endif /* ACLB_POLICY_WEAR_H */
