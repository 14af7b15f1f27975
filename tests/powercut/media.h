/* SPDX-License-Identifier: GPL-2.0-only */
/* What is on a member or a witness, read and changed behind the pool's back. Power must be on. */
#ifndef POWERCUT_MEDIA_H
#define POWERCUT_MEDIA_H

#include <stdbool.h>

#include "rng.h"

/* Makes a member of a stopped pool, which has only a first volume, one of format 1. */
void media_relabel(unsigned int disk);

/* The sectors of a member's slots, without those that its annex has taken. */
void media_find_slots(unsigned int disk, unsigned int *first, unsigned int *count);

/* Alters that share of the workload's sectors on a member, durably. Nothing may be writing it. */
void media_rot(unsigned int disk, unsigned int percent, struct rng *rng);

/* Whether the witness says that the pool has never gone on without that member. */
bool media_vouches(unsigned int witness, unsigned int disk);

#endif
