/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A volume's part in a resume and a suspend.  It changes the directory in memory, and the
 * caller has that written.  All of it blocks.
 */
#ifndef ACLB_POOL_VOLUME_RUN_H
#define ACLB_POOL_VOLUME_RUN_H

#include "core/pool.h"

/* Mark it as in use.  The first time, make sure of its origin; only that can fail. */
int aclb_volume_open(struct aclb_volume *volume, struct aclb_refusal *refusal);

/* Needs pool->lock. */
void aclb_volume_set_running(struct aclb_volume *volume, bool running);

/* Whether a table is waiting to go on with the same origin. */
bool aclb_volume_hands_over(struct aclb_volume *volume);

/*
 * Stop its work and flush its origin.  Unless it is only to @pause, sample that and mark
 * the volume as no longer in use.  Returns false if that has failed.
 */
bool aclb_volume_close(struct aclb_volume *volume, bool pause);

#endif /* ACLB_POOL_VOLUME_RUN_H */
