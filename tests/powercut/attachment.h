/* SPDX-License-Identifier: GPL-2.0-only */
/* Volumes join and leave a running pool. The workload may be running meanwhile. */
#ifndef POWERCUT_ATTACHMENT_H
#define POWERCUT_ATTACHMENT_H

#include "pool.h"

void attachment_upgrade(struct pool *pool);

/* Attaches every volume that is outside, if the pool can have them. */
void attachment_gather(struct pool *pool);

/* Any but the first volume. */
struct volume *attachment_draw_named(struct pool *pool);

/* Now and then, in place. */
void attachment_attach(struct pool *pool, struct volume *volume);

/* The two steps of detaching. The volume's next table has its own mode again. */
void attachment_clean(const struct volume *volume);
void attachment_detach(struct pool *pool, struct volume *volume);

/* Gives up an attached volume that is away, with its dirty data. */
void attachment_forget(struct pool *pool, struct volume *volume);

#endif
