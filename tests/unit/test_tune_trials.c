// SPDX-License-Identifier: GPL-2.0-only
/* Steps and trials, on a noisy model of a pool with one stream. */

#include "harness.h"
#include "policy/params.h"
#include "tune/placement_trial.h"

#define READING_SECONDS	2
#define MINUTE		(60 / READING_SECONDS)
#define HOUR		(60 * MINUTE)
#define RUNS		100

static const struct knobs defaults = { .value = { 8, 4, 1, 1, 30, 70, 0, 0 } };
static const struct knobs absurd = { .value = { 0, 0, 8, 8, 500000, 1000000, 0, 0 } };

struct model {
	struct knobs knobs;
	struct trials trials;
	double dispersion;
	double noise;		/* standard deviation of the tail's logarithm */
	double load;		/* multiplies the tail */
	double penalty;		/* likewise, if a calm stream is not placed by load */
	double gaps[NR_RESOURCES];
	unsigned int best_k;	/* with another k_high, the tail is longer; 0 for any */
	unsigned int sets;
	unsigned int kept;
};

static struct model model_of(struct knobs knobs, double dispersion, double noise)
{
	return (struct model){
		.knobs = knobs, .dispersion = dispersion, .noise = noise, .load = 1, .penalty = 3,
	};
}

static double gaussian(void)
{
	double sum = -6;

	for (int i = 0; i < 12; i++)
		sum += test_between(0, 1000) / 1000.0;
	return sum;
}

/* Of SSDs of some terabytes, a few years old. */
static const double inertia[NR_RESOURCES] = { 100, 100, 1e7, 1e11 };

static enum resource decider(const struct knobs *knobs)
{
	enum resource best = IOPS;

	for (enum resource r = 0; r < NR_RESOURCES; r++)
		if (knobs->value[r] / inertia[r] > knobs->value[best] / inertia[best])
			best = r;
	return best;
}

static struct reading exact_reading(const struct model *model)
{
	const double *value = model->knobs.value;
	enum regime regime = model->dispersion >= value[STRONG_THRESHOLD] ? STRONG :
			     model->dispersion >= value[WEAK_THRESHOLD] ? WEAK : CALM;
	enum resource decides = regime == CALM ? decider(&model->knobs) : IOPS;
	struct reading reading = { .tail_us = 1000 * model->load, .members = 16 };

	if (!is_rate(decides))
		reading.tail_us *= model->penalty;
	if (regime == STRONG && model->best_k)
		reading.tail_us *= 1 + fabs(log2(value[K_HIGH] / model->best_k)) / 2;
	reading.share[regime] = 1;
	reading.dispersion[regime] = model->dispersion;
	for (enum resource r = 0; r < NR_RESOURCES; r++)
		reading.balance[r] = (struct balance){
			.gap = is_rate(r) ? 0.5 : model->gaps[r],
			.lean = r == decides ? 0 : 0.5,
			.inertia = inertia[r],
		};
	return reading;
}

static void obey(struct model *model, const struct order *order)
{
	for (unsigned int i = 0; i < NR_KNOBS; i++) {
		bool changes = order->to.value[i] != model->knobs.value[i];

		EXPECT(!changes || !model->knobs.fixed[i]);
		model->sets += changes;
		model->knobs.value[i] = order->to.value[i];
	}
	if (strstr(order->reason, "kept"))
		model->kept++;
}

static void run(struct model *model, unsigned int readings)
{
	while (readings--) {
		struct reading reading = exact_reading(model);
		struct order order;

		reading.tail_us *= exp(model->noise * gaussian());
		trials_pass_time(&model->trials, READING_SECONDS);
		if (trials_advance(&model->trials, &model->knobs, &reading, &order))
			obey(model, &order);
	}
}

static void stop(struct model *model)
{
	struct order order;

	if (trials_abandon(&model->trials, &model->knobs, "the end", &order))
		obey(model, &order);
}

static double final_tail(struct model *model, unsigned int readings)
{
	run(model, readings);
	stop(model);
	return exact_reading(model).tail_us / model->load;
}

