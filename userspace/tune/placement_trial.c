// SPDX-License-Identifier: GPL-2.0-only
/*
 * One step is on trial at a time, over four readings: without it, with it, without,
 * with.  It is kept if the worse reading with it beats the better one without, by
 * more than readings differ anyway.  A workload that changes during the trial can
 * hardly fake that.  The trial ends at the first reading that rules it out.
 *
 * A round tries each move that the readings give ground for, and starts over when
 * one is kept.  Every trial disturbs the pool and rewrites its superblocks, so a
 * round that keeps nothing is followed by a rest, which grows each time.
 *
 * Weights that favour space or wear were harmless under the load of their trial, but
 * need not be under another.  So they are only lent: the old ones come back when load
 * needs them, when the gap has closed, or when nobody will be watching.
 */

#include <math.h>

#include "placement_trial.h"

/* As log ratios.  What evening out may cost is less than a gain, or the two would take turns. */
#define MIN_GAIN		0.08
#define MAX_LOSS		0.04
#define MAX_NOISE		0.7

#define NOISE_MARGINS		1.5
#define MIN_PAIRS		2
#define REMEMBERED		8U	/* readings, in a moving average */
#define MIN_LEAN_GAIN		0.1

#define FIRST_REST_SECONDS	60
#define REST_GROWTH		4
#define LONGEST_REST_SECONDS	(6 * 3600)

/* A tail that has grown so many times makes a rest pass so many times as fast. */
#define ALARM_RATIO		2
#define ALARM_HASTE		60

static void learn_noise(struct trials *trials, double tail_us)
{
	double change;

	if (trials->last_tail_us > 0) {
		change = log(tail_us / trials->last_tail_us);
		trials->pairs = min(trials->pairs + 1, REMEMBERED);
		trials->noise += (fmin(fabs(change), MAX_NOISE) - trials->noise) / trials->pairs;
		trials->usual_tail_us *= pow(tail_us / trials->usual_tail_us, 1.0 / REMEMBERED);
	} else {
		trials->usual_tail_us = tail_us;
	}
	trials->last_tail_us = tail_us;
}

static struct outcome outcome_of(const struct trials *trials, const struct reading *reading)
{
	return (struct outcome){ reading->tail_us, reading->balance[trials->step.aim].lean };
}

static bool helps(const struct trials *trials)
{
	double gain = log(trials->without.tail_us / trials->with.tail_us);

	if (is_rate(trials->step.aim))
		return gain >= fmax(MIN_GAIN, NOISE_MARGINS * trials->noise);
	return gain >= -MAX_LOSS && trials->without.lean - trials->with.lean >= MIN_LEAN_GAIN;
}

static void explain(const struct trials *trials, const char *verdict, struct order *order)
{
	int length = snprintf(order->reason, sizeof(order->reason),
			      "%s: p99 was %.0f us with the step and %.0f us without", verdict,
			      trials->with.tail_us, trials->without.tail_us);

	if (!is_rate(trials->step.aim))
		snprintf(order->reason + length, sizeof(order->reason) - length,
			 ", and new blocks leant %.0f%% and %.0f%% to the most used member",
			 100 * trials->with.lean, 100 * trials->without.lean);
}

static void end_round(struct trials *trials)
{
	if (trials->tried) {
		trials->rest_seconds = fmin(FIRST_REST_SECONDS * pow(REST_GROWTH, trials->rounds++),
					    LONGEST_REST_SECONDS);
		trials->rest_tail_us = trials->usual_tail_us;
	}
	trials->tried = false;
	trials->move = 0;
}

static bool propose(struct trials *trials, const struct knobs *knobs, const struct reading *reading)
{
	return step_propose(&trials->step, trials->move, knobs, reading) &&
	       (is_rate(trials->step.aim) || is_rate(trials->borrower) ||
		trials->step.aim == trials->borrower);
}

static bool begin_trial(struct trials *trials, const struct knobs *knobs,
			const struct reading *reading, struct order *order)
{
	if (trials->rest_seconds > 0 || trials->pairs < MIN_PAIRS)
		return false;
	while (trials->move < NR_MOVES && !propose(trials, knobs, reading))
		trials->move++;
	if (trials->move == NR_MOVES) {
		end_round(trials);
		return false;
	}
	trials->stage = TRYING;
	trials->tried = true;
	trials->from = *knobs;
	trials->without = outcome_of(trials, reading);
	trials->with = (struct outcome){};
	order->to = trials->step.to;
	snprintf(order->reason, sizeof(order->reason), "a trial: %s", trials->step.reason);
	return true;
}

