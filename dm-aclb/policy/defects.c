// SPDX-License-Identifier: GPL-2.0-only
/* A new defect takes the entry that expires first. */

#include "defects.h"

void aclb_defects_add(struct aclb_defects *defects, u32 slot_nr, u64 now)
{
	unsigned int entry = 0, i;

	for (i = 0; i < ACLB_MAX_DEFECTS; i++) {
		if (defects->expiry[i] > now && defects->slot_nr[i] == slot_nr) {
			entry = i;
			break;
		}
		if (defects->expiry[i] < defects->expiry[entry])
			entry = i;
	}
	defects->slot_nr[entry] = slot_nr;
	WRITE_ONCE(defects->expiry[entry], now + ACLB_DEFECT_SECONDS);
}

unsigned int aclb_defects_count(const struct aclb_defects *defects, u64 now)
{
	unsigned int count = 0, i;

	for (i = 0; i < ACLB_MAX_DEFECTS; i++)
		count += READ_ONCE(defects->expiry[i]) > now;
	return count;
}
