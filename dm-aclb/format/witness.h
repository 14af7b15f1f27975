/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A member that fails is not told, so after a crash it cannot know whether the pool went on
 * without it.  The witness can: it is a page on another device, with a number that changes
 * before the pool goes on without a member.  The superblocks of the others have the new one.
 */
#ifndef ACLB_FORMAT_WITNESS_H
#define ACLB_FORMAT_WITNESS_H

#include "super.h"

/* Both are of ACLB_PAGE_BYTES.  A @number of 0 vouches for nobody. */
void aclb_witness_encode(void *page, const u8 *pool_uuid, u64 number);

/* Returns false if it is neither blank nor this pool's.  A blank one has the number 0. */
bool aclb_witness_decode(const void *page, const u8 *pool_uuid, u64 *number);

/* Whether the pool has never gone on without the member that has @super. */
static inline bool aclb_witness_vouches(u64 number, const struct aclb_super *super)
{
	return number && number == super->witnessed;
}

#endif /* ACLB_FORMAT_WITNESS_H */
