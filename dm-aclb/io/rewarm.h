/* SPDX-License-Identifier: GPL-2.0-only */
/* Refilling a volume's hints: what was cached before a crash, or is pinned and was lost. */
#ifndef ACLB_IO_REWARM_H
#define ACLB_IO_REWARM_H

#include "cache/cursor.h"
#include "core/pool.h"

struct aclb_rewarm {
	struct aclb_volume *volume;
	struct delayed_work work;	/* runs until no hint is left */
	struct aclb_cursor cursor;	/* the work's own */
};

void aclb_rewarm_init(struct aclb_rewarm *rewarm, struct aclb_volume *volume);

/* Have each running volume look for hints.  Needs pool->lock. */
void aclb_rewarm_all(struct aclb_pool *pool);

#endif /* ACLB_IO_REWARM_H */
