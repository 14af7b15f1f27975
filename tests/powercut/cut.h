/* SPDX-License-Identifier: GPL-2.0-only */
/* The steps that scenarios share: before a cut, aiming it, and after it. */
#ifndef POWERCUT_CUT_H
#define POWERCUT_CUT_H

#include "pool.h"

/* How far off a cut may be, in bits of a count of disk operations. */
enum reach { AT_HAND = 3, NEAR = 5, MIDDLE = 8, FAR = 10 };

/* Cuts that fell before the step that they were aimed at had returned. */
extern unsigned int cuts_within;

/* This and the next two leave the workload running. */
void work(struct pool *pool, unsigned int most_ops);

/* Makes data that is partly durable and partly not. */
void warm_up(struct pool *pool);

/* Writes to a small part of the hot area alone. */
void write_spot(struct pool *pool);

/* Fills the cache from the hot area, and waits until a cut would leave that data there. */
void cache_clean_data(struct pool *pool);

/* If the count is never reached, pool_crash() cuts at the scenario's end. */
void arm(struct pool *pool, enum reach reach);

/* Arms a cut for the next step, and may stop the workload. */
void aim(struct pool *pool, enum reach reach);

/* After that step: goes on to the cut, and recovers. */
void follow_through(struct pool *pool);

void recover(struct pool *pool);
void crash_and_recover(struct pool *pool);

/* As recover(), and counts the clean data that is left. No volume may have stopped for the cut. */
void recover_warm(struct pool *pool);

/* The plainest scenario, which others include. */
void cut_load(struct pool *pool);

#endif
