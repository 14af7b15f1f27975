/* SPDX-License-Identifier: GPL-2.0-only */
/* The contest of rebalancing. */
#ifndef CONTEST_MOVING_H
#define CONTEST_MOVING_H

#include "demand.h"
#include "policy/params.h"

struct moving_case {
	const char *name;
	const char *title;
	struct demand_spec demand;
	bool five_minutes;	/* the interval and the window; or else the module's defaults */
	bool unlike_speeds;
	bool told;		/* the module's planner gets the true speeds, not the learnt */
	bool bare;		/* it has no guard, and makes no copies */
	u32 sample_shift;	/* it hears of one read in 2 to this power */
};

struct mover {
	const char *name;
	enum aclb_rebalancing method;
	u32 textbook_percent;	/* if not 0, textbook.c plans in place of the module */
	bool foresight;		/* it goes by the coming interval, and moves for free */
};

void moving_run(const struct moving_case *conditions, const struct mover *mover, u64 seed,
		bool quick, double *figures);

#endif /* CONTEST_MOVING_H */
