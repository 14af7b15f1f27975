/* SPDX-License-Identifier: GPL-2.0-only */
/* One tenant's controller: the size that it asks the master for.  It does no I/O. */
#ifndef ACLB_TUNE_SIZER_H
#define ACLB_TUNE_SIZER_H

#include "lib/pool/miss_curve.h"
#include "phases.h"
#include "score_card.h"

/* One interval of a tenant. */
struct observation {
	struct reads reads;
	struct miss_curve curve;
	double page_cache;	/* hit ratio */
	double used_bytes;
	double block_bytes;
	double capacity_bytes;	/* the most that one tenant could be given */
};

/* It starts as zeroes, but for the card's objective and any phases from before. */
struct sizer {
	struct score_card card;
	struct phases phases;
	const char *reason;	/* for the last change of size */
	bool hopeless;		/* no size would do */
	double useful_bytes;	/* what is worth having even so */

	struct miss_curve window;	/* until there is enough to name a phase by */
	struct miss_curve last;		/* the window before, if the phase had @settled by then */
	struct miss_curve recent;	/* the windows before that */
	bool settled;
	double missed_bytes;	/* since the phase or the size last changed */
	struct reads trial;	/* since the size has had time to work */
	bool too_small;		/* as a trial has shown */
	double beyond_bytes;	/* missed at every size, while no size would do */
	unsigned int slack;	/* windows in a row in which less would do */
};

/* Returns true if the phases have changed in a way that is worth saving. */
bool sizer_step(struct sizer *sizer, const struct observation *seen);

double sizer_wanted_bytes(const struct sizer *sizer);

/* No size would do, or even its hits are too slow. */
bool sizer_is_unreachable(const struct sizer *sizer);

/* @granted_bytes is what its partition has. */
enum standing sizer_standing(const struct sizer *sizer, double granted_bytes);

#endif /* ACLB_TUNE_SIZER_H */