static bool has(const struct model *model, const struct knobs *knobs)
{
	for (unsigned int i = 0; i < NR_KNOBS; i++)
		if (model->knobs.value[i] != knobs->value[i])
			return false;
	return true;
}

static void absurd_settings_come_back_quickly(void)
{
	for (int i = 0; i < RUNS; i++) {
		struct model bursty = model_of(absurd, 40, 0.1);
		struct model steady = model_of(absurd, 0.1, 0.1);

		bursty.knobs.fixed[W_IOPS] = true;
		EXPECT_EQ(final_tail(&bursty, 8), 1000);
		EXPECT_EQ(bursty.knobs.value[WEAK_THRESHOLD], 20);
		EXPECT_EQ(final_tail(&steady, 8), 1000);
		EXPECT_EQ(steady.knobs.value[WEAK_THRESHOLD], absurd.value[WEAK_THRESHOLD]);
	}
}

static void k_goes_to_the_best_from_either_side(void)
{
	for (unsigned int k = 1; k <= 64; k *= 64) {
		struct model model = model_of(defaults, 100, 0.02);

		model.best_k = 4;
		model.knobs.value[K_HIGH] = k;
		model.knobs.fixed[STRONG_THRESHOLD] = true;
		EXPECT_EQ(final_tail(&model, 10 * MINUTE), 1000);
	}
}

static void a_well_set_pool_is_left_almost_alone(void)
{
	struct model model = model_of(defaults, 100, 0.01);

	run(&model, 24 * HOUR);
	EXPECT(model.sets <= 60);
	model.sets = 0;
	run(&model, 24 * HOUR);
	stop(&model);
	EXPECT(model.sets > 0 && model.sets <= 24);
	EXPECT(has(&model, &defaults));
}

static void noise_is_seldom_taken_for_a_gain(void)
{
	unsigned int fooled = 0;

	for (int i = 0; i < RUNS; i++) {
		struct model model = model_of(defaults, 100, 0.3);

		run(&model, 10 * MINUTE);
		fooled += model.kept > 0;
	}
	printf("# %u of %u pools kept a useless step\n", fooled, RUNS);
	EXPECT(fooled <= RUNS / 8);
}

static void a_change_of_load_is_not_taken_for_a_gain(void)
{
	for (unsigned int start = 1; start < 10; start++) {
		for (unsigned int length = 1; length < 10; length++) {
			struct model model = model_of(defaults, 100, 0);

			run(&model, start);
			model.load = 0.3;
			run(&model, length);
			model.load = 1;
			run(&model, MINUTE);
			EXPECT_EQ(model.kept, 0);
		}
	}
}

static void wear_is_favoured_only_while_that_costs_nothing(void)
{
	struct model model = model_of(defaults, 0.1, 0.005);

	model.gaps[WEAR] = 0.3;
	EXPECT_EQ(final_tail(&model, HOUR), 1000);
	EXPECT(has(&model, &defaults));

	model.penalty = 1;
	final_tail(&model, 24 * HOUR);
	EXPECT_EQ(decider(&model.knobs), WEAR);
	EXPECT_EQ(model.kept, 1);

	/* Hours of rest are to go, but the longer tail cuts them short. */
	model.penalty = 3;
	EXPECT_EQ(final_tail(&model, 8 * MINUTE), 1000);
	EXPECT(has(&model, &defaults));
}

static struct model favouring_wear(void)
{
	struct model model = model_of(defaults, 0.1, 0.005);

	model.penalty = 1;
	model.gaps[WEAR] = 0.3;
	model.gaps[SPACE] = 0.2;
	final_tail(&model, HOUR);
	EXPECT_EQ(decider(&model.knobs), WEAR);
	return model;
}

static void space_and_wear_do_not_take_turns(void)
{
	struct model model = favouring_wear();

	model.gaps[SPACE] = 0.4;
	final_tail(&model, 24 * HOUR);
	EXPECT_EQ(model.kept, 1);
	model.gaps[SPACE] = 0.7;
	final_tail(&model, 24 * HOUR);
	EXPECT_EQ(decider(&model.knobs), SPACE);
	EXPECT_EQ(model.kept, 2);
}

