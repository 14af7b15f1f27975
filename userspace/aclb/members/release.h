/* SPDX-License-Identifier: GPL-2.0-only */
/* What is done to SSDs once they have left a pool. */
#ifndef ACLB_MEMBERS_RELEASE_H
#define ACLB_MEMBERS_RELEASE_H

#include "lib/device/device.h"
#include "lib/device/dm.h"

struct release {
	u64 missing;		/* a mask of members */
	u64 plaintext;		/* a mask of @ssds: they have cached an encrypted origin */
	u64 blanked;		/* likewise: their superblocks are gone */
	bool some_out_of_reach;
	unsigned int count;
	struct device ssds[ACLB_MAX_MEMBERS];	/* held, so that nothing else takes them */
};

/*
 * Erase the superblocks of the members of @table in the mask @leaving, so that they can join
 * a pool again.  @uuid is that of the pool they have left.  It is quick.
 */
void release_begin(struct release *release, const struct pool_table *table, u64 leaving,
		   const char *uuid);

/* They have also cached @origin, which may be 0, besides that of the table. */
void release_note_origin(struct release *release, dev_t origin);

/* Let go of them.  With @erase, first overwrite them, which is slow; false unless all were. */
bool release_end(struct release *release, bool erase);

#endif /* ACLB_MEMBERS_RELEASE_H */
