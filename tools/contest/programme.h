/* SPDX-License-Identifier: GPL-2.0-only */
/* Who competes, and under what conditions.  Each list ends with an entry that has no name. */
#ifndef CONTEST_PROGRAMME_H
#define CONTEST_PROGRAMME_H

#include "moving.h"
#include "placing.h"

extern const struct placer placers[];
extern const struct placing_case placing_cases[];

/* The first is what the others' variance is compared with. */
extern const struct mover movers[];
extern const struct moving_case moving_cases[];

#endif /* CONTEST_PROGRAMME_H */
