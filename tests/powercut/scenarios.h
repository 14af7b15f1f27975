/* SPDX-License-Identifier: GPL-2.0-only */
/* What is done to one pool, from its format to its last check. */
#ifndef POWERCUT_SCENARIOS_H
#define POWERCUT_SCENARIOS_H

#include "pool.h"

/* What a scenario asks of the pool. Where that is lacking, the cut is one under load. */
enum need { ANY_TARGET, CACHE, OLD_FORMAT, NEW_FORMAT, NO_SOLE_COPY, TWO_COPIES };

struct scenario {
	const char *name;
	const char *summary;
	void (*run)(struct pool *pool);
	enum need need;
};

/* Ends with an entry that has no name. */
extern const struct scenario scenarios[];

/*
 * Takes a pool that has never started through a few cuts: those of @only, or if
 * that is NULL of a sequence that neighbouring seeds continue.
 */
void scenarios_run(struct pool *pool, unsigned int seed, const struct scenario *only);
void scenarios_print_tally(void);

/* Keeps a pool that has never started busy, with no cuts. */
void soak_run(struct pool *pool, unsigned int seconds);

#endif
