// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tuning the thresholds, K values and weights of adaptive placement.  This file takes
 * the readings and carries out the orders; placement_*.c decide, and do no I/O.
 */

#include "placement_undo.h"
#include "steer.h"

struct tuning {
	bool counting;			/* @latencies are from the last interval's end */
	u64 latencies[NR_LATENCIES];
	struct sums sums;
	bool changed;			/* a setting, since @sums were begun */
	struct knobs knobs;		/* as last seen or set */
	struct trials trials;
	struct state_file undo;
	bool proposed[NR_MOVES];	/* by a dry run, which says each only once */
};

static bool read_knobs(struct steered *pool, struct knobs *knobs)
{
	for (unsigned int i = 0; i < NR_KNOBS; i++) {
		double value = read_number("%s/%s", pool->running.folder.text, knob_names[i]);

		if (value < 0)
			return false;
		knobs->value[i] = value;
		knobs->fixed[i] = !steer_is_free(pool, knob_names[i]);
	}
	return true;
}

static bool read_scales(const struct steered *pool, struct scales *scales)
{
	const char *folder = pool->running.folder.text;
	double block_kib = read_number("%s/block_kib", folder);
	double smoothing_ms = read_number("%s/smoothing", folder);
	double epoch_ms = read_number("%s/epoch", folder);
	double full_percent = read_number("%s/full_threshold", folder);

	*scales = (struct scales){
		.block_bytes = block_kib * 1024,
		.horizon_seconds = (smoothing_ms + epoch_ms) / MSEC_PER_SEC,
		.full_share = full_percent / 100,
	};
	return block_kib >= 0 && smoothing_ms >= 0 && epoch_ms >= 0 && full_percent >= 0;
}

static bool is_adaptive(const struct steered *pool)
{
	char *placement __autofree = read_value("%s/placement", pool->running.folder.text);

	return placement && !strcmp(placement, "adaptive");
}

/* False if the pool did not take all of it. */
static bool carry_out(struct tuning *tuning, struct steered *pool, const struct order *order)
{
	unsigned int changes = 0, made = 0;

	/* No trial begins that could not be taken back. */
	if (!undo_record(&tuning->undo, pool, &tuning->trials, &tuning->knobs, &order->to) &&
	    tuning->trials.stage != WATCHING)
		return false;
	for (unsigned int i = 0; i < NR_KNOBS; i++) {
		char *value __autofree = NULL;

		if (order->to.value[i] == tuning->knobs.value[i])
			continue;
		value = text_of("%.10g", order->to.value[i]);
		changes++;
		if (steer_set(pool, knob_names[i], value, "%s", order->reason)) {
			tuning->knobs.value[i] = order->to.value[i];
			tuning->changed = true;
			made++;
		}
	}
	if (!changes)
		steer_log(pool, "%s", order->reason);
	if (made != changes)
		return false;
	undo_record(&tuning->undo, pool, &tuning->trials, &order->to, &order->to);
	return true;
}

static void give_up(struct tuning *tuning, struct steered *pool, const char *cause)
{
	struct order order;

	if (trials_abandon(&tuning->trials, &tuning->knobs, cause, &order))
		carry_out(tuning, pool, &order);
}

/* A dry run has no outcome to wait for. */
static void propose(struct tuning *tuning, struct steered *pool, struct order *order)
{
	if (!tuning->proposed[tuning->trials.move])
		carry_out(tuning, pool, order);
	tuning->proposed[tuning->trials.move] = true;
	trials_abandon(&tuning->trials, &tuning->knobs, "", order);
}

static void judge(struct tuning *tuning, struct steered *pool)
{
	struct reading reading;
	struct scales scales;
	struct order order;

	if (!read_knobs(pool, &tuning->knobs) || !read_scales(pool, &scales))
		return;
	if (!is_adaptive(pool)) {
		give_up(tuning, pool, "placement is not adaptive");
		return;
	}
	reading = reading_of(&tuning->sums, pool->interval.pool, &scales);
	if (!trials_advance(&tuning->trials, &tuning->knobs, &reading, &order))
		return;
	if (pool->dry_run)
		propose(tuning, pool, &order);
	else if (!carry_out(tuning, pool, &order))
		give_up(tuning, pool, "a setting could not be changed");
}

static void count(struct tuning *tuning, const struct steered *pool)
{
	char *text __autofree = read_value("%s/member_latencies", pool->running.folder.text);
	u64 latencies[NR_LATENCIES] = {};
	bool read = text && parse_latencies(text, latencies);

	if (read && tuning->counting)
		sums_add(&tuning->sums, &pool->interval, tuning->latencies, latencies);
	memcpy(tuning->latencies, latencies, sizeof(latencies));
	tuning->counting = read;
}

static void *begin(struct steered *pool)
{
	struct tuning *tuning = allocate(sizeof(*tuning));
	struct order order;

	tuning->undo.kind = "undo";
	/* From here on, a change by the operator is noticed. */
	if (!read_knobs(pool, &tuning->knobs))
		return tuning;
	if (undo_recall(&tuning->undo, pool, &tuning->knobs, &order))
		carry_out(tuning, pool, &order);
	else
		undo_record(&tuning->undo, pool, &tuning->trials, &tuning->knobs, &tuning->knobs);
	return tuning;
}

static void act(void *state, struct steered *pool)
{
	struct tuning *tuning = state;

	trials_pass_time(&tuning->trials, pool->interval.seconds);
	count(tuning, pool);
	if (sums_suffice(&tuning->sums))
		judge(tuning, pool);
	else if (sums_are_stale(&tuning->sums))
		give_up(tuning, pool, "the pool places too few blocks");
	else
		return;
	sums_restart(&tuning->sums, tuning->changed);
	tuning->changed = false;
}

static void end(void *state, struct steered *pool, bool there)
{
	static const char cause[] = "the daemon lets go of the pool";
	struct tuning *tuning = state;
	struct order order;

	if (there) {
		give_up(tuning, pool, cause);
		if (trials_recall(&tuning->trials, &tuning->knobs, cause, &order))
			carry_out(tuning, pool, &order);
	}
	free(tuning);
}

static void undo(struct steered *pool)
{
	struct tuning tuning = { .undo.kind = "undo" };
	struct order order;

	if (read_knobs(pool, &tuning.knobs) &&
	    undo_recall(&tuning.undo, pool, &tuning.knobs, &order))
		carry_out(&tuning, pool, &order);
}

const struct duty placement_duty = { .begin = begin, .act = act, .end = end, .undo = undo };
