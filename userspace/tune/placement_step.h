/* SPDX-License-Identifier: GPL-2.0-only */
/* The changes to thresholds, K values and weights that may be worth a trial. */
#ifndef ACLB_TUNE_PLACEMENT_STEP_H
#define ACLB_TUNE_PLACEMENT_STEP_H

#include "placement_reading.h"

/* The weights are in the order of enum resource. */
enum knob {
	W_IOPS, W_BANDWIDTH, W_SPACE, W_WEAR, WEAK_THRESHOLD, STRONG_THRESHOLD, K_LOW, K_HIGH,
	NR_KNOBS
};

extern const char *const knob_names[NR_KNOBS];

struct knobs {
	double value[NR_KNOBS];
	bool fixed[NR_KNOBS];	/* by the operator */
};

/* In the order of their trials.  A lower threshold would only hide weights that ignore load. */
enum move {
	FAVOUR_IOPS, LOWER_WEAK, LOWER_STRONG, FAVOUR_BANDWIDTH, FAVOUR_SPACE, FAVOUR_WEAR,
	WIDEN_HIGH, NARROW_LOW, WIDEN_LOW, NARROW_HIGH, RAISE_STRONG, RAISE_WEAK, NR_MOVES
};

struct step {
	struct knobs to;
	/* SPACE or WEAR, if it is to even that out.  Any other is to shorten the tail. */
	enum resource aim;
	char reason[128];
};

/* Whether a step towards @stock, SPACE or WEAR, has done its work or must yield to the other. */
bool step_is_spent(enum resource stock, const struct knobs *knobs, const struct reading *reading);

/* False if @reading gives no ground for @move, or there is no room for it. */
bool step_propose(struct step *step, enum move move, const struct knobs *from,
		  const struct reading *reading);

#endif /* ACLB_TUNE_PLACEMENT_STEP_H */
