/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a pool helped while the doctor watched.  It does no I/O. */
#ifndef ACLB_DOCTOR_ASSESSMENT_H
#define ACLB_DOCTOR_ASSESSMENT_H

#include "load.h"

enum help {
	HELP_MUCH,
	HELP_LITTLE,
	HELP_NONE,
	HELP_SLOWS,

	/* The figures cannot tell. */
	HELP_INTERRUPTED,	/* the pool was suspended, or its counters began again */
	HELP_QUIET,		/* there were too few requests */
	HELP_UNCOUNTED,		/* the kernel keeps no counts for an origin that is in use */
	HELP_FILLING,		/* it does not help much yet, but it still has free room */
	NR_HELPS
};

struct assessment {
	enum help help;
	struct load load;	/* of all the volumes; 0 after an interruption */

	/* Shares of the requests that did not have to wait for an origin, from 0 to 1. */
	double reads_spared;
	double writes_spared;
};

struct assessment assess(const struct interval *interval);

#endif /* ACLB_DOCTOR_ASSESSMENT_H */
