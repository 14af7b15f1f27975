// SPDX-License-Identifier: GPL-2.0-only
#include "duties.h"

static void *begin(struct steered *pool) { return pool; }
static void act(void *state, struct steered *pool) { (void)state; (void)pool; }
static void end(void *state, struct steered *pool, bool there) { (void)state; (void)pool; (void)there; }

const struct duty tenants_duty = { .begin = begin, .act = act, .end = end };
