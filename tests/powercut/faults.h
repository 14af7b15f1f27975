/* SPDX-License-Identifier: GPL-2.0-only */
/* The scenarios in which members misbehave. The table in scenarios.c says what each needs. */
#ifndef POWERCUT_FAULTS_H
#define POWERCUT_FAULTS_H

#include "pool.h"

void cut_kill(struct pool *pool);
void cut_sick(struct pool *pool);
void cut_stale(struct pool *pool);
void cut_lose(struct pool *pool);
void cut_pair(struct pool *pool);
void cut_outage(struct pool *pool);
void cut_hang(struct pool *pool);
void cut_lie(struct pool *pool);
void cut_rot(struct pool *pool);

#endif
