// SPDX-License-Identifier: GPL-2.0-only
/* A slow tenant is judged over several intervals. */

#include "score_card.h"

#define LEAST_READS	100
#define IDLE_INTERVALS	30
#define KEEP		0.5

/* Old hits or misses fade only as new ones come, so that their mean time stays known. */
static void add_reads(struct reads *sum, double keep, const struct reads *part)
{
	if (part->hits) {
		sum->hits = keep * sum->hits + part->hits;
		sum->hit_seconds = keep * sum->hit_seconds + part->hit_seconds;
	}
	if (part->misses) {
		sum->misses = keep * sum->misses + part->misses;
		sum->miss_seconds = keep * sum->miss_seconds + part->miss_seconds;
	}
}

bool score_card_is_silent(const struct score_card *card)
{
	return card->silent >= IDLE_INTERVALS;
}

void score_card_add(struct score_card *card, const struct reads *interval)
{
	struct reads *reads = &card->unjudged;
	double count;

	card->silent = interval->hits + interval->misses ? 0 : card->silent + 1;
	if (score_card_is_silent(card))
		card->active = false;
	add_reads(reads, 1, interval);
	count = reads->hits + reads->misses;
	if (count < LEAST_READS)
		return;

	if (card->objective.kind == HIT_RATIO) {
		card->measured = reads->hits / count;
		card->met = card->measured >= card->objective.value;
	} else {
		card->measured = (reads->hit_seconds + reads->miss_seconds) / count;
		card->met = card->measured <= card->objective.value;
	}
	card->active = true;
	add_reads(&card->recent, KEEP, reads);
	*reads = (struct reads){};
}

double score_card_allowance(const struct score_card *card)
{
	const struct reads *reads = &card->recent;
	double hit, miss, goal = card->objective.value;

	if (card->objective.kind == HIT_RATIO)
		return 1 - goal;
	hit = reads->hits ? reads->hit_seconds / reads->hits : 0;
	if (hit > goal)
		return -1;
	/* With no miss to go by, none is known to be affordable. */
	if (!reads->misses)
		return 0;
	miss = reads->miss_seconds / reads->misses;
	return miss <= goal ? 1 : (goal - hit) / (miss - hit);
}
