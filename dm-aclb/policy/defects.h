/* SPDX-License-Identifier: GPL-2.0-only */
/* The slots of one member that have failed lately.  It starts as zeroes. */
#ifndef ACLB_POLICY_DEFECTS_H
#define ACLB_POLICY_DEFECTS_H

#include "../base/portable.h"

/* A member with this many at once is wearing out. */
#define ACLB_MAX_DEFECTS	16
#define ACLB_DEFECT_SECONDS	86400

struct aclb_defects {
	u32 slot_nr[ACLB_MAX_DEFECTS];
	u64 expiry[ACLB_MAX_DEFECTS];
};

/* @now is in seconds.  A slot counts once, for a day from its last error. */
void aclb_defects_add(struct aclb_defects *defects, u32 slot_nr, u64 now);
unsigned int aclb_defects_count(const struct aclb_defects *defects, u64 now);

#endif /* ACLB_POLICY_DEFECTS_H */
