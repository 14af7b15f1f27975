/* SPDX-License-Identifier: GPL-2.0-only */
/* The contest of placement. */
#ifndef CONTEST_PLACING_H
#define CONTEST_PLACING_H

#include "host.h"

struct placing_case {
	const char *name;
	const char *title;
	struct shelf_spec shelf;
	enum knowledge knowledge;
	u32 load_percent;	/* on average, of what all the SSDs can do */
	u32 depth;		/* or else so many requests are always in flight */
};

struct placer {
	const char *name;
	enum aclb_placement placement;
	bool published;		/* with no wait_margin */
	bool unevened;		/* with w_wear 0 */
};

void placing_run(const struct placing_case *conditions, const struct placer *placer, u64 seed,
		 bool quick, double *figures);

#endif /* CONTEST_PLACING_H */
