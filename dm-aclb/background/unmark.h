/* SPDX-License-Identifier: GPL-2.0-only */
/* Clearing the marks of the regions of an origin that are no longer being written. */
#ifndef ACLB_BACKGROUND_UNMARK_H
#define ACLB_BACKGROUND_UNMARK_H

#include "core/pool.h"

struct aclb_unmarker {
	struct aclb_volume *volume;
	struct work_struct work;
	bool idle;		/* the pool was, when it was last kicked */
};

void aclb_unmarker_init(struct aclb_unmarker *unmarker, struct aclb_volume *volume);

/* End a period for each volume.  Needs pool->config_lock. */
void aclb_kick_unmarkers(struct aclb_pool *pool, bool idle);

#endif /* ACLB_BACKGROUND_UNMARK_H */
