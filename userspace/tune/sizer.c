// SPDX-License-Identifier: GPL-2.0-only
/*
 * A new phase gets the size that the miss curve suggests, and a known one the size
 * that it had.  While a tenant is not yet using that size, it is asked for again.
 *
 * The curve is that of an LRU cache with one copy of each block, which the pool is
 * not.  So a size that fails in practice grows, whatever the curve says.  It is then
 * given back only in step with a fall of the curve itself, or it would go to and fro.
 *
 * A cache needs misses to fill, and more to push out stale blocks.  So patience is
 * measured in turnovers: as many bytes missed as the tenant has.
 *
 * The end of a window may belong to the next phase.  So nothing is concluded from
 * one until the next has shown that the phase goes on.
 */

#include <math.h>

#include "sizer.h"

#define WINDOW_SAMPLES	100
#define KEEP		0.5	/* of the recent curve, for each window */

/* Of the misses that the objective allows. */
#define AIM		0.7
#define TOO_CLOSE	0.9

#define FULL		0.9
#define WORTH_GROWING	1.1
#define GROWTH		1.25
#define WORTH_SHRINKING	0.75
#define SLACK_WINDOWS	10
#define PATIENCE	2	/* turnovers before a trial, which takes one more */

static struct phase *current(struct sizer *sizer)
{
	return &sizer->phases.list[sizer->phases.current];
}

static double aim(const struct sizer *sizer)
{
	return AIM * fmax(score_card_allowance(&sizer->card), 0);
}

static void restart_trial(struct sizer *sizer, const char *reason)
{
	sizer->reason = reason;
	sizer->missed_bytes = 0;
	sizer->trial = (struct reads){};
	sizer->too_small = false;
	sizer->slack = 0;
}

/* A size beyond the pool is kept just so large that any which fits is worth shrinking to. */
static void resize(struct sizer *sizer, const struct observation *seen, double bytes,
		   double basis, const char *reason)
{
	struct phase *phase = current(sizer);

	phase->bytes = bytes > seen->capacity_bytes ? seen->capacity_bytes / WORTH_SHRINKING :
						      bytes;
	phase->basis = basis ? basis : phase->bytes;
	restart_trial(sizer, reason);
}

static void enter_phase(struct sizer *sizer, const struct observation *seen, bool known)
{
	double fit = miss_curve_fit(&sizer->window, aim(sizer));
	double line = miss_curve_extrapolate(&sizer->window, aim(sizer));

	sizer->last = (struct miss_curve){};
	sizer->recent = (struct miss_curve){};
	sizer->settled = false;
	sizer->beyond_bytes = 0;
	sizer->useful_bytes = miss_curve_useful(&sizer->window);
	if (known)
		restart_trial(sizer, "it is back in a known phase");
	else	/* The curve still shows the phase before, and the line is blind to a cliff. */
		resize(sizer, seen, fit ? fmin(fit, line) : line, 0, "it is in a new phase");
}

static bool is_full(struct sizer *sizer, const struct observation *seen)
{
	return seen->used_bytes >= FULL * current(sizer)->bytes;
}

static bool differs(double bytes, double before)
{
	return bytes < WORTH_SHRINKING * before || before < WORTH_SHRINKING * bytes;
}

static bool follow_curve(struct sizer *sizer, const struct observation *seen)
{
	struct phase *phase = current(sizer);
	double fit, useful, bytes;

	miss_curve_add(&sizer->recent, KEEP, &sizer->last);
	fit = miss_curve_fit(&sizer->recent, aim(sizer));
	useful = miss_curve_useful(&sizer->recent);
	if (differs(useful, sizer->useful_bytes))
		sizer->useful_bytes = useful;
	sizer->beyond_bytes += sizer->last.misses[LAST_POINT] * seen->block_bytes;
	if (miss_curve_fit(&sizer->recent, score_card_allowance(&sizer->card)))
		sizer->beyond_bytes = 0;

	bytes = fmin(fit ? fit : useful, seen->capacity_bytes);
	if (!sizer->card.met && is_full(sizer, seen) && bytes > WORTH_GROWING * phase->bytes) {
		resize(sizer, seen, bytes, 0, "its miss curve asks for more");
		return true;
	}
	sizer->slack = fit && fit < WORTH_SHRINKING * phase->basis ? sizer->slack + 1 : 0;
	if (sizer->slack < SLACK_WINDOWS)
		return false;
	resize(sizer, seen, phase->bytes * fit / phase->basis, fit, "less will do");
	return true;
}

