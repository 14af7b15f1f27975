/* SPDX-License-Identifier: GPL-2.0-only */
/* What is done to one pool, from its format to its last check. */
#ifndef POWERCUT_SCENARIOS_H
#define POWERCUT_SCENARIOS_H

#include "pool.h"

/* What a scenario asks of the pool. Where that is lacking, the cut is one under load. */
enum need {
	ANY_TARGET = 0,
	CACHE = 0x01,		/* each of the rest implies it */
	OLD_FORMAT = 0x02,
	NEW_FORMAT = 0x04,
	WITNESS = 0x08,
	NO_DIRTY = 0x10,
	NO_SOLE_COPY = 0x20,
	TWO_COPIES = 0x40,
};

struct scenario {
	const char *name;
	const char *summary;
	void (*run)(struct pool *pool);
	unsigned int need;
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
