/* SPDX-License-Identifier: GPL-2.0-only */
/* Which step to try when, and whether to keep it. */
#ifndef ACLB_TUNE_PLACEMENT_TRIAL_H
#define ACLB_TUNE_PLACEMENT_TRIAL_H

#include "placement_step.h"

/* What the reading that is being taken is for. */
enum stage { WATCHING, TRYING, CHECKING, CONFIRMING };

/* The best of the readings without a step, or the worst of those with it. */
struct outcome {
	double tail_us;
	double lean;
};

/* It starts as zeroes. */
struct trials {
	enum stage stage;
	enum move move;		/* on trial, or the next to consider */
	struct step step;
	struct knobs from;
	struct outcome without, with;

	enum resource borrower;	/* SPACE or WEAR while the weights are lent to it */
	struct knobs owed;	/* the weights from before that */

	double last_tail_us;	/* under the present settings */
	double usual_tail_us;	/* a moving average, in ratio */
	double noise;		/* the mean log ratio of two readings in a row */
	unsigned int pairs;	/* that went into it */

	bool tried;		/* in this round */
	unsigned int rounds;	/* in a row that kept nothing */
	double rest_seconds;	/* still to go */
	double rest_tail_us;	/* as the rest began */
};

/* Settings to give the pool.  With none changed, it is only news. */
struct order {
	struct knobs to;
	char reason[192];
};

/* @reading was taken under @knobs.  True if that leads to an order. */
bool trials_advance(struct trials *trials, const struct knobs *knobs, const struct reading *reading,
		    struct order *order);

/* Give up the open trial, if any, as failed.  True if that leads to an order. */
bool trials_abandon(struct trials *trials, const struct knobs *knobs, const char *cause,
		    struct order *order);

/* With no trial open: take back the weights, if they are lent.  True if so. */
bool trials_recall(struct trials *trials, const struct knobs *knobs, const char *cause,
		   struct order *order);

/* Time counts towards a rest whether or not the pool is busy. */
void trials_pass_time(struct trials *trials, double seconds);

#endif /* ACLB_TUNE_PLACEMENT_TRIAL_H */