static bool grow(struct sizer *sizer, const struct observation *seen)
{
	double had = fmax(current(sizer)->bytes, seen->used_bytes), capacity = seen->capacity_bytes;
	double bytes = fmin(GROWTH * had, capacity);

	sizer->too_small = false;
	/* Either it has had everything, or a whole pool of its reads were of new data. */
	if (current(sizer)->bytes >= capacity || sizer->beyond_bytes > PATIENCE * capacity) {
		if (sizer->card.met)
			return false;
		bytes = INFINITY;
	}
	resize(sizer, seen, bytes, miss_curve_fit(&sizer->recent, aim(sizer)),
	       "it uses what it has, and misses too often");
	return true;
}

static bool stay_in_phase(struct sizer *sizer, const struct observation *seen)
{
	bool changed = sizer->last.reads && follow_curve(sizer, seen);

	if (sizer->too_small)
		changed = grow(sizer, seen);
	if (sizer->settled)
		sizer->last = sizer->window;
	sizer->settled |= sizer->card.met || sizer->missed_bytes >= current(sizer)->bytes;
	return changed;
}

static bool close_window(struct sizer *sizer, const struct observation *seen)
{
	struct signature signature = { seen->page_cache, miss_curve_slope(&sizer->window) };
	enum phase_match match = phases_name(&sizer->phases, signature,
					     miss_curve_blur(&sizer->window, seen->block_bytes));
	bool changed = match == KNOWN_PHASE || match == NEW_PHASE;

	if (changed)
		enter_phase(sizer, seen, match == KNOWN_PHASE);
	else if (match == SAME_PHASE)
		changed = stay_in_phase(sizer, seen);
	sizer->window = (struct miss_curve){};
	return changed;
}

/* Returns true if the size has had its chance, and was too small. */
static bool trial_fails(struct sizer *sizer, const struct observation *seen)
{
	double turnover = fmax(current(sizer)->bytes, seen->used_bytes);
	struct reads *trial = &sizer->trial;
	bool patient = sizer->missed_bytes < PATIENCE * turnover, failed;

	sizer->missed_bytes += seen->reads.misses * seen->block_bytes;
	if (patient || sizer->phases.stranger.slope || !is_full(sizer, seen))
		return false;
	trial->hits += seen->reads.hits;
	trial->misses += seen->reads.misses;
	if (trial->misses * seen->block_bytes < turnover)
		return false;
	failed = trial->misses > TOO_CLOSE * score_card_allowance(&sizer->card) *
				 (trial->hits + trial->misses);
	*trial = (struct reads){};
	return failed;
}

bool sizer_step(struct sizer *sizer, const struct observation *seen)
{
	struct phase *unnamed = &sizer->phases.list[0];
	bool changed = false;

	score_card_add(&sizer->card, &seen->reads);
	miss_curve_add(&sizer->window, 1, &seen->curve);
	if (sizer->window.reads &&
	    miss_curve_samples(&sizer->window, seen->block_bytes) >= WINDOW_SAMPLES)
		changed = close_window(sizer, seen);

	if (sizer->phases.current) {
		sizer->too_small |= !changed && trial_fails(sizer, seen) &&
				    !sizer_is_unreachable(sizer);
	} else if (seen->reads.misses && sizer->card.active && !sizer->card.met &&
		   is_full(sizer, seen)) {
		/* In a large pool, the samples for a first phase are long in coming. */
		resize(sizer, seen, fmin(2 * unnamed->bytes, seen->capacity_bytes), 0,
		       "it misses too often, and has no phase yet");
	}
	sizer->hopeless = current(sizer)->bytes > seen->capacity_bytes;
	return changed;
}

double sizer_wanted_bytes(const struct sizer *sizer)
{
	return sizer->hopeless ? sizer->useful_bytes :
				 sizer->phases.list[sizer->phases.current].bytes;
}

bool sizer_is_unreachable(const struct sizer *sizer)
{
	return sizer->hopeless || score_card_allowance(&sizer->card) < 0;
}

enum standing sizer_standing(const struct sizer *sizer, double granted_bytes)
{
	if (!sizer->card.active)
		return STANDING_IDLE;
	if (sizer->card.met)
		return STANDING_MET;
	if (sizer_is_unreachable(sizer))
		return STANDING_UNREACHABLE;
	return granted_bytes < sizer_wanted_bytes(sizer) ? STANDING_CROWDED : STANDING_MISSED;
}
