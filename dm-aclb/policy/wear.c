// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SSD writes more to its flash than it is given, because it must move live
 * data out of a block before erasing it.  Data written in sequence is mostly
 * overwritten together and leaves little to move, so the amplification is
 * modelled as a straight line in the share of a stream's requests that are
 * random:
 *
 *	wear = bytes * (wa_base + wa_random * random share)
 *
 * The defaults are for an SSD that takes discards, and so has slack.
 */
#include "wear.h"

#define GB			1000000000ULL
#define MAX_ENDURANCE_GB	1000000000ULL

/* A common rating for TLC drives, so a cautious one for most others. */
#define ASSUMED_DRIVE_WRITES	600

/* Leaves room for the greatest amplification. */
#define MAX_BYTES		BIT_ULL(56)

u64 aclb_wear_bytes(const struct aclb_member_params *member, u64 bytes,
		    u32 random_share)
{
	u32 amplification = member->wa_base +
			    member->wa_random * random_share / ACLB_MILLI;

	return mul_u64_u32_div(min(bytes, MAX_BYTES), amplification, ACLB_MILLI);
}

u64 aclb_endurance_bytes(const struct aclb_member_params *member,
			 u64 size_bytes)
{
	u32 rated_gb = READ_ONCE(member->endurance_gb);

	if (rated_gb)
		return rated_gb * GB;
	size_bytes = min(size_bytes, MAX_ENDURANCE_GB * GB / ASSUMED_DRIVE_WRITES);
	return max(size_bytes * ASSUMED_DRIVE_WRITES, GB);
}
