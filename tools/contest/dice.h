/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded chance.  Whoever draws has a state of its own, so a load is the same for all. */
#ifndef CONTEST_DICE_H
#define CONTEST_DICE_H

#include <math.h>

#include "base/portable.h"

/* A counter through a mixing function, so that neighbouring seeds share nothing visible. */
static inline u32 dice_roll(u64 *state)
{
	u64 mixed = *state += 0x9e3779b97f4a7c15ULL;

	mixed = (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93ULL;
	mixed = (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93ULL;
	return mixed >> 32;
}

static inline u32 dice_below(u64 *state, u32 limit)
{
	return (u64)dice_roll(state) * limit >> 32;
}

/* Above 0, and below 1. */
static inline double dice_fraction(u64 *state)
{
	return (dice_roll(state) + 0.5) / 0x1p32;
}

/* The time to the next of events that come at random, @mean_ns apart. */
static inline u64 dice_wait_ns(u64 *state, double mean_ns)
{
	return (u64)(-log(dice_fraction(state)) * mean_ns);
}

#endif /* CONTEST_DICE_H */