static void lent_weights_come_back(void)
{
	struct model evened = favouring_wear(), left = favouring_wear();
	struct order order;

	evened.gaps[WEAR] = 0.01;
	run(&evened, 1);
	EXPECT(has(&evened, &defaults));

	EXPECT(trials_recall(&left.trials, &left.knobs, "the end", &order));
	obey(&left, &order);
	EXPECT(has(&left, &defaults));
}

static void fixed_settings_are_worked_round(void)
{
	for (unsigned int mask = 0; mask < 1U << NR_KNOBS; mask++) {
		struct model model = model_of(absurd, 40, 0.02);
		const bool *fixed = model.knobs.fixed;
		double tail;

		for (unsigned int i = 0; i < NR_KNOBS; i++)
			model.knobs.fixed[i] = mask >> i & 1;
		tail = final_tail(&model, MINUTE);
		EXPECT_EQ(tail > 1000, fixed[W_IOPS] && fixed[W_BANDWIDTH] &&
			  fixed[WEAK_THRESHOLD] && fixed[STRONG_THRESHOLD]);
	}
}

static void an_open_trial_is_undone(void)
{
	for (enum stage stage = TRYING; stage <= CONFIRMING; stage++) {
		struct model model = model_of(absurd, 40, 0);

		while (model.trials.stage != stage)
			run(&model, 1);
		stop(&model);
		EXPECT(has(&model, &absurd));
	}
}

static void a_change_by_the_operator_ends_the_trial_and_stays(void)
{
	struct model model = model_of(absurd, 40, 0);
	struct knobs wanted = absurd;

	while (model.trials.stage != TRYING)
		run(&model, 1);
	wanted.value[K_LOW] = 2;
	model.knobs.value[K_LOW] = 2;
	model.knobs.fixed[K_LOW] = true;
	run(&model, 1);
	EXPECT_EQ(model.trials.stage, WATCHING);
	EXPECT(has(&model, &wanted));
}

static double any_size(double most)
{
	return test_between(0, 3) ? most * pow(10, -(double)test_between(0, 6)) : 0;
}

static void every_step_is_in_the_modules_range(void)
{
	for (int i = 0; i < 20000; i++) {
		struct reading reading = { .members = test_between(1, ACLB_MAX_MEMBERS) };
		struct knobs knobs = { .value = {
			any_size(1000), any_size(1000), any_size(1000), any_size(1000),
			any_size(1e6), any_size(1e6), test_between(0, 64), test_between(0, 64),
		} };
		struct step step;

		for (enum regime r = 0; r < NR_REGIMES; r++) {
			reading.share[r] = 1.0 / NR_REGIMES;
			reading.dispersion[r] = any_size(1e6);
		}
		for (enum resource r = 0; r < NR_RESOURCES; r++)
			reading.balance[r] = (struct balance){ 1, 1, 1 + any_size(1e12) };
		if (!step_propose(&step, test_between(0, NR_MOVES - 1), &knobs, &reading))
			continue;
		for (unsigned int k = 0; k < NR_KNOBS; k++) {
			double value = step.to.value[k], units = k <= W_WEAR ? value * 1000 : value;

			EXPECT(value == knobs.value[k] || value >= (k <= W_WEAR ? 0 : 1));
			EXPECT(units <= (k >= K_LOW ? ACLB_MAX_MEMBERS : ACLB_MAX_WEIGHT));
			EXPECT_NEAR(units, round(units), 0.000001);
		}
	}
}

RUN_TESTS(TEST(absurd_settings_come_back_quickly), TEST(k_goes_to_the_best_from_either_side),
	  TEST(a_well_set_pool_is_left_almost_alone), TEST(noise_is_seldom_taken_for_a_gain),
	  TEST(a_change_of_load_is_not_taken_for_a_gain),
	  TEST(wear_is_favoured_only_while_that_costs_nothing),
	  TEST(space_and_wear_do_not_take_turns), TEST(lent_weights_come_back),
	  TEST(fixed_settings_are_worked_round), TEST(an_open_trial_is_undone),
	  TEST(a_change_by_the_operator_ends_the_trial_and_stays),
	  TEST(every_step_is_in_the_modules_range))
