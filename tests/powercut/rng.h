/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Seeded choices. Each user has its own sequence, so that what one thread draws
 * does not depend on how far another has got.
 */
#ifndef POWERCUT_RNG_H
#define POWERCUT_RNG_H

#include <stdbool.h>
#include <stdlib.h>

#include "base/portable.h"

struct rng {
	unsigned short state[3];
};

static inline unsigned int rng_next(struct rng *rng)
{
	return (unsigned int)nrand48(rng->state);
}

/* The generator is linear, so neighbouring seeds are scattered first. */
static inline struct rng rng_from(unsigned int seed)
{
	struct rng rng = { { seed, seed >> 16, 1 } };

	for (int round = 0; round < 3; round++) {
		unsigned int bits = rng_next(&rng);

		rng.state[0] ^= bits;
		rng.state[1] ^= bits >> 13;
	}
	return rng;
}

static inline unsigned int rng_below(struct rng *rng, unsigned int bound)
{
	return (unsigned long long)rng_next(rng) * bound >> 31;
}

static inline unsigned int rng_between(struct rng *rng, unsigned int low, unsigned int high)
{
	return low + rng_below(rng, high - low + 1);
}

static inline bool rng_percent(struct rng *rng, unsigned int percent)
{
	return rng_below(rng, 100) < percent;
}

/* From 1 to 2^bits - 1, each order of magnitude as likely as the next. */
static inline unsigned int rng_magnitude(struct rng *rng, unsigned int bits)
{
	unsigned int low = 1U << rng_below(rng, bits);

	return low + rng_below(rng, low);
}

/* One of the numbers listed. */
#define rng_pick(rng, ...) ({						\
	static const unsigned int choices[] = { __VA_ARGS__ };		\
	choices[rng_below(rng, ARRAY_SIZE(choices))];			\
})

#endif