/* What the pool should have at this stage. */
static const struct knobs *expected(const struct trials *trials)
{
	return trials->stage == CHECKING ? &trials->from : &trials->step.to;
}

/* A setting that someone else has changed stays as they left it. */
static void undo(struct trials *trials, const struct knobs *knobs, struct order *order)
{
	order->to = *knobs;
	for (unsigned int i = 0; i < NR_KNOBS; i++)
		if (!knobs->fixed[i] && knobs->value[i] == trials->step.to.value[i])
			order->to.value[i] = trials->from.value[i];
	trials->stage = WATCHING;
	trials->move++;
}

bool trials_recall(struct trials *trials, const struct knobs *knobs, const char *cause,
		   struct order *order)
{
	if (is_rate(trials->borrower))
		return false;
	order->to = *knobs;
	for (unsigned int i = 0; i < NR_RESOURCES; i++)
		if (!knobs->fixed[i])
			order->to.value[i] = trials->owed.value[i];
	snprintf(order->reason, sizeof(order->reason), "%s is no longer favoured: %s",
		 trials->borrower == SPACE ? "space" : "wear", cause);
	trials->borrower = IOPS;
	trials->last_tail_us = 0;
	return true;
}

static void keep(struct trials *trials, const struct knobs *knobs, struct order *order)
{
	explain(trials, "the step is kept", order);
	if (is_rate(trials->step.aim)) {
		trials->rounds = 0;
		if (trials->move == FAVOUR_IOPS || trials->move == FAVOUR_BANDWIDTH)
			trials_recall(trials, knobs, "placing by load is faster", order);
	} else if (is_rate(trials->borrower)) {
		trials->borrower = trials->step.aim;
		trials->owed = trials->from;
	}
	trials->stage = WATCHING;
	trials->move = 0;
	trials->last_tail_us = 0;
}

static void judge(struct trials *trials, const struct knobs *knobs, const struct reading *reading,
		  struct order *order)
{
	struct outcome seen = outcome_of(trials, reading);

	if (trials->stage == CHECKING) {
		trials->without.tail_us = fmin(trials->without.tail_us, seen.tail_us);
		trials->without.lean = fmin(trials->without.lean, seen.lean);
	} else {
		trials->with.tail_us = fmax(trials->with.tail_us, seen.tail_us);
		trials->with.lean = fmax(trials->with.lean, seen.lean);
	}

	order->to = *knobs;
	if (!helps(trials)) {
		explain(trials, "the step does not help", order);
		undo(trials, knobs, order);
	} else if (trials->stage == CONFIRMING) {
		keep(trials, knobs, order);
	} else {
		trials->stage++;
		order->to = *expected(trials);
		explain(trials, trials->stage == CHECKING ? "to compare again" : "to confirm",
			order);
	}
}

bool trials_advance(struct trials *trials, const struct knobs *knobs, const struct reading *reading,
		    struct order *order)
{
	if (trials->stage == WATCHING) {
		learn_noise(trials, reading->tail_us);
		if (!is_rate(trials->borrower) && step_is_spent(trials->borrower, knobs, reading))
			return trials_recall(trials, knobs, "its gap is small now", order);
		return begin_trial(trials, knobs, reading, order);
	}
	for (unsigned int i = 0; i < NR_KNOBS; i++)
		if (knobs->value[i] != expected(trials)->value[i])
			return trials_abandon(trials, knobs, "the settings have changed", order);
	judge(trials, knobs, reading, order);
	return true;
}

bool trials_abandon(struct trials *trials, const struct knobs *knobs, const char *cause,
		    struct order *order)
{
	if (trials->stage == WATCHING)
		return false;
	undo(trials, knobs, order);
	snprintf(order->reason, sizeof(order->reason), "the trial is given up: %s", cause);
	return true;
}

void trials_pass_time(struct trials *trials, double seconds)
{
	if (trials->usual_tail_us > ALARM_RATIO * trials->rest_tail_us)
		seconds *= ALARM_HASTE;
	trials->rest_seconds = fmax(trials->rest_seconds - seconds, 0);
}
