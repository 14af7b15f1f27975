/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What an operator, or fate, does to a running pool. The workload may be running
 * meanwhile. Each action returns when it has finished or power is off.
 */
#ifndef POWERCUT_ACTIONS_H
#define POWERCUT_ACTIONS_H

#include "pool.h"

/* Leaves from @wanted to MAX_MEMBERS - 1 members, all active, and no lone data. */
void action_mend(struct pool *pool, unsigned int wanted);

void action_reload(struct pool *pool);
void action_change_settings(struct pool *pool);
void action_change_mode(struct pool *pool);

/* Stops the workload, and in the end compares the origins with the devices. */
void action_clean(struct pool *pool);

/* Only orders the cleaning, and waits for its end. The workload must have stopped. */
void action_clean_now(struct pool *pool);

/* These two need format 2. */
void action_verify_always(struct pool *pool);
void action_scrub(struct pool *pool);

/* Until its next table, the pool settles checksums and clears marks after a very short lull. */
void action_hasten_idling(struct pool *pool);

/* Stops the workload, and waits until checksums are durable and regions are no longer marked. */
void action_settle(struct pool *pool);

/* Mends the pool, and leaves it just two members. */
void action_make_pair(struct pool *pool);

/* The rest need a mended pool; all but the first need two members. */
void action_add(struct pool *pool);

/* The drained member may or may not be removed. */
void action_drain(struct pool *pool);

/* Drains a member, and leaves it to the next start to find it gone. */
void action_unplug(struct pool *pool);
void action_grow(struct pool *pool);

/* Whether the pool promises to survive action_kill(). */
bool action_may_kill(const struct pool *pool);

/* Makes a member's disk fail, and returns the member's index. */
unsigned int action_kill(struct pool *pool);

/* Likewise, but its data stays readable, so that any pool must survive. */
unsigned int action_sicken(struct pool *pool);

/* Likewise, but it holds all I/O. */
unsigned int action_hang(struct pool *pool);

/* Likewise, but reads of its slots are altered. Only pools that verify always are safe. */
unsigned int action_lie(struct pool *pool);

/* Stops the workload and the rebalancer, and then alters a member's data for good. */
void action_rot(struct pool *pool);

/* Returns once the pool has failed that member. */
void action_await_failure(struct pool *pool, unsigned int index);

/* Makes the disk work again, with whatever it held. */
void action_revive(const struct pool *pool, unsigned int index);

#endif
