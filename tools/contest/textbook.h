/* SPDX-License-Identifier: GPL-2.0-only */
/* Greedy rebalancing as it is published, sharing no code with the module's. */
#ifndef CONTEST_TEXTBOOK_H
#define CONTEST_TEXTBOOK_H

#include "policy/rebalance.h"
#include "shelf.h"

/*
 * Each of the @blocks is on the one SSD in its mask of @copies, and has @reads.  Deal out
 * the hottest @percent of those that have any.  Returns how many @moves that takes.
 */
u32 textbook_plan(const struct shelf *shelf, const u64 *copies, const u32 *reads, u32 blocks,
		  u32 percent, struct aclb_move *moves);

#endif /* CONTEST_TEXTBOOK_H */
