/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a tenant meets its objective, and how often it may miss if it is to. */
#ifndef ACLB_TUNE_SCORE_CARD_H
#define ACLB_TUNE_SCORE_CARD_H

#include "lib/pool/verdicts.h"

struct reads {
	double hits;
	double misses;
	double hit_seconds;	/* summed */
	double miss_seconds;
};

/* It starts as zeroes, but for @objective. */
struct score_card {
	struct objective objective;
	bool active;		/* it has been judged, and has not fallen silent since */
	bool met;
	double measured;

	struct reads unjudged;
	struct reads recent;	/* older ones count for less */
	unsigned int silent;	/* intervals */
};

void score_card_add(struct score_card *card, const struct reads *interval);

/* It has read nothing for so long that others need its space more. */
bool score_card_is_silent(const struct score_card *card);

/* The highest miss ratio that meets the objective; negative if even hits are too slow. */
double score_card_allowance(const struct score_card *card);

#endif /* ACLB_TUNE_SCORE_CARD_H */
